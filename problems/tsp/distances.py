"""Distances and neighbour lists for compiled code. Cities in the plane need no matrix."""

import math

import numpy as np

from hyperheuristic.compiler import Floats2, Ints2, Struct, inlined
from problems.geometry import nearest_in_matrix, quadrant_neighbours
from problems.tsp.instance import PLANAR, Instance

_NEIGHBOURS = 8
_MOST_CACHED = 320  # A matrix is quicker than a square root while it fits in the CPU's cache.
_EXACT, _NEAREST, _UP = range(3)


class Distances(Struct):
    near: Ints2  # [city, rank]: its neighbours, nearest first.
    near_length: Floats2
    tabulated: bool
    matrix: Floats2
    points: Floats2
    in_tenths: bool  # ATT divides the square by 10.
    rounding: int

    def __init__(self, instance: Instance) -> None:
        cities, planar = np.arange(instance.size), instance.metric in PLANAR
        self.tabulated = not planar or instance.size <= _MOST_CACHED
        if self.tabulated:
            self.matrix = np.array([instance.distances(city, cities) for city in cities])
        if planar:
            self.points = np.array(instance.points)
            self.in_tenths = instance.metric == "ATT"
            if instance.rounded:
                self.rounding = _NEAREST if instance.metric == "EUC_2D" else _UP
            self.near = quadrant_neighbours(self.points, _NEIGHBOURS)
        else:
            self.near = nearest_in_matrix(self.matrix, _NEIGHBOURS)
        self.near_length = instance.distances(cities[:, None], self.near)

    @inlined
    def between(self, one: int, other: int) -> float:
        a, b = np.uint64(one), np.uint64(other)
        if self.tabulated:
            return float(self.matrix[a, b])
        x, y = self.points[a, 0] - self.points[b, 0], self.points[a, 1] - self.points[b, 1]
        square = x * x + y * y
        exact = math.sqrt(square / 10 if self.in_tenths else square)
        if self.rounding == _EXACT:
            return exact
        return float(np.floor(exact + 0.5) if self.rounding == _NEAREST else np.ceil(exact))

    @inlined
    def neighbour(self, city: int, rank: int) -> int:
        return np.int64(self.near[np.uint64(city), np.uint64(rank)])  # type: ignore[return-value]

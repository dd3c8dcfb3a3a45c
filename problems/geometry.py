"""Neighbour lists: for each point, the few others that a move may join it to."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_MOST_FOR_A_MATRIX = 1_200  # Up to here, all pairs take less time than importing SciPy.
_CANDIDATES = 60  # How far down a point's neighbours to look for one in each quadrant.


def nearest_in_matrix(distances: NDArray[Any], count: int) -> NDArray[np.int32]:
    """For each row, its `count` nearest other rows (or all of them), nearest first."""
    count = min(count, len(distances) - 1)
    return _without_self(np.array([row.argsort(kind="stable")[: count + 1] for row in distances]))


def nearest_neighbours(points: NDArray[Any], count: int) -> NDArray[np.int32]:
    """For each point of the plane, its `count` nearest others (or all of them), nearest first."""
    if len(points) <= _MOST_FOR_A_MATRIX:
        x, y = points.T
        return nearest_in_matrix(np.hypot(x[:, None] - x, y[:, None] - y), count)
    from scipy.spatial import KDTree

    ranks = np.arange(1, min(count + 1, len(points)) + 1)
    return _without_self(KDTree(points).query(points, ranks)[1])


def quadrant_neighbours(points: NDArray[Any], count: int) -> NDArray[np.int32]:
    """As `nearest_neighbours`, but a quarter of each list is kept for each quadrant.

    Where points lie in clusters or rows, the nearest ones alone are all on one side.
    """
    near = nearest_neighbours(points, max(count, _CANDIDATES))
    x, y = points.T
    quadrants = (x[near] > x[:, None]) + np.int8(2) * (y[near] > y[:, None])
    kept = np.zeros(near.shape, bool)
    for quadrant in range(4):
        inside = quadrants == quadrant
        kept |= inside & (inside.cumsum(axis=1) <= count // 4)
    chosen = np.argsort(~kept, axis=1, kind="stable")[:, :count]
    return np.take_along_axis(near, np.sort(chosen, axis=1), axis=1)


def _without_self(ranked: NDArray[Any]) -> NDArray[np.int32]:
    """Among points that coincide, a point need not come first in its own list, or be in it."""
    is_self = ranked == np.arange(len(ranked))[:, None]
    others = np.argsort(is_self, axis=1, kind="stable")[:, :-1]
    return np.take_along_axis(ranked, others, axis=1).astype(np.int32)

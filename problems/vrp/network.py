"""An instance as compiled code reads it: whole numbers, and lists of neighbours."""

import math
from typing import Any

import numpy as np

from hyperheuristic.compiler import Ints, Ints2, Longs2, Struct
from problems.vrp.instance import DEPOT, Instance

HORIZON = 2**30  # No time in ticks is later.
_NEAREST = 100
_RELATED = 40
_WAITING_WEIGHT = 0.2
_FLOAT_NOISE = 1e-6
_LEGS_A_MOVE = 4


class Network(Struct):
    """Moves are judged in ticks, which fit the cells, and the objective is summed in finer units.

    Both are powers of ten, so rounded distances are exact. Others are rounded up to a tick, so a
    route that is on time in ticks is on time in fact. No sum drifts.
    """

    customers: int
    capacity: int
    vehicles: int
    fewest_routes: int
    route_cost: float
    overrun_cost: float  # For each route that has no vehicle.
    demand: Ints

    timed: bool
    ticks: float  # In one unit of distance.
    travel: Ints2
    ready: Ints
    due: Ints
    service: Ints
    margin: int  # A move that saves more ticks than this is sure to save distance.

    units: float  # In one unit of distance.
    length: Longs2

    nearest: Ints2  # [customer]: other customers, by distance.
    related: Ints2  # [customer]: other customers, by how well they would come before or after.
    savings: Ints2  # Pairs of related customers, by what joining their routes saves.

    def __init__(self, instance: Instance) -> None:
        self.customers, self.demand = instance.customers, instance.demand
        self.capacity, self.fewest_routes = instance.capacity, instance.fewest_routes
        self.vehicles = instance.vehicles or instance.customers
        nodes = np.arange(self.customers + 1)
        longest = max(float(instance.distances(node, nodes).max()) for node in nodes) or 1.0
        self.route_cost, self.overrun_cost = instance.route_cost, 10 * longest
        self._set_clock(instance, longest)
        self._set_distances(instance, longest)
        self._set_neighbours()

    def _set_clock(self, instance: Instance, longest: float) -> None:
        self.timed = instance.windows is not None
        if instance.windows is None:
            self.ticks = _power_of_ten(HORIZON / 2 / longest)
            self.ready = self.service = np.zeros_like(self.demand)
            self.due = np.full_like(self.demand, HORIZON)
            return
        ready, due = instance.windows.T
        endless = ready.max() + instance.service.sum() + (self.customers + 2) * longest
        due = np.minimum(due, min(due[DEPOT], endless))
        self.ticks = _power_of_ten(HORIZON / 2 / max(due[DEPOT], longest))
        self.ready, self.service = self._in_ticks(ready), self._in_ticks(instance.service)
        self.due = -self._in_ticks(-due)

    def _in_ticks(self, times: Any) -> Any:
        return np.ceil(times * self.ticks - _FLOAT_NOISE)

    def _set_distances(self, instance: Instance, longest: float) -> None:
        nodes = np.arange(self.customers + 1)
        self.units = _power_of_ten(2**52 / (len(nodes) * longest))
        self.travel = np.empty((len(nodes), len(nodes)), np.int32)
        self.length = np.empty((len(nodes), len(nodes)), np.int64)
        for node in nodes:
            row = instance.distances(node, nodes)
            self.travel[node], self.length[node] = self._in_ticks(row), np.rint(row * self.units)
            if (self.travel[node] - row * self.ticks).max() > _FLOAT_NOISE:
                self.margin = _LEGS_A_MOVE

    def _set_neighbours(self) -> None:
        nodes = range(self.customers + 1)
        self.nearest = np.array([_lowest(self.travel[node], node, _NEAREST) for node in nodes])
        self.related = np.array([_lowest(self._remoteness(node), node, _RELATED) for node in nodes])
        ones = np.repeat(nodes[1:], self.related.shape[1])
        others = self.related[1:].ravel()
        ones, others = np.r_[ones, others], np.r_[others, ones]
        saved = self.travel[ones, DEPOT] + self.travel[DEPOT, others] - self._gap(ones, others)
        self.savings = np.column_stack([ones, others])[np.argsort(-saved, kind="stable")]

    def _remoteness(self, node: int) -> Any:
        everyone = slice(None)
        return np.minimum(self._gap(node, everyone), self._gap(everyone, node))

    def _gap(self, one: Any, other: Any) -> Any:
        """Distance, plus a share of the least wait; infinite if `other` cannot follow `one`."""
        travel = self.travel[one, other].astype(float)
        way = travel + self.service[one]
        wait = np.maximum(self.ready[other] - way - self.due[one], 0)
        late = self.ready[one] + way > self.due[other]
        return np.where(late, np.inf, travel + _WAITING_WEIGHT * wait)


def _power_of_ten(limit: float) -> float:
    return float(10.0 ** math.floor(math.log10(min(limit, 1e18))))


def _lowest(values: Any, node: int, count: int) -> Any:
    """The customers with the lowest values, without `node`."""
    order = np.argsort(values[1:], kind="stable") + 1
    return order[order != node][: min(count, len(order) - 1)].copy()  # A view would keep it all.

"""The plain objective: distance, plus `route_cost` for each route."""

import math
from collections import Counter
from collections.abc import Iterator

from hyperheuristic.problem import Verdict
from problems.vrp.instance import DEPOT, TIME_TOLERANCE, Instance
from problems.vrp.routes import Routes

RULES = ("unvisited", "revisited", "capacity", "time-window", "vehicles")


def check(instance: Instance, routes: Routes) -> Verdict:
    distance = math.fsum(leg for route in routes for leg in _legs(instance, route))
    if instance.rounding == "tenths":
        distance = round(distance, 1)
    broken = list(_violations(instance, routes))
    counts = Counter(rule for rule, _ in broken)
    return Verdict(
        distance + instance.route_cost * len(routes),
        not broken,
        {rule: counts[rule] for rule in RULES},
        [f"{rule}: {sentence}" for rule, sentence in broken],
    )


def _legs(instance: Instance, route: list[int]) -> list[float]:
    return list(instance.distances([DEPOT, *route], [*route, DEPOT]))


def _violations(instance: Instance, routes: Routes) -> Iterator[tuple[str, str]]:
    visits = Counter(customer for route in routes for customer in route)
    for customer in range(1, instance.customers + 1):
        if visits[customer] == 0:
            yield "unvisited", f"customer {customer} is on no route."
        elif visits[customer] > 1:
            yield "revisited", f"customer {customer} is visited {visits[customer]} times."
    for route in routes:
        name = f"the route that starts with customer {route[0]}"
        if (load := instance.demand[route].sum()) > instance.capacity:
            yield "capacity", f"{name} carries {load}, and the capacity is {instance.capacity}."
        for node, time, due in _late_arrivals(instance, route):
            where = "the depot" if node == DEPOT else f"customer {node}"
            yield "time-window", f"{name} reaches {where} at {time:.10g}, after {due:.10g}."
    for extra in range(instance.vehicles or len(routes), len(routes)):
        yield "vehicles", f"there are {instance.vehicles} vehicles, so none for route {extra + 1}."


def _late_arrivals(instance: Instance, route: list[int]) -> Iterator[tuple[int, float, float]]:
    if instance.windows is None:
        return
    time = instance.windows[DEPOT, 0]
    for node, leg in zip([*route, DEPOT], _legs(instance, route), strict=True):
        ready, due = instance.windows[node]
        time = max(time + leg, ready)
        if time > due + TIME_TOLERANCE:
            yield node, time, due
        time += instance.service[node]

"""Moves that make one customer follow another.

Each is made only if it is feasible and adds less than `limit` ticks to the cost, and says whether
it was. Distance is looked at first. Between routes, feasibility takes constant time.
"""

from hyperheuristic.compiler import compiled, inlined
from problems.vrp.instance import DEPOT
from problems.vrp.plan import LATE, Plan


@compiled
def _drive(plan: Plan, time: int, origin: int, first: int, last: int) -> int:
    """The departure from the end of a string of customers, after leaving `origin` for its start."""
    while True:
        time = plan.serve(time, origin, first)
        if first == last or time == LATE:
            return time
        origin, first = first, plan.genes[first]


@inlined
def _fits_between(plan: Plan, origin: int, first: int, last: int, target: int) -> bool:
    return plan.reaches(_drive(plan, plan.leaves[origin], origin, first, last), last, target)


@inlined
def _demand(plan: Plan, first: int, last: int) -> int:
    demand: int = plan.carried[last] - plan.carried[plan.before[first]]
    return demand


@inlined
def _closing_gain(plan: Plan) -> float:
    """What a route fewer is worth, in ticks."""
    return plan.price(plan.routes()) * plan.network.ticks


@compiled
def _finish(plan: Plan, one: int, other: int) -> bool:
    plan.refresh(one)
    if other != one:
        plan.refresh(other)
    plan.settle()
    return True


@compiled
def relocate(plan: Plan, first: int, last: int, origin: int, target: int, limit: float) -> bool:
    """Move the string `first`..`last` into the leg from `origin` to `target`."""
    travel = plan.network.travel
    before, after = plan.before[first], plan.genes[last]
    added = travel[origin, first] + travel[last, target] + travel[before, after]
    removed = travel[before, first] + travel[last, after] + travel[origin, target]
    if before == DEPOT and after == DEPOT:
        limit += _closing_gain(plan)
    if added - removed >= limit:
        return False
    source, route = plan.route[first], plan.route[target if origin == DEPOT else origin]
    if source == route:
        if not _shifts_in_time(plan, first, last, origin, target):
            return False
    elif not (
        plan.load_of(route) + _demand(plan, first, last) <= plan.network.capacity
        and _fits_between(plan, origin, first, last, target)
        and plan.reaches(plan.leaves[before], before, after)
    ):
        return False
    plan.link(source, before, after)
    plan.link(route, origin, first)
    plan.link(route, last, target)
    return _finish(plan, source, route)


@compiled
def _shifts_in_time(plan: Plan, first: int, last: int, origin: int, target: int) -> bool:
    """Within a route, the string trades places with all that lies between it and the leg."""
    if plan.rank[origin] > plan.rank[last]:
        ahead, ahead_end, behind, behind_end = plan.genes[last], origin, first, last
    elif plan.rank[origin] < plan.rank[first] - 1:
        ahead, ahead_end, behind, behind_end = first, last, target, plan.before[first]
    else:
        return False
    if not plan.network.timed:
        return True
    before = plan.before[behind]
    time = _drive(plan, plan.leaves[before], before, ahead, ahead_end)
    time = _drive(plan, time, ahead_end, behind, behind_end)
    return plan.reaches(time, behind_end, plan.genes[ahead_end])


@compiled
def exchange(plan: Plan, first: int, last: int, start: int, end: int, limit: float) -> bool:
    """Trade the string `first`..`last` for the string `start`..`end` of another route."""
    travel, capacity = plan.network.travel, plan.network.capacity
    one, other = plan.route[first], plan.route[start]
    growth = _demand(plan, start, end) - _demand(plan, first, last)
    if plan.load_of(one) + growth > capacity or plan.load_of(other) - growth > capacity:
        return False
    before, after = plan.before[first], plan.genes[last]
    origin, target = plan.before[start], plan.genes[end]
    added = (
        travel[before, start] + travel[end, after] + travel[origin, first] + travel[last, target]
    )
    kept = travel[before, first] + travel[last, after] + travel[origin, start] + travel[end, target]
    if not (
        added - kept < limit
        and _fits_between(plan, before, start, end, after)
        and _fits_between(plan, origin, first, last, target)
    ):
        return False
    plan.link(one, before, start)
    plan.link(one, end, after)
    plan.link(other, origin, first)
    plan.link(other, last, target)
    return _finish(plan, one, other)


@compiled
def exchange_tails(plan: Plan, origin: int, target: int, limit: float) -> bool:
    """2-opt*: `origin` goes on to `target` of another route, which takes over its old tail."""
    travel, capacity = plan.network.travel, plan.network.capacity
    one, other = plan.route[origin], plan.route[target]
    after, before = plan.genes[origin], plan.before[target]
    shift = plan.carried[origin] - plan.carried[before]
    if plan.load_of(other) + shift > capacity or plan.load_of(one) - shift > capacity:
        return False
    if before == DEPOT and after == DEPOT:
        limit += _closing_gain(plan)
    added = travel[origin, target] + travel[before, after]
    if not (
        added - travel[origin, after] - travel[before, target] < limit
        and plan.reaches(plan.leaves[origin], origin, target)
        and plan.reaches(plan.leaves[before], before, after)
    ):
        return False
    plan.link(one, origin, target)
    plan.link(other, before, after)
    return _finish(plan, one, other)


@compiled
def join_heads(plan: Plan, origin: int, target: int, limit: float) -> bool:
    """2-opt* that goes on from `target` backwards, for instances without time windows."""
    travel, capacity = plan.network.travel, plan.network.capacity
    one, other = plan.route[origin], plan.route[target]
    after, beyond = plan.genes[origin], plan.genes[target]
    heads = plan.carried[origin] + plan.carried[target]
    if heads > capacity or plan.load_of(one) + plan.load_of(other) - heads > capacity:
        return False
    if after == DEPOT and beyond == DEPOT:
        limit += _closing_gain(plan)
    added = travel[origin, target] + travel[after, beyond]
    if added - travel[origin, after] - travel[target, beyond] >= limit:
        return False
    _turn_round(plan, plan.first[other], plan.last[other])
    plan.link(one, origin, target)
    plan.link(other, beyond, after)
    return _finish(plan, one, other)


@compiled
def reverse(plan: Plan, first: int, last: int, limit: float) -> bool:
    """2-opt: serve the string `first`..`last` backwards."""
    travel = plan.network.travel
    before, after = plan.before[first], plan.genes[last]
    added = travel[before, last] + travel[first, after]
    if first == last or added - travel[before, first] - travel[last, after] >= limit:
        return False
    time, origin, customer = plan.leaves[before], before, last
    while customer != before and time != LATE:
        time = plan.serve(time, origin, customer)
        origin, customer = customer, plan.before[customer]
    if not plan.reaches(time, first, after):
        return False
    _turn_round(plan, first, last)
    return _finish(plan, plan.route[first], plan.route[first])


@compiled
def _turn_round(plan: Plan, first: int, last: int) -> None:
    route, before = plan.route[first], plan.before[first]
    target, customer = plan.genes[last], first
    while target != last:
        following = plan.genes[customer]
        plan.link(route, customer, target)
        target, customer = customer, following
    plan.link(route, before, last)

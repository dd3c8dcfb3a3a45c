"""Ruin and recreate: take customers out, and put each back where it costs least."""

from hyperheuristic.compiler import compiled, inlined
from hyperheuristic.run import Run
from low_level.vrp.insertion import recreate
from problems.vrp.instance import DEPOT
from problems.vrp.plan import ABSENT, Plan

_LONGEST_STRING = 10
_SPLIT = 0.5  # The chance that a string spares some customers in its middle.
_SPARE_MORE = 0.7


@inlined
def any_customer(plan: Plan, run: Run) -> int:
    return run.random.between(1, len(plan.genes))


@inlined
def mean_removed(run: Run) -> float:
    """Ten at the default intensity."""
    return 2 + 40 * run.intensity


@inlined
def begin_ruin(plan: Plan) -> None:
    plan.pool.size = plan.chosen.size = 0


@compiled
def is_ruined(plan: Plan, route: int) -> bool:
    for ruined in plan.chosen.members[: plan.chosen.size]:
        if ruined == route:
            return True
    return False


@compiled
def remove(plan: Plan, customer: int) -> None:
    """Take a customer out, and note the route for `end_ruin`."""
    route = plan.route[customer]
    if route != ABSENT:
        if not is_ruined(plan, route):
            plan.chosen.push(route)
        plan.take_out(customer)


@compiled
def end_ruin(plan: Plan, run: Run) -> None:
    """Refresh the ruined routes.

    Rounded or explicit distances can make a short cut longer, and so a route late. It then loses
    its first customers until it is on time.
    """
    for route in plan.chosen.members[: plan.chosen.size]:
        plan.refresh(route)
        while plan.size[route] and not _is_on_time(plan, route):
            plan.take_out(plan.first[route])
            plan.refresh(route)
        run.charge(1 + plan.size[route] // 2)
    plan.chosen.size = 0


@compiled
def _is_on_time(plan: Plan, route: int) -> bool:
    origin, customer = DEPOT, plan.first[route]
    while plan.network.timed and customer != DEPOT:
        if not plan.reaches(plan.leaves[origin], origin, customer):
            return False
        origin, customer = customer, plan.genes[customer]
    return plan.reaches(plan.leaves[origin], origin, customer)


@compiled
def rebuild(plan: Plan, run: Run) -> None:
    """End a ruin, and put every customer back."""
    end_ruin(plan, run)
    recreate(plan, run, len(plan.genes))


@compiled
def remove_strings(plan: Plan, run: Run, seed: int) -> None:
    """One string from each of the routes nearest to a customer (SISR's ruin)."""
    longest = min(_LONGEST_STRING, plan.network.customers / max(plan.routes(), 1))
    most = max(4 * mean_removed(run) / (1 + longest) - 1, 1.0)
    strings = 1 + int(run.random.uniform() * most)
    nearest = plan.network.nearest[seed]
    for place in range(-1, len(nearest)):
        customer = seed if place < 0 else nearest[place]
        route = plan.route[customer]
        if route != ABSENT and not is_ruined(plan, route):
            length = 1 + int(run.random.uniform() * min(plan.size[route], longest))
            _remove_string(plan, run, customer, length)
            if plan.chosen.size == strings:
                return


@compiled
def _remove_string(plan: Plan, run: Run, customer: int, length: int) -> None:
    random, size, rank = run.random, plan.size[plan.route[customer]], plan.rank[customer]
    spared = gap = 0
    if 1 < length < size and random.chance(_SPLIT):
        spared, gap = 1, random.between(1, length)
        while length + spared < size and random.chance(_SPARE_MORE):
            spared += 1
    span = length + spared
    start = random.between(max(1, rank - span + 1), min(rank, size - span + 1) + 1)
    for _ in range(rank - start):
        customer = plan.before[customer]
    for place in range(span):
        following = plan.genes[customer]
        if not gap <= place < gap + spared:
            remove(plan, customer)
        customer = following


@compiled
def remove_route(plan: Plan, route: int) -> None:
    while plan.first[route] != DEPOT:
        remove(plan, plan.first[route])


@compiled
def small_route(plan: Plan, run: Run) -> int:
    """The route with the fewest customers, of three that are drawn."""
    smallest = ABSENT
    for _ in range(3):
        route = run.random.below(plan.slots())
        while plan.size[route] == 0:
            route += 1
        if smallest == ABSENT or plan.size[route] < plan.size[smallest]:
            smallest = route
    return smallest


@compiled
def ruin_strings(plan: Plan, run: Run) -> None:
    """Remove strings of customers from neighbouring routes, and put them back (SISR)."""
    begin_ruin(plan)
    remove_strings(plan, run, any_customer(plan, run))
    rebuild(plan, run)


@compiled
def ruin_around(plan: Plan, run: Run, in_time: int) -> None:
    begin_ruin(plan)
    seed = any_customer(plan, run)
    neighbours = plan.network.related[seed] if in_time else plan.network.nearest[seed]
    remove(plan, seed)
    for neighbour in neighbours[: 1 + run.random.below(int(2 * mean_removed(run)))]:
        if not in_time or run.random.chance(0.75):
            remove(plan, neighbour)
    rebuild(plan, run)


@compiled
def ruin_route(plan: Plan, run: Run) -> None:
    """Remove a small route and strings near it, and put the customers back."""
    begin_ruin(plan)
    remove_route(plan, small_route(plan, run))
    end_ruin(plan, run)
    remove_strings(plan, run, plan.pool.members[run.random.below(plan.pool.size)])
    rebuild(plan, run)

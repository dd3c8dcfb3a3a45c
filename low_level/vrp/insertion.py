"""Recreate: greedy insertion with blinks (Christiaens and Vanden Berghe 2020)."""

from hyperheuristic.compiler import compiled, inlined
from hyperheuristic.run import Run
from problems.vrp.instance import DEPOT
from problems.vrp.plan import ABSENT, Plan

_BLINK = 0.01  # The chance of overlooking a position.
_NOWHERE = 2**62
_NEIGHBOURS = 24
_POSITIONS_AN_EVALUATION = 4  # A position costs far less time than a move of a hill climber.

Place = tuple[int, int, int]  # The ticks added, the route, and the node to follow.


@compiled
def recreate(plan: Plan, run: Run, most_routes: int) -> None:
    """Put the pool back. Those who would need a route beyond `most_routes` stay in it."""
    network, pool = plan.network, plan.pool
    _sort_pool(plan, run)
    waiting, pool.size = pool.size, 0
    for customer in pool.members[:waiting]:
        added, route, origin = _place_nearby(plan, run, customer)
        if route == ABSENT and not run.spent():
            added, route, origin = _place_anywhere(plan, run, customer)
        alone = 2 * network.travel[DEPOT, customer] + plan.price(plan.routes() + 1) * network.ticks
        if plan.routes() < most_routes and (route == ABSENT or alone < added):
            route, origin = plan.free_slot(), DEPOT
        if route == ABSENT:
            pool.push(customer)
            continue
        target = plan.first[route] if origin == DEPOT else plan.genes[origin]
        plan.link(route, origin, customer)
        plan.link(route, customer, target)
        plan.refresh(route)
        run.charge(1 + plan.size[route] // 2)
    plan.settle()


@compiled
def _sort_pool(plan: Plan, run: Run) -> None:
    """In one of several orders, drawn at random, by insertion sort."""
    network, members, keys = plan.network, plan.pool.members, plan.keys
    run.random.shuffle(members[: plan.pool.size])
    order = run.random.below(16 if network.timed else 11)
    if order < 4:
        return
    for place in range(plan.pool.size):
        customer = members[place]
        if order < 8:
            key = -network.demand[customer]
        elif order < 11:
            key = network.travel[DEPOT, customer] * (1 if order == 10 else -1)
        elif order < 14:
            key = network.due[customer] - network.ready[customer]
        else:
            key = network.ready[customer] if order == 14 else -network.due[customer]
        while place and keys[place - 1] > key:
            members[place], keys[place] = members[place - 1], keys[place - 1]
            place -= 1
        members[place], keys[place] = customer, key


@inlined
def _better(
    plan: Plan, run: Run, customer: int, route: int, origin: int, target: int, best: Place
) -> Place:
    """The leg from `origin` to `target`, if the customer fits there for less; else `best`."""
    travel = plan.network.travel
    there, onward = travel[customer, origin], travel[customer, target]
    if plan.network.timed:
        network = plan.network
        start = max(plan.leaves[origin] + there, network.ready[customer])
        arrival = start + network.service[customer] + onward
        if (start > network.due[customer]) | (arrival > plan.latest[target]):
            return best
    added = there + onward - travel[origin, target]
    if added >= best[0] or run.random.chance(_BLINK):
        return best
    return added, route + 0, origin + 0  # Adding 0 widens them to the type of `best`.


@compiled
def _place_nearby(plan: Plan, run: Run, customer: int) -> Place:
    """The best place beside a related customer or the depot."""
    room = plan.network.capacity - plan.network.demand[customer]
    best, tried = (_NOWHERE, ABSENT, DEPOT), 0
    for neighbour in plan.network.related[customer, :_NEIGHBOURS]:
        route = plan.route[neighbour]
        if route != ABSENT and plan.load_of(route) <= room:
            best = _better(plan, run, customer, route, neighbour, plan.genes[neighbour], best)
            best = _better(plan, run, customer, route, plan.before[neighbour], neighbour, best)
            tried += 2
    for route in range(plan.slots()):
        if plan.load_of(route) <= room and plan.size[route]:
            best = _better(plan, run, customer, route, DEPOT, plan.first[route], best)
            best = _better(plan, run, customer, route, plan.last[route], DEPOT, best)
            tried += 2
    run.charge(1 + (tried + plan.slots() // 4) // _POSITIONS_AN_EVALUATION)
    return best


@compiled
def _place_anywhere(plan: Plan, run: Run, customer: int) -> Place:
    room = plan.network.capacity - plan.network.demand[customer]
    best, tried = (_NOWHERE, ABSENT, DEPOT), 0
    for route in range(plan.slots()):
        origin = plan.first[route] if plan.load_of(route) <= room else DEPOT
        while origin != DEPOT and plan.leaves[origin] <= plan.network.due[customer]:
            best = _better(plan, run, customer, route, origin, plan.genes[origin], best)
            origin = plan.genes[origin]
            tried += 1
    run.charge(1 + (tried + plan.slots() // 4) // _POSITIONS_AN_EVALUATION)
    return best

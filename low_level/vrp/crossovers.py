"""Crossovers that take whole routes from the second parent."""

from hyperheuristic.compiler import compiled
from hyperheuristic.run import Run
from low_level.vrp import ruins
from problems.vrp.instance import DEPOT
from problems.vrp.plan import Plan

_MOST_ROUTES = 10


@compiled
def exchange_routes(plan: Plan, run: Run) -> None:
    """Copy neighbouring routes from the mate, in place of those that overlap them most."""
    routes = plan.routes()
    _remove_mates_routes(plan, run, 1 + run.random.below(2 + int(run.intensity * _MOST_ROUTES)))
    copied = plan.pool.size
    donated = 0
    for customer in plan.pool.members[:copied]:
        donated += run.mate[customer] == DEPOT
    ruined = plan.chosen.size
    ruins.end_ruin(plan, run)
    _dissolve_remnants(plan, ruined, routes - donated)
    _lay_routes(plan, run, copied)
    ruins.rebuild(plan, run)


@compiled
def reinsert_routes(plan: Plan, run: Run) -> None:
    """Put each customer of some of the mate's routes where it costs least."""
    _remove_mates_routes(plan, run, 1 + int(run.intensity * _MOST_ROUTES / 2))
    ruins.rebuild(plan, run)


@compiled
def _remove_mates_routes(plan: Plan, run: Run, routes: int) -> None:
    """Pool the customers of the mate's routes round a point of difference, route by route."""
    mate, mate_before = run.mate, plan.marks
    mate_before[:] = DEPOT
    seed, differences = ruins.any_customer(plan, run), 0
    for customer in range(1, len(mate)):
        mate_before[mate[customer]] = customer
        if mate[customer] != plan.genes[customer]:
            differences += 1
            if run.random.below(differences) == 0:
                seed = customer
    run.charge(1 + len(mate) // 16)
    ruins.begin_ruin(plan)
    nearest = plan.network.nearest[seed]
    for place in range(-1, len(nearest)):
        customer = seed if place < 0 else nearest[place]
        if routes and plan.route[customer] >= 0:
            routes -= 1
            while mate_before[customer] != DEPOT:
                customer = mate_before[customer]
            while customer != DEPOT:
                ruins.remove(plan, customer)
                customer = mate[customer]


@compiled
def _dissolve_remnants(plan: Plan, ruined: int, routes: int) -> None:
    """Empty the smallest of the routes that were just ruined, until only so many are left."""
    while plan.routes() > routes:
        smallest = -1
        for route in plan.chosen.members[:ruined]:
            if plan.size[route] and (smallest < 0 or plan.size[route] < plan.size[smallest]):
                smallest = route
        if smallest < 0:
            return
        while plan.first[smallest] != DEPOT:
            plan.take_out(plan.first[smallest])
        plan.refresh(smallest)


@compiled
def _lay_routes(plan: Plan, run: Run, copied: int) -> None:
    """The first customers of the pool leave it, to form the routes that they have in the mate."""
    pool, route, origin = plan.pool, 0, DEPOT
    for customer in pool.members[:copied]:
        if origin == DEPOT:
            route = plan.free_slot()
        plan.link(route, origin, customer)
        origin = customer
        if run.mate[customer] == DEPOT:
            plan.link(route, customer, DEPOT)
            plan.refresh(route)
            origin = DEPOT
    for place in range(copied, pool.size):
        pool.members[place - copied] = pool.members[place]
    pool.size -= copied
    run.charge(copied)

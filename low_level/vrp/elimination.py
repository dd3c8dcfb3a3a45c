"""Fewer routes, by the absence counters of Christiaens and Vanden Berghe (2020).

A route is dissolved, and ruin and recreate goes on with some customers unserved. A step is kept
if it leaves fewer unserved, or ones who have been unserved no more often, so the awkward
customers are placed first. Once all are served, steps that add no distance are kept, until the
plan is the cheaper one. One call makes some steps, and the next takes up where it stopped.
"""

from hyperheuristic.compiler import compiled, copy
from hyperheuristic.run import Run
from low_level.vrp import ruins
from low_level.vrp.insertion import recreate
from problems.vrp.plan import Plan, Pool

_FIRST_PATIENCE = 200  # Steps before an attempt is given up. Each failure quadruples it.
_LONGEST_PATIENCE = 2**30
_LONGEST_CALL = 4_000  # Steps, at an intensity near 1.
_POLISHING_STEPS = 30  # A customer, granted when all are served.
_NEAR_ABSENT = 0.5  # The share of ruins that are centred on an unserved customer.


@compiled
def eliminate_route(plan: Plan, run: Run) -> None:
    """Work towards a plan with a route fewer, and change nothing until it is cheaper."""
    if plan.routes() <= plan.network.fewest_routes or plan.price(plan.routes()) == 0:
        ruins.ruin_route(plan, run)
        return
    attempt = plan.attempt
    plan.save()
    plan.store(attempt.home_cells, attempt.home_scores)
    if attempt.target == plan.routes() - 1 and attempt.steps_left > 0:
        plan.load(attempt.cells, attempt.scores)
    else:
        _begin_attempt(plan, run)
    home_cost = attempt.home_scores[0]
    for _ in range(int((0.05 + run.intensity) * min(attempt.patience, _LONGEST_CALL))):
        if run.spent() or (attempt.absent.size == 0 and plan.cost < home_cost):
            break
        _step(plan, run)
    if attempt.absent.size == 0 and plan.cost < home_cost:
        attempt.target = 0
    else:
        plan.store(attempt.cells, attempt.scores)
        plan.load(attempt.home_cells, attempt.home_scores)


@compiled
def _begin_attempt(plan: Plan, run: Run) -> None:
    attempt = plan.attempt
    failed = attempt.target == plan.routes() - 1
    attempt.patience = min(4 * attempt.patience, _LONGEST_PATIENCE) if failed else _FIRST_PATIENCE
    attempt.target, attempt.steps_left = plan.routes() - 1, attempt.patience
    attempt.absences[:] = 0
    ruins.begin_ruin(plan)
    ruins.remove_route(plan, ruins.small_route(plan, run))
    ruins.end_ruin(plan, run)
    plan.settle()
    _copy_pool(attempt.absent, plan.pool)


@compiled
def _step(plan: Plan, run: Run) -> None:
    attempt, pool, absent = plan.attempt, plan.pool, plan.attempt.absent
    cost = plan.cost
    plan.begin_trial()
    _copy_pool(pool, absent)
    seed = ruins.any_customer(plan, run)
    if absent.size and run.random.chance(_NEAR_ABSENT):
        seed = absent.members[run.random.below(absent.size)]
    ruins.remove_strings(plan, run, seed)
    ruins.end_ruin(plan, run)
    recreate(plan, run, attempt.target)
    if absent.size == 0:
        if pool.size or plan.cost > cost:
            plan.undo_trial()
    elif pool.size < absent.size or _absences(plan, pool) <= _absences(plan, absent):
        _copy_pool(absent, pool)
        if absent.size == 0:
            attempt.steps_left = _POLISHING_STEPS * len(plan.genes)
    else:
        plan.undo_trial()
    for customer in absent.members[: absent.size]:
        attempt.absences[customer] += 1
    attempt.steps_left -= 1


@compiled
def _absences(plan: Plan, pool: Pool) -> int:
    total = 0
    for customer in pool.members[: pool.size]:
        total += plan.attempt.absences[customer]
    return total


@compiled
def _copy_pool(target: Pool, source: Pool) -> None:
    target.size = source.size
    copy(target.members[: source.size], source.members[: source.size])

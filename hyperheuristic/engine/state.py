"""The state that both searches share, and the parts that a step is made of."""

import numpy as np

from hyperheuristic.budget import MOST_EVALUATIONS
from hyperheuristic.codes import ACCEPTED, BETTER, NEW_BEST, NONE, REJECTED
from hyperheuristic.compiler import Ints, Struct, compiled, inlined, rarely
from hyperheuristic.compiler.calls import call
from hyperheuristic.engine.record import Record
from hyperheuristic.run import DEFAULT_INTENSITY, READ_CLOCK, Run
from hyperheuristic.solution import Solution
from hyperheuristic.step import Step

# The rows of `Run.calls`. Each of up to three slots has a row to choose and the next to learn.
CONSTRUCT, RESCORE, ACCEPT, FIRST_SLOT = range(READ_CLOCK + 1, READ_CLOCK + 5)
FIRST_HEURISTIC = FIRST_SLOT + 2 * 3

_ROUNDING = 1e-12


class Slot(Struct):
    """A set of heuristics with a selector of its own."""

    step: Step
    choose_row: int
    first: int  # Where its heuristics begin among all those of the run.


class Engine(Struct):
    run: Run
    solution: Solution
    record: Record
    has_delta: Ints
    goal: float  # A feasible solution with this objective or less ends the run.
    generations: int
    generation_limit: int
    share_per_evaluation: float
    other_share: float  # The share of the seconds or generations that is used, whichever is more.
    lowest_cost: float


@inlined
def progress(engine: Engine) -> float:
    return max(engine.run.evaluations * engine.share_per_evaluation, engine.other_share)


@compiled
def construct(engine: Engine) -> None:
    """Build a first solution. It counts as one evaluation, however it is built."""
    run = engine.run
    evaluations, limit = run.evaluations, run.limit
    run.limit, run.scope, run.intensity = MOST_EVALUATIONS, 0, DEFAULT_INTENSITY
    engine.solution.begin_step()
    call(run.calls, CONSTRUCT)
    call(run.calls, RESCORE)
    run.next_reading -= run.evaluations - evaluations
    run.evaluations, run.limit = evaluations, limit
    run.charge(1)
    offer(engine)
    engine.lowest_cost = min(engine.lowest_cost, engine.solution.cost)


@inlined
def choose(engine: Engine, slot: Slot) -> None:
    step = slot.step
    step.scope, step.intensity, step.chain = NONE, DEFAULT_INTENSITY, False
    step.evaluations, step.progress = engine.run.evaluations, progress(engine)
    step.best = engine.lowest_cost
    step.heuristic = call(engine.run.calls, slot.choose_row)
    if np.uint64(step.heuristic) >= np.uint64(step.size):
        raise IndexError("the selector chose a heuristic outside 0 to step.size - 1")
    if not NONE <= step.scope < len(step.hierarchy.level):
        raise IndexError("the selector set step.scope to a classifier that does not exist")
    if not 0.0 <= step.intensity <= 1.0:
        raise ValueError("the selector set step.intensity outside 0 to 1")


@inlined
def apply(engine: Engine, slot: Slot) -> None:
    """Apply the chosen heuristic. `step.effort` becomes what it charged, which may be nothing."""
    run, step, solution = engine.run, slot.step, engine.solution
    heuristic = slot.first + step.heuristic
    run.scope, run.intensity = step.scope, step.intensity
    before = step.before = solution.cost
    if engine.has_delta[np.uint64(heuristic)]:
        call(run.calls, FIRST_HEURISTIC + heuristic)
    else:
        solution.save()
        call(run.calls, FIRST_HEURISTIC + heuristic)
        call(run.calls, RESCORE)
    if solution.drifts and abs(solution.cost - before) <= _ROUNDING * abs(before):
        solution.cost = before
    step.candidate = solution.cost
    step.effort = run.evaluations - step.evaluations


@inlined
def settle(engine: Engine, since: int) -> bool:
    """Charge for and record the candidate begun at `since`. False if it is past the budget."""
    run = engine.run
    if run.evaluations == since:
        run.charge(1)
    if run.evaluations > run.limit:
        run.evaluations = run.limit
        return False
    offer(engine)
    return True


@inlined
def offer(engine: Engine) -> None:
    record = engine.record
    if rarely(record.is_beaten_by(engine.solution)):
        record.keep(engine.solution, engine.run.evaluations)
        if record.feasible and record.objective <= engine.goal:
            engine.run.stopped = True


@inlined
def judge(engine: Engine, step: Step, accepted: bool) -> None:
    """Name the outcome of a candidate."""
    if not accepted:
        step.outcome = REJECTED
    elif step.candidate < step.best:
        step.outcome = NEW_BEST
        engine.lowest_cost = step.candidate
    else:
        step.outcome = BETTER if step.candidate < step.current else ACCEPTED


@inlined
def count(engine: Engine, slot: Slot) -> None:
    step = slot.step
    step.effort = max(step.effort, 1)
    better = step.candidate < step.before
    new_best = better & (step.candidate < step.best)
    engine.record.count(
        slot.first + step.heuristic, step.evaluations, step.effort, better, new_best
    )


@inlined
def learn(engine: Engine, slot: Slot) -> None:
    call(engine.run.calls, slot.choose_row + 1)

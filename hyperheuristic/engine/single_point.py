"""The single-point search: choose, apply, then accept or undo."""

from hyperheuristic.codes import CROSSOVER, NONE, PENDING
from hyperheuristic.compiler import compiled, copy, inlined
from hyperheuristic.compiler.calls import ask, call
from hyperheuristic.engine import state
from hyperheuristic.engine.state import Engine, Slot
from hyperheuristic.hierarchy import ROOT
from hyperheuristic.step import Step

_EVALUATIONS_A_CELL = 100  # Between two rescorings of a solution that drifts.


@compiled
def search(engine: Engine, slot: Slot) -> None:
    run, step, solution = engine.run, slot.step, engine.solution
    rescore_at = 0
    step.restart = True
    while not run.spent():
        if step.restart:
            step.restart = False
            step.starts += 1
            state.construct(engine)
            continue
        if solution.drifts and run.evaluations >= rescore_at:
            call(run.calls, state.RESCORE)
            rescore_at = run.evaluations + _EVALUATIONS_A_CELL * len(solution.cells)
        solution.begin_step()
        step.current = solution.cost
        if not _make_candidate(engine, slot):
            return
        accepted = ask(run.calls, state.ACCEPT)
        state.judge(engine, step, accepted)
        if not accepted:
            solution.undo_step()
        state.learn(engine, slot)


@inlined
def _make_candidate(engine: Engine, slot: Slot) -> bool:
    """Apply one heuristic, or a chain of them. False if the budget ends first."""
    step = slot.step
    while True:
        state.choose(engine, slot)
        _supply_scope_and_mate(engine, step)
        state.apply(engine, slot)
        if not state.settle(engine, step.evaluations):
            return False
        state.count(engine, slot)
        if not step.chain:
            return True
        step.outcome = PENDING
        state.learn(engine, slot)
        if not step.chain:  # The verdict follows, with no further work to be credited.
            step.before, step.effort = step.candidate, 0
            return True
        if engine.run.spent():
            return False


@inlined
def _supply_scope_and_mate(engine: Engine, step: Step) -> None:
    hierarchy, random, record = step.hierarchy, step.random, engine.record
    if step.scope == NONE:
        flat = hierarchy.levels == 1
        step.scope = ROOT if flat else hierarchy.draw(random.below(hierarchy.levels), random)
    if step.kinds[step.heuristic] == CROSSOVER:
        copy(engine.run.mate, record.pool[random.below(min(record.points, len(record.pool)))])

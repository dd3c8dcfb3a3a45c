"""The memetic search of Özcan (2005): crossover, mutation and hill climbing for every child."""

from hyperheuristic.codes import NONE
from hyperheuristic.compiler import compiled, copy, inlined
from hyperheuristic.compiler.calls import call
from hyperheuristic.engine import state
from hyperheuristic.engine.population import Population
from hyperheuristic.engine.state import Engine, Slot
from hyperheuristic.hierarchy import ROOT
from hyperheuristic.step import Step
from hyperheuristic.strategy import ELITE

_GENERATIONS_A_RESCORING = 32  # For a solution that drifts.


@compiled
def search(
    engine: Engine, population: Population, crossover: Slot, mutation: Slot, climber: Slot
) -> None:
    run, solution = engine.run, engine.solution
    for row in range(len(population.rows)):
        population.rows[row] = row
    for row in range(population.size):
        if run.spent():
            return
        state.construct(engine)
        solution.store(population.cells[row], population.scores[row])
    population.rank()
    while engine.generations < engine.generation_limit and not run.spent():
        share = engine.generations / engine.generation_limit
        engine.other_share = max(engine.other_share, share)
        engine.generations += 1
        for place in range(population.size, 2 * population.size - ELITE):
            child = population.rows[place]
            parent = _draw_parents(engine, population)
            for slot in (crossover, mutation, climber):
                _announce(slot.step, child, parent, population.cost(parent))
            _breed(engine, crossover, mutation)
            _climb(engine, climber)
            if run.spent():
                return
            if solution.drifts and engine.generations % _GENERATIONS_A_RESCORING == 0:
                call(run.calls, state.RESCORE)
            solution.store(population.cells[child], population.scores[child])
        population.turn_over(ELITE)


@inlined
def _draw_parents(engine: Engine, population: Population) -> int:
    """One parent becomes the solution and the other its mate. Gives the fitter."""
    first = population.draw_parent(engine.run.random)
    second = population.draw_parent(engine.run.random)
    engine.solution.load(population.cells[first], population.scores[first])
    copy(engine.run.mate, population.cells[second])
    return first if population.cost(first) <= population.cost(second) else second


@inlined
def _announce(step: Step, child: int, parent: int, cost: float) -> None:
    step.births += 1
    step.child, step.parent, step.current = child, parent, cost


@compiled
def _breed(engine: Engine, crossover: Slot, mutation: Slot) -> None:
    """Both heuristics are credited with the child's change from its fitter parent."""
    since = engine.run.evaluations
    engine.solution.begin_step()
    engine.solution.step.saved = True  # A child is never undone, so it needs no snapshot.
    for slot in (crossover, mutation):
        if slot.step.size:
            state.choose(engine, slot)
            if slot.step.scope == NONE:
                slot.step.scope = ROOT
            state.apply(engine, slot)
    if not state.settle(engine, since):
        return
    for slot in (crossover, mutation):
        step = slot.step
        if step.size:
            step.before, step.candidate = step.current, engine.solution.cost
            state.judge(engine, step, True)
            state.count(engine, slot)
            state.learn(engine, slot)


@compiled
def _climb(engine: Engine, slot: Slot) -> None:
    """Stay on a level while steps improve, and drop one level at each step that does not."""
    step, solution = slot.step, engine.solution
    step.level = 0
    for _ in range(len(solution.genes) if step.size else 0):
        if step.level == step.hierarchy.levels or engine.run.spent():
            return
        solution.begin_step()
        step.current = solution.cost
        state.choose(engine, slot)
        if step.scope == NONE:
            step.scope = step.hierarchy.draw(step.level, step.random)
        state.apply(engine, slot)
        if not state.settle(engine, step.evaluations):
            return
        kept = step.candidate <= step.current
        state.judge(engine, step, kept)
        if not kept:
            solution.undo_step()
        state.count(engine, slot)
        state.learn(engine, slot)
        step.level += step.candidate >= step.current

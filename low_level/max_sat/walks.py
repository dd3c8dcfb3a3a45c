"""The bookkeeping of a walk that may go uphill, and ends on the best point that it met."""

from hyperheuristic.compiler import inlined
from hyperheuristic.run import Run
from problems.max_sat.assignment import Assignment


@inlined
def begin_walk(assignment: Assignment) -> None:
    assignment.save()
    assignment.memory.fewest = assignment.false_count[0]
    assignment.memory.strayed.clear()


@inlined
def note_flip(assignment: Assignment, run: Run, variable: int, candidates: int) -> None:
    """Call after each flip. Of equally good points the last is kept, so plateaus are crossed."""
    memory = assignment.memory
    if assignment.false_count[0] <= memory.fewest:
        memory.fewest = assignment.false_count[0]
        memory.strayed.clear()
    elif not memory.strayed.holds[variable]:
        memory.strayed.include(variable)
        memory.best_value[variable] = 1 - assignment.genes[variable]
    charge_within_budget(run, assignment.effort(variable) + candidates // 4)


@inlined
def charge_within_budget(run: Run, evaluations: int) -> None:
    """A step that passes the budget is thrown away: a whole walk, for the sake of its last flip."""
    run.charge(max(0, min(evaluations, run.limit - run.evaluations)))

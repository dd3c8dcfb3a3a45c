"""Hill climbers on the make and break counts. Only a variable of a false clause can gain."""

from hyperheuristic.codes import NONE
from hyperheuristic.compiler import compiled
from hyperheuristic.run import Run
from low_level.max_sat.mutations import outranks
from low_level.max_sat.walks import begin_walk, charge_within_budget, note_flip
from problems.max_sat.assignment import Assignment

_MOST_PASSES = 20
_CLAUSES_SEEN = 50  # By a tabu step, however many are false.
_TABU_STEPS_A_VARIABLE = 5
_SHORTEST_TENURE = 3


@compiled
def descend(assignment: Assignment, run: Run) -> None:
    """Flip the best variable of each false clause, while that lowers the objective."""
    for _ in range(1 + int(run.intensity * _MOST_PASSES)):
        cost, place = assignment.cost, 0
        while place < assignment.false_count[0] and not run.spent():
            best = NONE
            for literal in assignment.clause(assignment.false_clauses[place]):
                if outranks(assignment, literal >> 1, best):
                    best = literal >> 1
            if assignment.gain(best) > 0:
                assignment.flip(best)
                charge_within_budget(run, assignment.effort(best))
            else:
                place += 1
                charge_within_budget(run, 1)
        if assignment.cost == cost:
            return


@compiled
def tabu_walk(assignment: Assignment, run: Run) -> None:
    """Make the best flip that undoes no recent one, even uphill; end on the best point met."""
    if assignment.false_count[0] == 0:
        return
    memory, variables = assignment.memory, len(assignment.genes)
    begin_walk(assignment)
    spread = 5 + min(variables // 10, assignment.false_count[0])
    for _ in range(1 + int(run.intensity * _TABU_STEPS_A_VARIABLE * variables)):
        if assignment.false_count[0] == 0 or run.spent():
            break
        tenure = _SHORTEST_TENURE + run.random.below(spread)
        variable, candidates = _best_allowed(assignment, run, max(0, memory.flips - tenure))
        assignment.flip_saved(variable)
        note_flip(assignment, run, variable, candidates)
    for variable in memory.strayed.members[: memory.strayed.count]:
        if assignment.genes[variable] != memory.best_value[variable]:
            assignment.flip_saved(variable)


@compiled
def _best_allowed(assignment: Assignment, run: Run, tabu_after: int) -> tuple[int, int]:
    """The variable to flip, and how many were scored. One that gives a new best is never tabu."""
    memory, count = assignment.memory, assignment.false_count[0]
    best, candidates, place = NONE, 0, run.random.below(count)
    for _ in range(min(count, _CLAUSES_SEEN)):
        place = place + 1 if place + 1 < count else 0
        for literal in assignment.clause(assignment.false_clauses[place]):
            variable = literal >> 1
            candidates += 1
            if outranks(assignment, variable, best) and (
                memory.flipped_at[variable] <= tabu_after
                or count - assignment.gain(variable) < memory.fewest
            ):
                best = variable
    return (run.random.below(len(assignment.genes)) if best == NONE else best), candidates

"""Free some variables, and set them again by unit propagation."""

from hyperheuristic.compiler import compiled, inlined
from hyperheuristic.run import Run
from problems.max_sat.assignment import Assignment
from problems.max_sat.propagation import reassign

_MOST_FREED = 500
_DRAWS_A_VARIABLE = 4


@compiled
def rebuild_region(assignment: Assignment, run: Run) -> None:
    """Free variables linked to a false clause, and set them again by unit propagation."""
    if assignment.false_count[0] == 0:
        return
    random, region = run.random, assignment.memory.chosen
    size = _draw_size(assignment, run)
    region.clear()
    clause = assignment.draw_false(random)
    for _ in range(_DRAWS_A_VARIABLE * size):
        literals = assignment.clause(clause)
        region.include(literals[random.below(len(literals))] >> 1)
        run.charge(1)
        if region.count == size:
            break
        variable = region.members[random.below(region.count)]
        first, stop = assignment.literal_start[2 * variable : 2 * variable + 3 : 2]
        clause = assignment.occurrences[random.between(first, stop)]
    reassign(assignment, run)


@compiled
def rebuild_scattered(assignment: Assignment, run: Run) -> None:
    """Free variables drawn at random, and set them again by unit propagation."""
    assignment.memory.chosen.clear()
    for _ in range(_draw_size(assignment, run)):
        assignment.memory.chosen.include(run.random.below(len(assignment.genes)))
    reassign(assignment, run)


@inlined
def _draw_size(assignment: Assignment, run: Run) -> int:
    most = int(run.intensity * min(len(assignment.genes), _MOST_FREED))
    return 2 + run.random.below(1 + most)

"""Crossovers of two assignments. Only the variables on which they disagree can change."""

from hyperheuristic.compiler import compiled
from hyperheuristic.run import Run
from problems.max_sat.assignment import Assignment

_GENES_AN_EVALUATION = 16


@compiled
def uniform(assignment: Assignment, run: Run) -> None:
    """Take each value from the mate by chance: from 1 in 4 to 1 in 2 as intensity grows."""
    run.charge(len(run.mate) // _GENES_AN_EVALUATION)
    for variable, value in enumerate(run.mate):
        if assignment.genes[variable] != value and run.random.chance((1 + run.intensity) / 4):
            assignment.flip(variable)
            run.charge(assignment.effort(variable))


@compiled
def partition(assignment: Assignment, run: Run) -> None:
    """Take from the mate each linked group of differing values that makes the score no worse.

    Groups share no clause, so the child is as good as the better parent, or better.
    """
    seen = assignment.memory.chosen
    seen.clear()
    run.charge(len(run.mate) // _GENES_AN_EVALUATION)
    for variable, value in enumerate(run.mate):
        if assignment.genes[variable] == value or seen.holds[variable] or run.spent():
            continue
        first, cost = seen.count, assignment.cost
        _take_group(assignment, run, variable)
        if assignment.cost > cost:
            for member in seen.members[first : seen.count]:
                assignment.flip(member)


@compiled
def _take_group(assignment: Assignment, run: Run, variable: int) -> None:
    """Add the variable's group to `memory.chosen`, and flip all of it."""
    seen, start = assignment.memory.chosen, assignment.literal_start
    place = seen.count
    seen.include(variable)
    while place < seen.count:
        member = seen.members[place]
        place += 1
        assignment.flip(member)
        for clause in assignment.occurrences[start[2 * member] : start[2 * member + 2]]:
            if run.spent():
                break
            literals = assignment.clause(clause)
            run.charge(1 + len(literals) // _GENES_AN_EVALUATION)
            for literal in literals:
                if assignment.genes[literal >> 1] != run.mate[literal >> 1]:
                    seen.include(literal >> 1)

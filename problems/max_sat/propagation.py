"""Giving variables new values by unit propagation, for a first solution and for rebuilding."""

from typing import TYPE_CHECKING

from hyperheuristic.codes import NONE
from hyperheuristic.compiler import compiled
from hyperheuristic.run import Run

if TYPE_CHECKING:
    from problems.max_sat.assignment import Assignment


@compiled
def reassign(assignment: "Assignment", run: Run) -> None:
    """Free `memory.chosen`. Set each variable that a clause forces, or else one at random."""
    memory = assignment.memory
    variables, implied = memory.chosen.members[: memory.chosen.count], memory.implied
    run.random.shuffle(variables)
    implied.clear()
    for variable in variables:
        memory.free[variable] = True
    for variable in variables:
        _note_units(assignment, run, 2 * variable)
        _note_units(assignment, run, 2 * variable + 1)
    for variable in variables:
        while memory.free[variable] and not run.spent():
            if implied.count:
                place = run.random.below(implied.count)
                literal = implied.members[place]
                implied.drop_at(place)
            else:
                literal = 2 * variable + run.random.below(2)
            if memory.free[literal >> 1]:
                _make_true(assignment, run, literal)
        memory.free[variable] = False


@compiled
def _make_true(assignment: "Assignment", run: Run, literal: int) -> None:
    assignment.memory.free[literal >> 1] = False
    if not assignment.is_true(literal):
        assignment.flip(literal >> 1)
        run.charge(assignment.effort(literal >> 1))
    _note_units(assignment, run, literal ^ 1)


@compiled
def _note_units(assignment: "Assignment", run: Run, literal: int) -> None:
    """Among the clauses of a literal, find those that only one free variable can make true."""
    for clause in assignment.clauses_with(literal):
        if run.spent():
            return
        last_hope, seen = NONE, 0
        for other in assignment.clause(clause):
            seen += 1
            free = assignment.memory.free[other >> 1]
            if (free and last_hope != NONE) or (not free and assignment.is_true(other)):
                last_hope = NONE
                break
            if free:
                last_hope = other
        if last_hope != NONE:
            assignment.memory.implied.include(last_hope)
        run.charge((seen + 2) // 4)

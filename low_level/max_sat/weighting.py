"""A walk under clause weights, which rise on the clauses that stay false and fade elsewhere."""

import numpy as np

from hyperheuristic.codes import NONE
from hyperheuristic.compiler import compiled, inlined
from hyperheuristic.run import Run
from low_level.max_sat.walks import begin_walk, charge_within_budget, note_flip
from problems.max_sat.assignment import Assignment
from problems.max_sat.memory import Memory

_CANDIDATES = 15
_LITERALS_AN_EVALUATION = 4


@compiled
def weighting_walk(assignment: Assignment, run: Run) -> None:
    """Descend under weights that rise on clauses that stay false; end on the best point met."""
    if assignment.false_count[0] == 0:
        return
    memory = assignment.memory
    begin_walk(assignment)
    if memory.tune[2]:
        memory.forget()
    _weigh_gains(assignment)
    charge_within_budget(run, len(assignment.literals) // _LITERALS_AN_EVALUATION)
    raises = 0
    for _ in range(1 + int(run.intensity * memory.tune[1] * len(assignment.genes))):
        if assignment.false_count[0] == 0 or run.spent():
            break
        variable, candidates = _best_promising(memory, run)
        if variable == NONE:
            raises += 1
            candidates += _raise_false(assignment)
            if raises % memory.tune[0] == 0:
                candidates += _fade(assignment)
            if run.random.below(100) >= memory.tune[3]:
                charge_within_budget(run, 1 + candidates // 4)
                continue
            variable = _best_in(assignment, assignment.draw_false(run.random))
        _flip(assignment, variable)
        note_flip(assignment, run, variable, candidates)
    for variable in memory.strayed.members[: memory.strayed.count]:
        assignment.genes[variable] = memory.best_value[variable]
    assignment.rescore()


@compiled
def _weigh_gains(assignment: Assignment) -> None:
    memory = assignment.memory
    memory.gain[:] = 0
    memory.promising.clear()
    for clause, weight in enumerate(memory.weight):
        _credit_clause(assignment, clause, weight)


@inlined
def _best_promising(memory: Memory, run: Run) -> tuple[int, int]:
    """The best of a sample of the variables that gain, or NONE; and how many were scored."""
    promising = memory.promising
    best, seen = NONE, 0
    while seen < min(promising.count, _CANDIDATES):
        place = seen if promising.count <= _CANDIDATES else run.random.below(promising.count)
        variable = promising.members[place]
        if memory.gain[np.uint32(variable)] <= 0:
            promising.drop_at(place)
            continue
        seen += 1
        if _outranks(memory, variable, best):
            best = variable
    return best, seen


@inlined
def _best_in(assignment: Assignment, clause: int) -> int:
    best = NONE
    for literal in assignment.clause(clause):
        if best == NONE or (
            assignment.memory.older(literal >> 1, best)
            if assignment.memory.tune[5]
            else _outranks(assignment.memory, literal >> 1, best)
        ):
            best = literal >> 1
    return best


@inlined
def _outranks(memory: Memory, variable: int, other: int) -> bool:
    if other == NONE:
        return True
    lead = memory.gain[np.uint32(variable)] - memory.gain[np.uint32(other)]
    return bool(lead > 0 or (lead == 0 and memory.older(variable, other)))


@compiled
def _raise_false(assignment: Assignment) -> int:
    """Add 1 to the weight of each false clause. Gives the number of gains that changed."""
    memory, changed = assignment.memory, 0
    for clause in assignment.false_clauses[: assignment.false_count[0]]:
        memory.weight[clause] += 1
        memory.heavy.include(clause)
        _credit_all(assignment, clause, 1)
        changed += len(assignment.clause(clause))
    return changed


@compiled
def _fade(assignment: Assignment) -> int:
    """Take 1 from each weight above 1. Gives their number."""
    memory = assignment.memory
    count = memory.heavy.count
    for place in range(count - 1, -1, -1):
        clause = memory.heavy.members[place]
        if memory.tune[4] == 0 and assignment.true_count[clause] == 0:
            continue
        memory.weight[clause] -= 1
        _credit_clause(assignment, clause, -1)
        if memory.weight[clause] == 1:
            memory.heavy.drop_at(place)
    return count


@inlined
def _flip(assignment: Assignment, variable: int) -> None:
    """As `Assignment.flip_saved`, but it keeps the weighted gains in place of the counts."""
    memory = assignment.memory
    gain = memory.gain[np.uint32(variable)]
    literal = assignment.turn(variable, False)
    for clause in assignment.clauses_with(literal):
        others, critical = assignment.recount(clause, variable, 1, False)
        if others == 0:
            assignment.unlist_false(clause, False)
            _credit_all(assignment, clause, -memory.weight[np.uint32(clause)])
        elif others == 1:
            _credit(memory, critical, memory.weight[np.uint32(clause)])
    for clause in assignment.clauses_with(literal ^ 1):
        others, critical = assignment.recount(clause, variable, -1, False)
        if others == 0:
            assignment.list_false(clause, False)
            _credit_all(assignment, clause, memory.weight[np.uint32(clause)])
        elif others == 1:
            _credit(memory, critical, -memory.weight[np.uint32(clause)])
    memory.gain[np.uint32(variable)] = 0
    _credit(memory, variable, -gain)


@inlined
def _credit_clause(assignment: Assignment, clause: int, weight: int) -> None:
    """Bring the gains into line with a clause's having gained weight."""
    if assignment.true_count[clause] == 0:
        _credit_all(assignment, clause, weight)
    elif assignment.true_count[clause] == 1:
        _credit(assignment.memory, assignment.critical[clause], -weight)


@inlined
def _credit_all(assignment: Assignment, clause: int, amount: int) -> None:
    for literal in assignment.clause(clause):
        _credit(assignment.memory, literal >> 1, amount)


@inlined
def _credit(memory: Memory, variable: int, amount: int) -> None:
    memory.gain[np.uint32(variable)] += amount
    if memory.gain[np.uint32(variable)] > 0:
        memory.promising.include(variable)

"""Walks under clause weights, which rise on the clauses that stay false and fade elsewhere.

The additive weights follow PAWS (Thornton, Pham, Bain and Ferreira 2004), and the escape from a
local minimum follows CCAnr (Cai, Luo and Su 2015). Neither paper was opened.
"""

import numpy as np

from hyperheuristic.codes import NONE
from hyperheuristic.compiler import Longs, compiled, inlined
from hyperheuristic.run import Run
from low_level.max_sat.walks import begin_walk, charge_within_budget, note_flip
from problems.max_sat.assignment import Assignment
from problems.max_sat.memory import Memory, Weights

_STEPS_A_VARIABLE = 100
_CANDIDATES = 15
_LITERALS_AN_EVALUATION = 4
_HIGHEST_MEAN_WEIGHT = 30

# Local minima between two fadings. Circuits need a long memory, and random formulas a short one.
_LASTING_PERIOD = 1000
_FLEETING_PERIOD = 3


@compiled
def lasting_weights(assignment: Assignment, run: Run) -> None:
    """Walk under clause weights that fade slowly, and end on the best point met."""
    _walk(assignment, run, assignment.memory.lasting, _LASTING_PERIOD)


@compiled
def fleeting_weights(assignment: Assignment, run: Run) -> None:
    """Walk under clause weights that fade quickly, and end on the best point met."""
    _walk(assignment, run, assignment.memory.fleeting, _FLEETING_PERIOD)


@compiled
def _walk(assignment: Assignment, run: Run, weights: Weights, period: int) -> None:
    if assignment.false_count[0] == 0:
        return
    memory = assignment.memory
    begin_walk(assignment)
    _keep_light(weights)
    _weigh_gains(assignment, weights)
    charge_within_budget(run, len(assignment.literals) // _LITERALS_AN_EVALUATION)
    until_fading = 1 + run.random.below(period)
    for _ in range(int((1 + run.intensity * _STEPS_A_VARIABLE) * len(assignment.genes))):
        if assignment.false_count[0] == 0 or run.spent():
            break
        variable, candidates = _best_promising(memory, run)
        if variable == NONE:
            candidates += _raise_false(assignment, weights)
            until_fading -= 1
            if until_fading == 0:
                until_fading = period
                candidates += _fade(assignment, weights)
            variable = _oldest_in(assignment, assignment.draw_false(run.random))
        _flip(assignment, weights.of, variable)
        note_flip(assignment, run, variable, candidates)
    for variable in memory.strayed.members[: memory.strayed.count]:
        assignment.genes[variable] = memory.best_value[variable]
    assignment.rescore()


@inlined
def _keep_light(weights: Weights) -> None:
    """Against very heavy weights a rise of 1 would count for nothing, and the walk would stall."""
    if weights.of.sum() > _HIGHEST_MEAN_WEIGHT * len(weights.of):
        for clause in weights.heavy.members[: weights.heavy.count]:
            weights.of[clause] -= 3 * weights.of[clause] // 10


@compiled
def _weigh_gains(assignment: Assignment, weights: Weights) -> None:
    assignment.memory.gain[:] = 0
    assignment.memory.promising.clear()
    for clause, weight in enumerate(weights.of):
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
def _oldest_in(assignment: Assignment, clause: int) -> int:
    oldest = NONE
    for literal in assignment.clause(clause):
        if oldest == NONE or assignment.memory.older(literal >> 1, oldest):
            oldest = literal >> 1
    return oldest


@inlined
def _outranks(memory: Memory, variable: int, other: int) -> bool:
    if other == NONE:
        return True
    lead = memory.gain[np.uint32(variable)] - memory.gain[np.uint32(other)]
    return bool(lead > 0 or (lead == 0 and memory.older(variable, other)))


@compiled
def _raise_false(assignment: Assignment, weights: Weights) -> int:
    """Add 1 to the weight of each false clause. Gives the number of gains that changed."""
    changed = 0
    for clause in assignment.false_clauses[: assignment.false_count[0]]:
        weights.of[clause] += 1
        weights.heavy.include(clause)
        _credit_all(assignment, clause, 1)
        changed += len(assignment.clause(clause))
    return changed


@compiled
def _fade(assignment: Assignment, weights: Weights) -> int:
    """Take 1 from each true clause that weighs more than 1. Gives the number looked at."""
    count = weights.heavy.count
    for place in range(count - 1, -1, -1):
        clause = weights.heavy.members[place]
        if assignment.true_count[clause] > 0:
            weights.of[clause] -= 1
            _credit_clause(assignment, clause, -1)
            if weights.of[clause] == 1:
                weights.heavy.drop_at(place)
    return count


@inlined
def _flip(assignment: Assignment, weight: Longs, variable: int) -> None:
    """As `Assignment.flip_saved`, but it keeps the weighted gains in place of the counts."""
    memory = assignment.memory
    gain = memory.gain[np.uint32(variable)]
    literal = assignment.turn(variable, False)
    for clause in assignment.clauses_with(literal):
        others, critical = assignment.recount(clause, variable, 1, False)
        if others == 0:
            assignment.unlist_false(clause, False)
            _credit_all(assignment, clause, -weight[np.uint32(clause)])
        elif others == 1:
            _credit(memory, critical, weight[np.uint32(clause)])
    for clause in assignment.clauses_with(literal ^ 1):
        others, critical = assignment.recount(clause, variable, -1, False)
        if others == 0:
            assignment.list_false(clause, False)
            _credit_all(assignment, clause, weight[np.uint32(clause)])
        elif others == 1:
            _credit(memory, critical, -weight[np.uint32(clause)])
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

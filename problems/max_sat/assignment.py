"""An assignment in search, with make and break counts that every flip keeps current.

Here variables count from 0, and the literal `2 * variable + value` is true when the variable has
that value. Indices in the inner loops are unsigned, which spares Numba its test for negative ones.
"""

import itertools

import numpy as np

from hyperheuristic.compiler import Ints, compiled, inlined
from hyperheuristic.random import Random
from hyperheuristic.run import Run
from hyperheuristic.solution import Solution
from problems.max_sat.formula import Formula
from problems.max_sat.memory import Memory
from problems.max_sat.propagation import reassign

_CLAUSES_AN_EVALUATION = 3


class Assignment(Solution):
    # The formula, without repeated literals, tautologies and empty clauses.
    empty_clauses: int
    literals: Ints
    clause_start: Ints
    occurrences: Ints  # The clauses of each literal in turn.
    literal_start: Ints

    # Caches.
    true_count: Ints
    critical: Ints  # The XOR of a clause's true variables: the only one, if there is one.
    makes: Ints  # False clauses that flipping a variable would make true.
    breaks: Ints  # True clauses that it would make false.
    false_clauses: Ints  # The first `false_count[0]` are in use, in no order.
    false_place: Ints
    false_count: Ints

    memory: Memory

    def __init__(self, formula: Formula) -> None:
        distinct = (dict.fromkeys(clause) for clause in formula.clauses if clause)
        kept = [tuple(each) for each in distinct if not any(-x in each for x in each)]
        variables, clauses = formula.variables, len(kept)
        super().__init__(
            variables,
            true_count=clauses,
            critical=clauses,
            makes=variables,
            breaks=variables,
            false_clauses=clauses,
            false_place=clauses,
            false_count=1,
        )
        self.empty_clauses = formula.clauses.count(())
        signed = np.fromiter(itertools.chain.from_iterable(kept), np.int32)
        lengths = np.fromiter(map(len, kept), np.int32)
        self.literals = 2 * (np.abs(signed) - 1) + (signed > 0)
        self.clause_start = np.append(0, np.cumsum(lengths))
        owners = np.repeat(np.arange(clauses), lengths)
        self.occurrences = owners[np.argsort(self.literals, kind="stable")]
        counts = np.bincount(self.literals, minlength=2 * variables)
        self.literal_start = np.append(0, np.cumsum(counts))
        self.memory = Memory(variables, clauses)

    @compiled
    def construct(self, run: Run) -> None:
        """Random decisions, each followed by unit propagation."""
        self.save()
        self.memory.forget()
        self.memory.chosen.clear()
        for variable in range(len(self.genes)):
            self.genes[variable] = run.random.below(2)
            self.memory.chosen.include(variable)
        self.rescore()
        reassign(self, run)

    @compiled
    def rescore(self) -> None:
        self.cells[len(self.genes) :] = 0
        for clause in range(len(self.true_count)):
            for literal in self.clause(clause):
                if self.is_true(literal):
                    self.true_count[clause] += 1
                    self.critical[clause] ^= literal >> 1
            if self.true_count[clause] == 1:
                self.breaks[self.critical[clause]] += 1
            elif self.true_count[clause] == 0:
                self.list_false(clause, False)
                _count_makes(self, clause, 1, False)
        self.objective = self.cost = self.empty_clauses + self.false_count[0]
        self.violations = 0

    @inlined
    def clause(self, clause: int) -> Ints:
        """The literals of a clause."""
        start = self.clause_start
        return self.literals[np.uint32(start[np.uint32(clause)]) : start[np.uint32(clause + 1)]]

    @inlined
    def clauses_with(self, literal: int) -> Ints:
        start = self.literal_start
        first, stop = start[np.uint32(literal)], start[np.uint32(literal + 1)]
        return self.occurrences[np.uint32(first) : np.uint32(stop)]

    @inlined
    def is_true(self, literal: int) -> bool:
        return bool(self.genes[np.uint32(literal >> 1)] == literal & 1)

    @inlined
    def gain(self, variable: int) -> int:
        """By how much a flip would lower the objective."""
        return int(self.makes[np.uint32(variable)] - self.breaks[np.uint32(variable)])

    @inlined
    def draw_false(self, random: Random) -> int:
        """A false clause. There must be one."""
        return int(self.false_clauses[random.below(self.false_count[0])])

    @inlined
    def effort(self, variable: int) -> int:
        """The evaluations that a flip is charged, for scoring the variable's neighbours anew."""
        degree = self.literal_start[2 * variable + 2] - self.literal_start[2 * variable]
        return int(1 + degree // _CLAUSES_AN_EVALUATION)

    @compiled
    def flip(self, variable: int) -> None:
        _flip(self, variable, True)

    @compiled
    def flip_saved(self, variable: int) -> None:
        """As `flip`, but faster, with no journal: call `save` first."""
        _flip(self, variable, False)

    @inlined
    def list_false(self, clause: int, journal: bool) -> None:
        count = self.false_count[0]
        _put(self, self.false_clauses, count, clause, journal)
        _put(self, self.false_place, clause, count, journal)
        _put(self, self.false_count, 0, count + 1, journal)

    @inlined
    def unlist_false(self, clause: int, journal: bool) -> None:
        count = self.false_count[0] - 1
        last, place = self.false_clauses[np.uint32(count)], self.false_place[np.uint32(clause)]
        _put(self, self.false_clauses, place, last, journal)
        _put(self, self.false_place, last, place, journal)
        _put(self, self.false_count, 0, count, journal)

    @inlined
    def recount(self, clause: int, variable: int, change: int, journal: bool) -> tuple[int, int]:
        """Count a literal in or out. Gives the count and XOR of the clause's other true ones."""
        count, critical = self.true_count[np.uint32(clause)], self.critical[np.uint32(clause)]
        _put(self, self.true_count, clause, count + change, journal)
        _put(self, self.critical, clause, critical ^ variable, journal)
        return (count + 0, critical + 0) if change > 0 else (count - 1, critical ^ variable)

    @inlined
    def turn(self, variable: int, journal: bool) -> int:
        """Change a gene and nothing that follows from it. Gives the literal that is now true."""
        value = 1 - self.genes[np.uint32(variable)]
        _put(self, self.genes, variable, value, journal)
        self.memory.flips += 1
        self.memory.flipped_at[np.uint32(variable)] = self.memory.flips
        return int(2 * variable + value)


@inlined
def _flip(assignment: Assignment, variable: int, journal: bool) -> None:
    literal = assignment.turn(variable, journal)
    breaks = assignment.breaks
    _put(assignment, breaks, variable, assignment.makes[np.uint32(variable)], journal)
    for clause in assignment.clauses_with(literal):
        others, critical = assignment.recount(clause, variable, 1, journal)
        if others == 0:
            assignment.unlist_false(clause, journal)
            _count_makes(assignment, clause, -1, journal)
        elif others == 1:
            _put(assignment, breaks, critical, breaks[np.uint32(critical)] - 1, journal)
    for clause in assignment.clauses_with(literal ^ 1):
        others, critical = assignment.recount(clause, variable, -1, journal)
        if others == 0:
            assignment.list_false(clause, journal)
            _count_makes(assignment, clause, 1, journal)
        elif others == 1:
            _put(assignment, breaks, critical, breaks[np.uint32(critical)] + 1, journal)
    assignment.objective = assignment.cost = assignment.empty_clauses + assignment.false_count[0]


@inlined
def _count_makes(assignment: Assignment, clause: int, change: int, journal: bool) -> None:
    makes = assignment.makes
    for literal in assignment.clause(clause):
        _put(assignment, makes, literal >> 1, makes[np.uint32(literal >> 1)] + change, journal)


@inlined
def _put(assignment: Assignment, view: Ints, index: int, value: int, journal: bool) -> None:
    if journal:
        assignment.write(view, index, value)
    else:
        view[np.uint32(index)] = value

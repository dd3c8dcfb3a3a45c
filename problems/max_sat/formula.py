"""A formula in conjunctive normal form, and its plain objective."""

from collections import Counter
from dataclasses import dataclass

from hyperheuristic.problem import Genes, Verdict

MAX_VARIABLES = 2_000_000
MAX_LITERALS = 10_000_000  # Each clause's closing 0 counts as one.
UNASSIGNED = -1  # A gene is otherwise 0 or 1. Only a solution file can leave one out.

Clause = tuple[int, ...]


@dataclass(frozen=True)
class Formula:
    """The clauses as written: `3` is the third variable, and `-3` its negation."""

    variables: int
    clauses: list[Clause]


def check(formula: Formula, genes: Genes) -> Verdict:
    """Count the clauses that have no true literal."""
    values = list(enumerate(genes.tolist(), 1))
    true = {number if value else -number for number, value in values if value != UNASSIGNED}
    false_clauses = sum(true.isdisjoint(clause) for clause in formula.clauses)
    details = [
        f"unassigned: variable {number} has no value"
        for number, value in values
        if value == UNASSIGNED
    ]
    return Verdict(float(false_clauses), not details, {"unassigned": len(details)}, details)


def lower_bound(formula: Formula) -> float:
    """Every empty clause is false, and so is one of each pair of opposite unit clauses."""
    units = Counter(clause[0] for clause in formula.clauses if len(set(clause)) == 1)
    opposed = sum(min(count, units[-literal]) for literal, count in units.items() if literal > 0)
    return float(formula.clauses.count(()) + opposed)

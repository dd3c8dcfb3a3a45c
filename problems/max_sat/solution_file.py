"""Assignments as SAT solvers print them: `v 1 -2 3 0`."""

from pathlib import Path

import numpy as np

from hyperheuristic.errors import InputError
from hyperheuristic.inputs.text import read_text
from hyperheuristic.problem import Genes
from problems.max_sat.dimacs import literal
from problems.max_sat.formula import UNASSIGNED, Formula

_SOLVER_TALK = ("c", "s", "o", "sat", "satisfiable")


def format_values(genes: Genes) -> str:
    literals = (number if value else -number for number, value in enumerate(genes.tolist(), 1))
    return f"v {' '.join(map(str, literals))} 0\n"


def read_values(formula: Formula, path: str | Path) -> Genes:
    """Literals in any order and on any number of lines, or one word of a 0 or 1 a variable."""
    words = _words(path)
    if not words:
        raise InputError("it has no `v` line of literals, such as `v 1 -2 3 0`.", path)
    first = words[0][1]
    if len(words) == 1 and len(first) == formula.variables and set(first) <= {"0", "1"}:
        return np.array(list(map(int, first)), np.int32)
    genes = np.full(formula.variables, UNASSIGNED, np.int32)
    for place, word in words:
        if value := literal(word, formula.variables, path, place):
            if genes[abs(value) - 1] == (value < 0):
                raise InputError(f"variable {abs(value)} is both true and false.", path, place)
            genes[abs(value) - 1] = value > 0
    return genes


def _words(path: str | Path) -> list[tuple[str, str]]:
    found = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        words, place = line.lower().split(), f"line {number}"
        if words and words[0] not in _SOLVER_TALK:
            found += [(place, word) for word in words[words[0] == "v" :]]
    return found

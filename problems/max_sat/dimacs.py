"""DIMACS CNF files."""

import re
from collections.abc import Iterator
from pathlib import Path

from hyperheuristic.errors import InputError
from hyperheuristic.inputs.limits import require_at_most
from hyperheuristic.inputs.text import integer
from hyperheuristic.problem import Source
from problems.max_sat.formula import MAX_LITERALS, MAX_VARIABLES, Clause, Formula

_SUFFIXES = (".cnf", ".wcnf", ".dimacs", ".qdimacs")
_SIGNS = re.compile(r"(?im)^[^\S\n]*(p[^\S\n]+[a-z]*cnf\b|h([^\S\n]+-?\d+)+[^\S\n]+0[^\S\n]*$)")
_PLAIN_LITERAL = re.compile(r"-?[0-9]{1,9}")
_HEADER = "`p cnf VARIABLES CLAUSES`"
_WEIGHTED = "weighted CNF (WCNF)"
_QUANTIFIED = "a quantified formula (QDIMACS)"
_VARIANTS = {"h": _WEIGHTED, "a": _QUANTIFIED, "e": _QUANTIFIED, "x": "CNF with XOR clauses"}

_Lines = Iterator[tuple[str, list[str]]]


def recognises(source: Source) -> bool:
    return Path(source.file).suffix.lower() in _SUFFIXES or bool(_SIGNS.search(source.text))


def read_formula(source: Source) -> Formula:
    lines = _lines(source)
    variables, promised = _read_header(lines, source)
    clauses = list(_read_clauses(lines, variables, source))
    if len(clauses) != promised:
        advice = "Is it cut short?" if len(clauses) < promised else "Correct the `p` line."
        cause = f"the `p` line promises {promised:,} clauses, and the file has {len(clauses):,}."
        raise InputError(f"{cause} {advice}", source.file)
    return Formula(variables, clauses)


def format_formula(formula: Formula) -> str:
    clauses = "".join(" ".join(map(str, (*clause, 0))) + "\n" for clause in formula.clauses)
    return f"p cnf {formula.variables} {len(formula.clauses)}\n{clauses}"


def literal(word: str, variables: int, file: str | Path, place: str) -> int:
    """A literal of one of the variables, or 0."""
    value = int(word) if _PLAIN_LITERAL.fullmatch(word) else integer(word, file, place, "a literal")
    if abs(value) > variables:
        cause = f"there is no variable {abs(value)}: the formula has {variables:,}."
        raise InputError(cause, file, place)
    return value


def _lines(source: Source) -> _Lines:
    """The place and words of each line that is no comment, up to SATLIB's closing `%`."""
    for number, line in enumerate(source.text.split("\n"), 1):
        words, place = line.lower().split(), f"line {number}"
        if not words or words[0][0] in "c#":
            continue
        if words[0] == "%":
            return
        if variant := _VARIANTS.get(words[0].rstrip("-0123456789")):
            raise _unsupported(variant, source, place)
        yield place, words


def _unsupported(variant: str, source: Source, place: str) -> InputError:
    cause = f"{variant} is not supported: max-sat reads plain, unweighted CNF."
    return InputError(cause, source.file, place)


def _read_header(lines: _Lines, source: Source) -> tuple[int, int]:
    place, words = next(lines, ("", []))
    if words[:2] == ["p", "wcnf"]:
        raise _unsupported(_WEIGHTED, source, place)
    if words[:1] != ["p"]:
        # Since 2022 weighted files have no `p` line. Reading on refuses their `h` lines by name.
        for _ in lines:
            pass
        if words and Path(source.file).suffix.lower() == ".wcnf":
            raise _unsupported(_WEIGHTED, source, place)
        cause = f"the line {_HEADER} must come first. Weighted CNF, which has none, is not read."
        raise InputError(cause, source.file, place)
    if len(words) > 1 and words[1] != "cnf":
        raise _unsupported(f"the format {words[1][:40]!r}", source, place)
    if len(words) != 4:
        raise InputError(f"this line must read {_HEADER}.", source.file, place)
    variables = integer(words[2], source.file, place, "the number of variables")
    clauses = integer(words[3], source.file, place, "the number of clauses")
    if variables < 1 or clauses < 0:
        cause = "a formula has 1 or more variables, and 0 or more clauses."
        raise InputError(cause, source.file, place)
    require_at_most(variables, MAX_VARIABLES, "variables", source.file, place)
    require_at_most(clauses, MAX_LITERALS, "clauses", source.file, place)
    return variables, clauses


def _read_clauses(lines: _Lines, variables: int, source: Source) -> Iterator[Clause]:
    clause: list[int] = []
    place, total = "", 0
    for place, words in lines:
        if words[0] == "p":
            raise InputError("a second `p` line: a file holds one formula.", source.file, place)
        total += len(words)
        require_at_most(total, MAX_LITERALS, "literals", source.file, place)
        for word in words:
            if value := literal(word, variables, source.file, place):
                clause.append(value)
            else:
                yield tuple(clause)
                clause = []
    if clause:
        # The last 0 may be left out, but a line that stops short may have lost literals too.
        if not source.text.endswith("\n"):
            cause = "the last clause has no closing 0. Is the file cut short?"
            raise InputError(cause, source.file, place)
        yield tuple(clause)

"""What problems share whose solution is an order of the numbers 0 to n - 1."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from hyperheuristic.compiler import Ints, compiled, copy
from hyperheuristic.errors import InputError
from hyperheuristic.inputs.text import integer
from hyperheuristic.problem import Genes, Verdict
from hyperheuristic.run import Run
from hyperheuristic.solution import Solution


class Permutation(Solution):
    """A solution that the heuristics of `low_level.permutation` can work on.

    They write a new order for a stretch of the genes to the same stretch of `draft`, and call
    `adopt`, which the problem supplies.
    """

    draft: Ints
    marks: Ints  # Scratch space, a cell for each element.
    reach: int  # The longest stretch that a mutation spans.

    def __init__(self, size: int, reach: int, **caches: int | tuple[int, ...]) -> None:
        super().__init__(size, None, **caches)
        self.draft, self.marks = np.zeros(size), np.zeros(size)
        self.reach = min(reach, size)

    def adopt(self, start: int, stop: int, run: Run) -> None:
        """Make `draft[start:stop]` the genes there, keep the scores current, and charge for it."""
        raise NotImplementedError


@compiled
def move(order: Ints, source: int, target: int) -> None:
    """Take out the element at `source`, and put it back so that it stands at `target`."""
    element = order[source]
    if source < target:
        copy(order[source:target], order[source + 1 :])
    else:
        copy(order[target + 1 : source + 1], order[target:])
    order[target] = element


def check_permutation(genes: Genes, size: int, objective: float, element: str) -> Verdict:
    """The verdict on an order that should hold each of `size` elements once."""
    times = np.bincount(genes, minlength=size)
    missing, repeated = np.flatnonzero(times == 0), np.flatnonzero(times > 1)
    details = [f"{element} {each + 1} is missing" for each in missing]
    details += [f"{element} {each + 1} appears {times[each]} times" for each in repeated]
    violations = {"missing": len(missing), "repeated": len(repeated)}
    return Verdict(float(objective), not details, violations, details)


def read_order(
    words: Iterable[tuple[int, str]], size: int, element: str, file: str | Path
) -> Genes:
    """The genes for words that number elements from 1. Each word comes with its line's number."""
    order = []
    for line, word in words:
        value = integer(word, file, f"line {line}", f"a {element}'s number")
        if not 1 <= value <= size:
            cause = f"there is no {element} {value}: the instance numbers them from 1 to {size}."
            raise InputError(cause, file, f"line {line}")
        order.append(value - 1)
    if not order:
        raise InputError(f"this solution names no {element}.", file)
    return np.array(order, np.int32)

"""What must hold of whole runs, whichever component is on trial."""

from typing import Any

import numpy as np

from hyperheuristic.budget import Budget
from hyperheuristic.problem import Problem
from hyperheuristic.result import Result
from hyperheuristic.search import Search
from hyperheuristic.strategy import Strategy

_EVALUATIONS = 1500


class ContractError(AssertionError):
    """A component does not keep its contract."""


def check_runs(what: str, problem: Problem, instance: Any, **settings: Any) -> None:
    """A run ends without a fault, and its seed alone decides it."""
    strategy = Strategy(name="contract", **settings)
    search = Search(problem, instance, strategy, Budget(evaluations=_EVALUATIONS))
    where = f"{what}, in a {strategy.search} search on {problem.name}"
    try:
        first, _, again = search.run(1), search.run(2), search.run(1)
    except Exception as error:
        raise ContractError(f"{where}: {type(error).__name__}: {error}") from error
    if not _same(first, again):
        raise ContractError(
            f"{where}: the same seed gave two different runs. Draw only from the run's own random "
            "numbers, and keep no state from one run to the next."
        )


def _same(one: Result, other: Result) -> bool:
    return all(
        np.array_equal(getattr(one, name), getattr(other, name))
        for name in ("evaluations", "genes", "trace", "usage")
    )

"""The order of runs: ties within rounding, and misses after everything else.

A score is a value turned so that lower is better. A miss scores infinity, which is an order and
never a size: every test here sees ranks only.
"""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from studies.statistics.criteria import Criteria

Floats = NDArray[np.float64]

TOLERANCE = 1e-9


def natural_order(names: Iterable[str]) -> list[str]:
    """Distinct names sorted as people count: X2 before X10."""

    def key(name: str) -> tuple[str, str]:
        return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name

    return sorted(set(names), key=key)


def levels(values: Floats) -> Floats:
    """Dense ranks from 1, where values that differ by rounding alone share a rank."""
    distinct, position = np.unique(values, return_inverse=True)
    ranks, rank, anchor = [], 0, 0.0
    for value in distinct.tolist():
        # Measuring from a level's first value keeps a chain of near ties from merging far values.
        if rank == 0 or value - anchor > TOLERANCE * min(abs(value), abs(anchor)):
            rank, anchor = rank + 1, value
        ranks.append(rank)
    return np.array(ranks, dtype=np.float64)[position]


def score(runs: pd.DataFrame, criteria: Criteria) -> pd.DataFrame:
    """Add `miss`, `score`, and `level`, which orders the runs of one instance."""
    feasible = runs["feasible"].to_numpy()
    hit = runs["success"].fillna(False).to_numpy(bool) if criteria.is_effort else feasible
    value = criteria.measure_sign * runs[criteria.measure].to_numpy()
    within_tier = np.where(hit, value, criteria.objective_sign * runs["objective"].to_numpy())
    tier = np.where(hit, 0, np.where(feasible, 1, 2))
    level = np.zeros(len(runs))
    for rows in runs.groupby(["instance", tier]).indices.values():
        level[rows] = levels(within_tier[rows]) + tier[rows] * len(runs)
    return runs.assign(miss=~hit, score=np.where(hit, value, np.inf), level=level)


def quantile(ordered: Floats, share: float) -> Any:
    """The linear quantile down sorted scores. It is a miss if a run that it rests on is."""
    below, weight = divmod(share * (len(ordered) - 1), 1)
    low = ordered[int(below)]
    if not weight:
        return low
    high = ordered[int(below) + 1]
    return low + weight * (high - np.where(np.isinf(low), 0, low))


def differences(a: Floats, b: Floats, relative: bool) -> Floats:
    """a − b. A miss against a value is infinite; two misses, or a rounding error, are 0."""
    miss_a, miss_b = np.isinf(a), np.isinf(b)
    a, b = np.where(miss_a, 0, a), np.where(miss_b, 0, b)
    gap = np.where(abs(a - b) <= TOLERANCE * np.minimum(abs(a), abs(b)), 0, a - b)
    if relative:
        gap = np.divide(2 * gap, abs(a) + abs(b), out=np.zeros_like(gap), where=gap != 0)
    return np.select([miss_a & miss_b, miss_a, miss_b], [0, np.inf, -np.inf], gap)

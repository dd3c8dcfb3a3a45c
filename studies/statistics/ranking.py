"""All strategies over all instances: mean ranks, Friedman's test and Formula One points."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from studies.statistics.ordering import Floats, levels

FORMULA_ONE = (10, 8, 6, 5, 4, 3, 2, 1)


class Friedman(NamedTuple):
    """Friedman's chi-squared, and its p."""

    statistic: float
    p: float


def rank(medians: pd.DataFrame, summary: pd.DataFrame) -> pd.DataFrame:
    """Strategies, best first, over the instances of `medians`."""
    places = _places(medians)
    strategies = medians.columns
    cells = summary[summary["instance"].isin(medians.index)]
    with_gap = cells[cells["best_known"].fillna(0) != 0]
    table = pd.DataFrame(
        {
            "mean_rank": pd.DataFrame(places, columns=strategies).mean(),
            "formula_one": pd.DataFrame(map(_points, places), columns=strategies).sum(),
            "success_rate": cells.groupby("strategy")["success_rate"].mean(),
            "mean_gap": with_gap.groupby("strategy")["gap"].mean(skipna=False),
        },
        index=strategies,
        dtype=float,
    )
    table = table.round({"formula_one": 9}).rename_axis("strategy").reset_index()
    return table.sort_values(
        ["mean_rank", "formula_one"], ascending=[True, False], ignore_index=True
    )


def _places(medians: pd.DataFrame) -> Floats:
    """Ranks on each instance, where ties share the mean of their places."""
    ordered = np.array([levels(row) for row in medians.to_numpy()]).reshape(medians.shape)
    return stats.rankdata(ordered, axis=1) if len(medians) else ordered


def _points(places: Floats) -> Floats:
    prizes = np.array([*FORMULA_ONE, *[0] * len(places)][: len(places)], dtype=float)
    _, group, sizes = np.unique(places, return_inverse=True, return_counts=True)
    return (np.add.reduceat(prizes, np.cumsum(sizes) - sizes) / sizes)[group]


def friedman(medians: pd.DataFrame) -> Friedman | None:
    """Whether the strategies differ at all. It takes three strategies and two instances."""
    if len(medians.columns) < 3 or len(medians) < 2:
        return None
    places = _places(medians)
    if np.ptp(places.sum(axis=0)) == 0:
        return Friedman(0.0, 1.0)
    result = stats.friedmanchisquare(*places.T)
    return Friedman(float(result.statistic), float(result.pvalue))


def cliques(ranking: pd.DataFrame, pairs: pd.DataFrame) -> list[list[str]]:
    """The longest stretches of the ranking in which no pair was found to differ."""
    names = ranking["strategy"].tolist()
    decided = pairs[pairs["winner"].notna()]
    differing = {frozenset(pair) for pair in zip(decided["a"], decided["b"], strict=True)}
    found, end = [], 0
    for start in range(len(names)):
        reached = end = max(end, start + 1)
        while end < len(names) and not any(
            frozenset((name, names[end])) in differing for name in names[start:end]
        ):
            end += 1
        if end > reached:
            found.append(names[start:end])
    return found

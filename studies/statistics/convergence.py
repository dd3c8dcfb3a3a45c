"""Quartiles of the runs' best objectives so far, on a common grid of evaluations."""

import numpy as np
import pandas as pd

from studies.statistics.ordering import Floats, quantile

COLUMNS = ["instance", "strategy", "evaluations", "median", "q1", "q3"]


def median_curves(traces: pd.DataFrame, runs: pd.DataFrame, points: int = 100) -> pd.DataFrame:
    """A curve for each strategy × instance of `runs`, on a logarithmic grid.

    A run that has ended keeps its last value. Until it has a feasible solution it is a miss, and a
    quartile that rests on a miss is NaN.
    """
    traces = traces.sort_values("evaluations", kind="stable")
    when = traces["evaluations"].to_numpy(float)
    best = np.where(traces["feasible"], traces["objective"], np.inf)
    repetition = traces["repetition"].to_numpy()
    rows_of = traces.groupby(["instance", "strategy"]).indices
    ends = runs.groupby("instance")["evaluations"].max().to_dict()
    curves = []
    for instance, strategy in runs[["instance", "strategy"]].drop_duplicates().to_numpy():
        if (rows := rows_of.get((instance, strategy))) is None:
            continue
        start = max(1.0, when[rows].min())
        grid = np.unique(np.geomspace(start, max(start, ends[instance]), points).round())
        by_run = rows[np.argsort(repetition[rows], kind="stable")]
        each = np.split(by_run, np.flatnonzero(np.diff(repetition[by_run])) + 1)
        values = np.sort([_at(grid, when[own], best[own]) for own in each], axis=0)
        quartiles = [quantile(values, share) for share in (0.5, 0.25, 0.75)]
        curve = dict(zip(COLUMNS, [instance, strategy, grid.astype(int), *quartiles], strict=True))
        curves.append(pd.DataFrame(curve))
    if not curves:
        return pd.DataFrame(columns=COLUMNS)
    return pd.concat(curves, ignore_index=True).replace(np.inf, np.nan)


def _at(grid: Floats, when: Floats, best: Floats) -> Floats:
    return np.concatenate([[np.inf], best])[np.searchsorted(when, grid, side="right")]

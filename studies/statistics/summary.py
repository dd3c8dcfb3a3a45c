"""Each strategy on each instance: how often it succeeds, and its quartiles, effort and gap."""

import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from studies.statistics.criteria import Criteria
from studies.statistics.ordering import natural_order, quantile

COLUMNS = [
    *("problem", "instance", "strategy", "runs", "errors", "feasible", "misses"),
    *("successes", "success_rate", "success_low", "success_high"),
    *("median", "q1", "q3", "ert", "best_objective", "median_objective", "best_known", "gap"),
]


def summarise(
    scored: pd.DataFrame, runs: pd.DataFrame, criteria: Criteria, best_known: Mapping[str, float]
) -> pd.DataFrame:
    """A row for every strategy × instance. A value that is a miss, or unknown, is NaN."""
    cells = scored.groupby(["instance", "strategy"]).indices
    errors = runs[runs["error"]].groupby(["instance", "strategy"]).size().to_dict()
    problems = runs.groupby("instance")["problem"].first().to_dict()
    columns = {
        name: scored[name].to_numpy(float, na_value=np.nan)
        for name in ("score", "objective", "feasible", "success", "evaluations")
    }
    strategies = natural_order(runs["strategy"].unique())
    in_any_case = {name.casefold(): value for name, value in best_known.items()}
    rows = []
    for instance in sorted(natural_order(map(str, problems)), key=problems.__getitem__):
        best = best_known.get(instance, in_any_case.get(instance.casefold(), math.nan))
        for strategy in strategies:
            row = {"problem": problems[instance], "instance": instance, "strategy": strategy}
            row |= {"runs": 0, "errors": errors.get((instance, strategy), 0)}
            row |= {"feasible": 0, "misses": 0, "best_known": best}
            if (chosen := cells.get((instance, strategy))) is not None:
                cell = {name: values[chosen] for name, values in columns.items()}
                row |= _location(cell, criteria) | _success(cell)
            rows.append(row)
    summary = pd.DataFrame(rows, columns=COLUMNS).replace([np.inf, -np.inf], np.nan)
    excess = criteria.objective_sign * (summary["median_objective"] - summary["best_known"])
    summary["gap"] = 100 * excess / summary["best_known"].abs().replace(0, np.nan) + 0.0
    return summary.astype({"successes": "Int64"})


def _location(cell: dict[str, Any], criteria: Criteria) -> dict[str, float]:
    scores = np.sort(cell["score"])
    sign = criteria.objective_sign
    objectives = np.sort(np.where(cell["feasible"], sign * cell["objective"], np.inf))
    quartiles = [criteria.measure_sign * quantile(scores, share) for share in (0.25, 0.5, 0.75)]
    q1, median, q3 = quartiles[:: criteria.measure_sign]
    return {
        "runs": len(scores),
        "feasible": int(cell["feasible"].sum()),
        "misses": int(np.isinf(scores).sum()),
        "median": median,
        "q1": q1,
        "q3": q3,
        "best_objective": sign * objectives[0],
        "median_objective": sign * quantile(objectives, 0.5),
    }


def _success(cell: dict[str, Any]) -> dict[str, float]:
    if np.isnan(cell["success"]).any():
        return {}
    successes, runs = int(cell["success"].sum()), len(cell["success"])
    low, high = wilson_interval(successes, runs)
    return {
        "successes": successes,
        "success_rate": successes / runs,
        "success_low": low,
        "success_high": high,
        # ERT: all evaluations spent, failed runs included, for each success.
        "ert": math.fsum(cell["evaluations"]) / successes if successes else math.nan,
    }


@functools.lru_cache(maxsize=4096)
def wilson_interval(successes: int, runs: int) -> tuple[float, float]:
    """The 95% Wilson score interval of a success rate."""
    interval = stats.binomtest(successes, runs).proportion_ci(method="wilson")
    return float(interval.low), float(interval.high)


def median_scores(summary: pd.DataFrame, criteria: Criteria) -> pd.DataFrame:
    """Instances × strategies: the median score, on the instances that all strategies share."""
    ran = summary[summary["runs"] > 0]
    scores = ran.assign(score=(criteria.measure_sign * ran["median"]).fillna(np.inf))
    table = scores.pivot(index="instance", columns="strategy", values="score").dropna()
    return table.loc[natural_order(table.index), natural_order(table.columns)]

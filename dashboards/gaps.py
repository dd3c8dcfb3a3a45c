"""How far each strategy's median is from the best known value."""

import pandas as pd
from matplotlib.figure import Figure

from dashboards.heatmap import grid_of, heatmap
from dashboards.style import Palette


def gaps(summary: pd.DataFrame, strategies: list[str], palette: Palette) -> Figure:
    """`summary` has `instance`, `strategy` and `gap`, in percent."""
    grid = grid_of(summary, "instance", "gap", strategies, with_mean=True)
    # A few huge gaps would otherwise leave all the other cells the same shade.
    darkest = max(min(summary["gap"].max(), 4 * summary["gap"].quantile(0.75)), 1)
    return heatmap(grid, palette, "gap", _percent, (0, darkest), "Oranges")[0]


def _percent(gap: float) -> str:
    return f"{gap:.1f}%" if abs(gap) < 100 else f"{gap:.0f}%"

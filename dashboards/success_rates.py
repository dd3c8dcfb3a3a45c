"""How often each strategy reaches the target on each instance."""

import pandas as pd
from matplotlib.figure import Figure

from dashboards.heatmap import grid_of, heatmap
from dashboards.style import Palette


def success_rates(summary: pd.DataFrame, strategies: list[str], palette: Palette) -> Figure:
    """`summary` has `instance`, `strategy` and `success_rate`."""
    grid = grid_of(summary, "instance", "success_rate", strategies, with_mean=True)
    return heatmap(grid, palette, "success rate", _percent, (0, 1))[0]


def _percent(rate: float) -> str:
    """Rounding never turns a rate into 0% or 100%."""
    return f"{rate:.1%}" if 0 < min(rate, 1 - rate) < 0.01 else f"{rate:.0%}"

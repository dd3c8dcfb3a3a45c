"""How often each strategy reaches the target on each instance."""

import pandas as pd
from matplotlib.figure import Figure

from dashboards.heatmap import grid_of, heatmap
from dashboards.style import Palette


def success_rates(summary: pd.DataFrame, strategies: list[str], palette: Palette) -> Figure:
    """`summary` has `instance`, `strategy` and `success_rate`."""
    grid = grid_of(summary, "instance", "success_rate", strategies, with_mean=True)
    return heatmap(grid, palette, "success rate", "{:.0%}".format, (0, 1))[0]

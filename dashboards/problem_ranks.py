"""Mean ranks on each problem, and overall."""

import pandas as pd
from matplotlib.figure import Figure

from dashboards.heatmap import grid_of, heatmap
from dashboards.style import Palette


def problem_ranks(
    problems: pd.DataFrame, ranking: pd.DataFrame, strategies: list[str], palette: Palette
) -> Figure:
    """Both tables have `strategy` and `mean_rank`, and `problems` has `problem` too."""
    parts = (problems, ranking.assign(problem="overall"))
    grid = pd.concat(grid_of(part, "problem", "mean_rank", strategies) for part in parts)
    return heatmap(grid, palette, "mean rank", "{:.1f}".format, (1, len(ranking)), "Blues_r")[0]

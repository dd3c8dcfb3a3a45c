"""On how many instances each strategy beats each other one."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from dashboards.heatmap import heatmap
from dashboards.style import Palette

_FRAME = "#e69f00"


def pairwise_wins(
    instances: pd.DataFrame, pairs: pd.DataFrame, strategies: list[str], palette: Palette
) -> Figure:
    """Both tables have `a`, `b` and `winner`: `instances` for each instance, `pairs` overall."""
    wins = pd.DataFrame(0.0, index=strategies, columns=strategies)
    for (winner, loser), count in _wins(instances, strategies).value_counts().items():  # type: ignore[has-type,misc]
        wins.loc[winner, loser] = count
    for name in strategies:
        wins.loc[name, name] = float("nan")
    limits = (0, instances["instance"].nunique())
    figure, axes = heatmap(wins, palette, "instances won", "{:.0f}".format, limits)
    for winner, loser in _wins(pairs, strategies).to_numpy():
        corner = (strategies.index(loser) + 0.05, strategies.index(winner) + 0.09)
        axes.add_patch(Rectangle(corner, 0.9, 0.82, fill=False, edgecolor=_FRAME, linewidth=1.5))
    return figure


def _wins(table: pd.DataFrame, strategies: list[str]) -> pd.DataFrame:
    won = table[table["winner"].notna() & table["a"].isin(strategies) & table["b"].isin(strategies)]
    losers = won["a"].where(won["a"] != won["winner"], won["b"])
    return pd.DataFrame({"winner": won["winner"], "loser": losers})

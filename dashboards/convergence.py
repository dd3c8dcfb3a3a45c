"""The best objective so far against evaluations: the median of the runs, and its quartile band."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dashboards.panels import Layout, panels, say, scale
from dashboards.style import Palette

MOST_BANDS = 5


def convergence(
    curves: pd.DataFrame, instances: list[str], strategies: list[str], palette: Palette
) -> Figure:
    """`curves` has `instance`, `strategy`, `evaluations`, `median`, `q1` and `q3`."""
    layout = Layout(height=3.2 if len(instances) <= 2 else 1.5)
    axis_labels = ("evaluations", "best objective so far")
    figure, all_axes = panels(instances, layout, axis_labels, strategies, palette)
    drawn = curves[curves["median"].notna() & curves["strategy"].isin(strategies)]
    for instance, axes in zip(instances, all_axes, strict=True):
        own = drawn[drawn["instance"] == instance]
        if own.empty:
            say(axes, "no feasible median")
            axes.set_yticks([])
        else:
            _panel(axes, own, strategies, palette)
    return figure


def _panel(axes: Axes, curves: pd.DataFrame, strategies: list[str], palette: Palette) -> None:
    scale(axes, "x", curves["evaluations"].min(), curves["evaluations"].max(), logarithmic=True)
    scale(axes, "y", curves["q1"].min(), curves[["median", "q3"]].max().max(), logarithmic=True)
    top = axes.get_ylim()[1]
    for name, curve in curves.groupby("strategy"):
        strategy = str(name)
        place = strategies.index(strategy)
        x, median, q1 = (curve[column].to_numpy() for column in ("evaluations", "median", "q1"))
        if place < MOST_BANDS:
            q3 = curve["q3"].fillna(top).to_numpy()
            axes.fill_between(
                x, q1, q3, step="post", color=palette.colour(strategy), alpha=0.16, lw=0
            )
        style = palette.line(strategy) | {"marker": "o" if len(x) == 1 else ""}
        axes.step(x, median, where="post", zorder=3 - place / len(strategies), **style)

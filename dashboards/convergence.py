"""The best objective so far against evaluations: the median of the runs, and its quartile band."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dashboards.panels import curve_layout, panels, say, scale
from dashboards.style import Palette

MOST_BANDS = 5


def convergence(
    curves: pd.DataFrame, instances: list[str], strategies: list[str], palette: Palette
) -> Figure:
    """`curves` has `instance`, `strategy`, `evaluations`, `median`, `q1`, `q3` and `feasible`.

    A line is thin until more than half of its runs are feasible.
    """
    layout = curve_layout(len(instances), len(strategies))
    axis_labels = ("evaluations", "objective of the best solution")
    figure, all_axes = panels(instances, layout, axis_labels, strategies, palette)
    drawn = curves[curves["median"].notna() & curves["strategy"].isin(strategies)]
    for instance, axes in zip(instances, all_axes, strict=True):
        own = drawn[drawn["instance"] == instance]
        if own.empty:
            say(axes, "no trace")
            axes.set_yticks([])
        else:
            _panel(axes, own, strategies, palette)
    return figure


def _panel(axes: Axes, curves: pd.DataFrame, strategies: list[str], palette: Palette) -> None:
    scale(axes, "x", curves["evaluations"].min(), curves["evaluations"].max(), logarithmic=True)
    scale(axes, "y", curves["q1"].min(), curves[["median", "q3"]].max().max(), logarithmic=True)
    for strategy in reversed(strategies):  # so that the best is drawn on top
        curve = curves[curves["strategy"] == strategy]
        x, median = curve["evaluations"].to_numpy(), curve["median"].to_numpy()
        colour = palette.colour(strategy)
        if strategy in strategies[:MOST_BANDS]:
            band = curve["q1"].to_numpy(), curve["q3"].to_numpy()
            axes.fill_between(x, *band, color=colour, alpha=0.18, linewidth=0)
        feasible = curve["feasible"].to_numpy() > 0.5
        first = int(feasible.argmax()) if feasible.any() else len(x)
        axes.plot(x[: first + 1], median[: first + 1], **palette.line(strategy, width=0.8))
        axes.plot(x[first:], median[first:], **palette.line(strategy))
        if 0 < first < len(x) or len(x) == 1:
            ring = min(first, len(x) - 1)
            axes.plot(x[ring], median[ring], "o", color=colour, ms=4, mfc="white", zorder=3)

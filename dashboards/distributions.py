"""Every run's measure on each instance, over the quartiles that the tables give."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dashboards.panels import Layout, columns_for, name_rows, panels, say, scale
from dashboards.style import INK, MUTED, Palette, inches, label

_MOST_DOTS = 200


def distributions(
    runs: pd.DataFrame,
    summary: pd.DataFrame,
    strategies: list[str],
    palette: Palette,
    meaning: str,
    higher_is_better: bool = False,
) -> Figure:
    """`runs` has a `value` for each run that is no miss. `summary` has quartiles and `misses`."""
    instances = summary["instance"].unique().tolist()
    names = list(map(label, strategies))
    row = 0.24 if len(names) <= 8 else 0.14
    left = inches(names, 8) + 0.25
    layout = Layout(row * len(names) + 0.15, left, 0.45, 4 if left < 1.5 else 3)
    figure, all_axes = panels(instances, layout, (meaning, ""))
    figure_columns = columns_for(len(instances), layout)
    for index, (instance, axes) in enumerate(zip(instances, all_axes, strict=True)):
        cells = summary[summary["instance"] == instance].set_index("strategy").loc[strategies]
        own = runs[(runs["instance"] == instance) & runs["strategy"].isin(strategies)]
        axes.set_ylim(len(names) - 0.4, -0.6)
        axes.grid(False, axis="y")
        name_rows(axes, names if index % figure_columns == 0 else [])
        _count_misses(axes, cells["misses"].tolist())
        if own.empty:
            say(axes, "only misses")
            continue
        scale(axes, "x", own["value"].min(), own["value"].max(), logarithmic=True)
        _boxes(axes, cells, palette, 72 * row, higher_is_better)
        _dots(axes, own, strategies, palette)
    return figure


def _boxes(
    axes: Axes, cells: pd.DataFrame, palette: Palette, points: float, higher_is_better: bool
) -> None:
    """A box runs off the worse end of the axis when its quartile there is a miss."""
    worst = axes.get_xlim()[0 if higher_is_better else 1]
    rows = np.arange(len(cells))
    colours = [palette.colour(name) for name in cells.index]
    low, high = cells["q1"].fillna(worst), cells["q3"].fillna(worst)
    axes.hlines(rows, low, high, colours, linewidth=0.7 * points, alpha=0.3)
    axes.vlines(cells["median"], rows - 0.38, rows + 0.38, INK, linewidth=1.4, zorder=4)


def _dots(axes: Axes, runs: pd.DataFrame, strategies: list[str], palette: Palette) -> None:
    jitter = np.random.default_rng(0)
    for name, group in runs.groupby("strategy"):
        values = np.sort(group["value"].to_numpy())
        values = values[np.linspace(0, len(values) - 1, min(len(values), _MOST_DOTS)).astype(int)]
        y = strategies.index(str(name)) + jitter.uniform(-0.24, 0.24, len(values))
        axes.plot(values, y, "o", color=palette.colour(str(name)), ms=2.4, mew=0, alpha=0.85)


def _count_misses(axes: Axes, misses: list[int]) -> None:
    for row, count in enumerate(misses):
        if count:
            where = axes.get_yaxis_transform()
            axes.text(1.01, row, f"×{count}", transform=where, va="center", size=7, color=MUTED)

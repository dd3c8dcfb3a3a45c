"""Which heuristics each selector chose as its runs went on, and what each heuristic earned."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dashboards.panels import Layout, columns_for, name_rows, panels
from dashboards.style import PAPER, Palette, inches, label

_TENTHS = 10
_BAR_STARTS, _BAR_LENGTH = (10.5, 15.5), 4.5
_MOST_NUMBERED_ROWS = 300


def heuristic_usage(usage: pd.DataFrame, strategies: list[str], palette: Palette) -> Figure:
    """`usage` has one problem's `calls`, `improvements` and `new_bests` by heuristic and tenth."""
    used = usage[(usage["calls"] > 0) & usage["strategy"].isin(strategies)]
    heuristics = used.sort_values("kind", kind="stable")["heuristic"].unique().tolist()
    shown = [name for name in strategies if name in set(used["strategy"])]
    names = [label(name, 30) for name in heuristics]
    most_columns = 2 if len(shown) <= 4 else 3
    layout = Layout(0.155 * len(names) + 0.05, inches(names, 8) + 0.25, 0.2, most_columns)
    figure, all_axes = panels(shown, layout, ("", ""))
    numbered = len(shown) * len(names) <= _MOST_NUMBERED_ROWS
    for index, (strategy, axes) in enumerate(zip(shown, all_axes, strict=True)):
        own = used[used["strategy"] == strategy]
        darkest = _choices(axes, own, heuristics, palette.colour(strategy))
        _earnings(axes, own, heuristics, palette.colour(strategy), numbered)
        name_rows(axes, names if index % columns_for(len(shown), layout) == 0 else [])
        titles = [f"calls in a run (0–{darkest:.0%})", "improved", "new bests"]
        axes.set_xticks([_TENTHS / 2, *np.add(_BAR_STARTS, _BAR_LENGTH / 2)], titles, size=7)
        axes.set(xlim=(0, _BAR_STARTS[-1] + _BAR_LENGTH), ylim=(len(names) - 0.5, -0.5))
        axes.grid(False)
        sns.despine(ax=axes, left=True, bottom=True)
    return figure


def _choices(axes: Axes, usage: pd.DataFrame, heuristics: list[str], colour: str) -> float:
    """Shade each tenth's shares of the calls, and return the largest."""
    calls = usage.groupby(["heuristic", "tenth"])["calls"].sum().unstack(fill_value=0)
    calls = calls.reindex(columns=range(_TENTHS), fill_value=0)
    shares = (calls / calls.sum()).reindex(heuristics).to_numpy(float)
    shades = sns.blend_palette([PAPER, colour], as_cmap=True)
    edges = np.arange(_TENTHS + 1), np.arange(len(heuristics) + 1) - 0.5
    axes.pcolormesh(*edges, shares, cmap=shades, vmin=0, edgecolor="white", linewidth=0.4)
    return float(np.nanmax(shares))


def _earnings(
    axes: Axes, usage: pd.DataFrame, heuristics: list[str], colour: str, numbered: bool
) -> None:
    totals = usage.groupby("heuristic")[["calls", "improvements", "new_bests"]].sum()
    rows = [heuristics.index(name) for name in totals.index]
    improved = totals["improvements"] / totals["calls"]
    new_bests = totals["new_bests"] / max(1, totals["new_bests"].sum())
    for start, shares in zip(_BAR_STARTS, (improved, new_bests), strict=True):
        axes.hlines(rows, start, start + _BAR_LENGTH, PAPER, linewidth=9)
        axes.hlines(rows, start, start + _BAR_LENGTH * shares, colour, linewidth=9, alpha=0.55)
        for row, share in zip(rows, shares, strict=True) if numbered else ():
            text = f"{share:.1%}" if 0 < share < 0.095 else f"{share:.0%}"
            axes.text(
                start + _BAR_LENGTH - 0.1, row + 0.05, text, ha="right", va="center", size=6.5
            )

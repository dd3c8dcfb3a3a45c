"""Mean ranks on a line, with a bar under strategies that the tests could not tell apart."""

import itertools
import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dashboards.panels import canvas, place
from dashboards.style import INK, MUTED, Palette, inches, label

_LINE, _BAR_PITCH, _NAME_PITCH = 5.2, 0.11, 0.24
_LEAST_GAP = 0.05


def critical_difference(
    ranking: pd.DataFrame, cliques: list[list[str]], palette: Palette
) -> Figure:
    """`ranking` has `strategy` and `mean_rank`, best first. Each clique gets a bar."""
    ranks = dict(zip(ranking["strategy"], ranking["mean_rank"], strict=True))
    last = max(len(ranks), math.ceil(max(ranks.values())))
    names = [f"{label(name)}  ({rank:.2f})" for name, rank in ranks.items()]
    half = math.ceil(len(ranks) / 2)
    first_name = 0.3 + _BAR_PITCH * len(cliques)
    depth = first_name + _NAME_PITCH * (half - 0.4)
    left, right = inches(names[:half]) + 0.5, inches(names[half:]) + 0.5
    figure = canvas(left + _LINE + right, depth + 0.65)
    axes = place(figure, left, 0.55, _LINE, depth)
    _rank_line(axes, last, depth)
    reach = 0.04 * (last - 1)
    ranks = _parted(ranks, _LEAST_GAP * (last - 1) / _LINE)
    for index, (strategy, rank) in enumerate(ranks.items()):
        on_left = index < half
        y = first_name + _NAME_PITCH * (index if on_left else len(ranks) - 1 - index)
        end, outward = (1 - reach, -1) if on_left else (last + reach, 1)
        axes.plot([rank, rank, end], [0, y, y], clip_on=False, **palette.line(strategy))
        axes.plot(rank, 0, "o", color=palette.colour(strategy), clip_on=False, ms=5, zorder=4)
        side = "right" if on_left else "left"
        axes.text(end + outward * reach / 3, y, names[index], ha=side, va="center")
    for index, clique in enumerate(cliques):
        y = 0.18 + _BAR_PITCH * index
        members = [ranks[name] for name in clique]
        axes.plot(members, [y] * len(members), "o-", color=INK, lw=3, ms=4.5, clip_on=False)
    return figure


def _parted(ranks: dict[str, float], gap: float) -> dict[str, float]:
    """Move tied strategies a little apart, or a bar that ends on one would seem to take in both."""
    places = itertools.accumulate(ranks.values(), lambda before, rank: max(rank, before + gap))
    return dict(zip(ranks, places, strict=True))


def _rank_line(axes: Axes, last: int, depth: float) -> None:
    axes.set(xlim=(1, last), ylim=(depth, 0), yticks=[])
    axes.set_xticks(range(1, last + 1, math.ceil(last / 20)))
    axes.grid(False)
    axes.tick_params(top=True, labeltop=True, bottom=False, labelbottom=False, length=4)
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set(visible=True, color=INK)
    axes.set_title("mean rank (1 is best)", loc="center", pad=22, color=MUTED, weight="normal")

"""Small multiples. Laying them out in inches is several times faster than an automatic layout."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator

from dashboards.style import FONT_SIZE, MUTED, Palette, inches, label, tick

WIDTH = 10.0

_TITLE, _TICKS, _AXIS_LABEL, _LEGEND_ROW, _RIGHT = 0.28, 0.3, 0.25, 0.2, 0.35
_TITLE_LETTERS_PER_INCH = 11


@dataclass(frozen=True)
class Layout:
    """Inches: a panel's height, the room left of the first column, and that between columns."""

    height: float = 1.5
    left: float = 0.85
    between: float = 0.62
    most_columns: int = 4


def curve_layout(panels: int, lines: int) -> Layout:
    """Panels for curves: larger where they are few, or where each holds many lines."""
    if panels <= 2:
        return Layout(height=3.2)
    return Layout(height=2.0, most_columns=3) if lines > 8 else Layout()


def canvas(width: float, height: float) -> Figure:
    """A figure that pyplot does not know of, so that it needs no screen and is never leaked."""
    figure = Figure(figsize=(width, height))
    FigureCanvasAgg(figure)
    return figure


def place(figure: Figure, left: float, top: float, width: float, height: float) -> Axes:
    """Axes at a distance in inches from the figure's top left corner."""
    across, down = figure.get_size_inches()
    return figure.add_axes(
        (left / across, 1 - (top + height) / down, width / across, height / down)
    )


def columns_for(count: int, layout: Layout) -> int:
    """As few columns as give the fewest rows, so that the last row is well filled."""
    return math.ceil(count / math.ceil(count / layout.most_columns))


def panels(
    titles: Sequence[str],
    layout: Layout,
    axis_labels: tuple[str, str],
    legend: Sequence[str] = (),
    palette: Palette | None = None,
) -> tuple[Figure, list[Axes]]:
    """A titled panel for each title, under a legend of strategies, with shared axis labels."""
    columns = columns_for(len(titles), layout)
    names = [f" {label(name)}" for name in legend]  # Matplotlib hides names that start with "_"
    legend_columns = max(1, min(len(names), int((WIDTH - 0.4) / (inches(names) + 0.6))))
    top = 0.1 + _LEGEND_ROW * math.ceil(len(names) / legend_columns)
    width = (WIDTH - layout.left - _RIGHT - layout.between * (columns - 1)) / columns
    pitch = _TITLE + layout.height + _TICKS
    height = top + pitch * math.ceil(len(titles) / columns) + _AXIS_LABEL
    figure = canvas(WIDTH, height)
    all_axes = []
    for index, title in enumerate(titles):
        row, column = divmod(index, columns)
        left = layout.left + column * (width + layout.between)
        axes = place(figure, left, top + row * pitch + _TITLE, width, layout.height)
        axes.set_title(label(title, int(width * _TITLE_LETTERS_PER_INCH)))
        all_axes.append(axes)
    figure.supxlabel(axis_labels[0], y=0.08 / height, size=FONT_SIZE, color=MUTED)
    figure.supylabel(axis_labels[1], x=0.008, size=FONT_SIZE, color=MUTED)
    if palette:
        lines = [Line2D([], [], **palette.line(name, 2.2)) for name in legend]
        figure.legend(
            lines, names, loc="upper center", ncols=legend_columns, frameon=False, handlelength=2.6,
            handletextpad=0.3, columnspacing=1.4,
        )  # fmt: skip
    return figure, all_axes


def scale(axes: Axes, which: str, low: float, high: float, logarithmic: bool = False) -> None:
    """Fit the `x` or `y` axis to values from `low` to `high`, with a few plain ticks."""
    axis: Axis = getattr(axes, f"{which}axis")
    set_scale, set_limits = getattr(axes, f"set_{which}scale"), getattr(axes, f"set_{which}lim")
    if logarithmic and low > 0 and high >= 12 * low:
        set_scale("log")
        set_limits(low / (high / low) ** 0.04, high * (high / low) ** 0.04)
        axis.set_major_locator(FixedLocator(_round_values(low, high)))
    elif logarithmic and low == 0 and high >= 50:
        set_scale("symlog", linthresh=1, linscale=0.5)
        set_limits(-0.25, high * 1.4)
        axis.set_major_locator(FixedLocator([0, *_round_values(1, high)]))
    else:
        margin = max(0.05 * (high - low), 1e-5 * abs(high)) if high > low else 0.05 * abs(high) or 1
        set_limits(low - margin, high + margin)
        long_labels = which == "x" and high - low < 0.1 * abs(high)
        axis.set_major_locator(MaxNLocator(3 if long_labels else 4, steps=[1, 2, 5, 10]))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(tick))


def _round_values(low: float, high: float) -> list[float]:
    """At most five powers of ten, with their triples where the powers are few."""
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    multiples = (1, 3) if high < 150 * low else (1,)
    values = [
        m * 10.0**power for power in powers for m in multiples if low <= m * 10.0**power <= high
    ]
    return values[:: max(1, math.ceil(len(values) / 5))]


def name_rows(axes: Axes, names: Sequence[str]) -> None:
    """Label the rows 0, 1, … of a panel."""
    axes.set_yticks(range(len(names)), names)


def say(axes: Axes, message: str) -> None:
    """Say why a panel is empty."""
    axes.text(0.5, 0.5, message, transform=axes.transAxes, ha="center", va="center", color=MUTED)
    axes.set_xticks([])


def headline(figure: Figure, title: str) -> None:
    """A title in the top left corner."""
    across, down = figure.get_size_inches()
    text = label(title, int(across * (_TITLE_LETTERS_PER_INCH + 1)))
    figure.text(0.15 / across, 1 - 0.27 / down, text, weight="bold", size=9)

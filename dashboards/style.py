"""The look that all figures share: theme, colours, labels and rendering."""

import contextlib
import io
import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import matplotlib as mpl
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

INK, MUTED, RULE, PAPER = "#1f2933", "#66727f", "#d9dee4", "#f4f6f8"
FONT_SIZE = 8.5
DPI = 150

# Okabe and Ito's palette, then colours from Paul Tol's schemes. Nobody can tell twenty colours
# apart, so each further seven strategies also get a dash pattern of their own.
COLOURS = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#222222"),
    *("#332288", "#999933", "#44aa99", "#882255", "#ee8866", "#88ccee", "#777777"),
    *("#aa4499", "#ddcc77", "#117733", "#cc6677", "#663333", "#6699cc", "#bbbbbb"),
)
_DASHES = ("solid", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)))
_COLOURS_PER_DASH = 7

_THEME: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": FONT_SIZE,
    "text.color": INK,
    "text.parse_math": False,  # a name such as $\frac$ is text
    "axes.edgecolor": RULE,
    "axes.labelcolor": MUTED,
    "axes.titley": 1.0,
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e9ecef",
    "grid.linewidth": 0.6,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.fonttype": "none",
    "svg.hashsalt": "hyperheuristic",
}
_UNDATED: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


class Palette:
    """One colour and one dash pattern for each strategy, the same in every figure."""

    def __init__(self, strategies: Iterable[str]) -> None:
        self._numbers = {name: number for number, name in enumerate(strategies)}

    def colour(self, strategy: str) -> str:
        return COLOURS[self._numbers[strategy] % len(COLOURS)]

    def line(self, strategy: str, width: float = 1.4) -> dict[str, Any]:
        """Keywords for a strategy's line."""
        dash = _DASHES[self._numbers[strategy] // _COLOURS_PER_DASH % len(_DASHES)]
        return {"color": self.colour(strategy), "linestyle": dash, "linewidth": width}


@contextlib.contextmanager
def theme() -> Iterator[None]:
    """Draw and render inside this. It ignores the user's settings, and leaves them as they were."""
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(sns.axes_style("whitegrid") | _THEME)
        warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not")
        yield


def render(figure: Figure, format: str) -> bytes:
    """A figure as a file's bytes, which are the same for the same figure."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=format, dpi=DPI, metadata=_UNDATED.get(format))
    return buffer.getvalue()


def label(name: object, longest: int = 44) -> str:
    """A name on one line. A long one loses its middle, as names tend to differ at their ends."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(name))
    if len(text) <= longest:
        return text
    return f"{text[: longest // 3]}…{text[-(longest - longest // 3 - 1) :]}"


def inches(labels: Sequence[str], size: float = FONT_SIZE) -> float:
    """The width of the widest label."""
    font = FontProperties(size=size)
    widths = (text_to_path.get_text_width_height_descent(text, font, False)[0] for text in labels)
    return 1.04 * max(widths, default=0) / 72


def tick(value: float, _position: object = None) -> str:
    """A number for an axis: 0.25, 6240, 20k, 1.5M."""
    if 1e4 <= abs(value) < 1e15 or value == 1000:
        power = int(math.log10(abs(value))) // 3
        return f"{value / 1000**power:.6g}{' kMGT'[power]}"
    return f"{round(value, 12) + 0.0:.6g}"

"""Draw a solution from its picture: the plain data that a problem gives for it."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from dashboards.formats import format_of
from dashboards.roster import roster
from dashboards.routes import routes
from dashboards.schedule import schedule
from dashboards.style import render, theme

KINDS: dict[str, Callable[[Mapping[str, Any]], Figure]] = {
    "roster": roster,
    "routes": routes,
    "schedule": schedule,
}


def draw_picture(picture: Mapping[str, Any]) -> Figure:
    """The figure for a picture. A plug-in's malformed picture is a ValueError."""
    kind = picture.get("kind")
    if kind not in KINDS:
        raise ValueError(f"a picture's kind must be one of {', '.join(KINDS)}, not {kind!r}.")
    try:
        return KINDS[kind](picture)
    except (LookupError, TypeError, ValueError, ZeroDivisionError) as error:
        raise ValueError(f"this {kind} picture cannot be drawn: {error!r}.") from error


def save_picture(picture: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    """Save a picture as PNG, PDF or SVG, as the suffix says, making the folders on the way."""
    format = format_of(path)
    with theme():
        data = render(draw_picture(picture), format)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(data)

"""The file formats of figures. This module is light, so a command can check a name first."""

import os
from pathlib import Path

FORMATS = ("png", "pdf", "svg")


def format_of(path: str | os.PathLike[str]) -> str:
    """The format that a file's suffix names."""
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in FORMATS:
        raise ValueError("a figure's name must end in .png, .pdf or .svg.")
    return format

"""The layout that TSPLIB's instances and tours share: keywords with values, then sections."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from hyperheuristic.errors import InputError, unknown
from hyperheuristic.inputs.text import integer

_KEYWORDS = (
    *("NAME", "TYPE", "COMMENT", "DIMENSION", "CAPACITY", "EDGE_WEIGHT_TYPE"),
    *("EDGE_WEIGHT_FORMAT", "EDGE_DATA_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
)
_FREE_TEXT = ("NAME", "COMMENT")
_SECTIONS = (
    *("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", "TOUR_SECTION"),
    *("FIXED_EDGES_SECTION", "EDGE_DATA_SECTION", "DEPOT_SECTION", "DEMAND_SECTION"),
)
_KEYWORD_LINE = re.compile(r"([A-Za-z_]+)\s*:?\s*(.*)")

Line = tuple[int, list[str]]  # Its number and its words.


@dataclass
class Document:
    file: str | Path
    values: dict[str, str] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)  # Where each keyword and section stands.

    def error(self, keyword: str, cause: str) -> InputError:
        return InputError(cause, self.file, self.place(keyword))

    def place(self, keyword: str) -> str | None:
        return f"line {self.lines[keyword]}" if keyword in self.lines else None

    def word(self, keyword: str, default: str | None = None) -> str:
        """The first word of a value, in upper case. Some files put a remark after it."""
        words = self.values.get(keyword, "").upper().split() or [default or ""]
        if not words[0]:
            raise self.error(keyword, f"{keyword} is missing.")
        return words[0]

    def dimension(self) -> int:
        self.word("DIMENSION")
        return integer(self.values["DIMENSION"], self.file, self.place("DIMENSION"), "DIMENSION")

    def section(self, name: str) -> list[Line]:
        if name not in self.sections:
            raise self.error(name, f"{name} is missing.")
        return self.sections[name]


def parse(text: str, file: str | Path, first_section: str | None = None) -> Document:
    """Numbers before any section's name are an error, or else belong to `first_section`."""
    document, section, ended = Document(file), first_section, False
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.strip()
        if not line or line.startswith("#"):
            continue
        if line.upper() == "EOF":
            ended = True
        elif ended:
            raise InputError("more follows EOF.", file, f"line {number}")
        elif match := _KEYWORD_LINE.fullmatch(line):
            section = _add_keyword(document, match[1].upper(), match[2], number) or first_section
        elif section:
            document.sections.setdefault(section, []).append((number, line.split()))
        else:
            cause = "numbers stand before any section. Is NODE_COORD_SECTION missing?"
            raise InputError(cause, file, f"line {number}")
    return document


def _add_keyword(document: Document, keyword: str, rest: str, number: int) -> str | None:
    """Gives the name of the section that the keyword opens, if it does."""
    place = f"line {number}"
    if keyword not in _KEYWORDS + _SECTIONS:
        raise InputError(
            unknown("keyword", keyword[:40], _KEYWORDS + _SECTIONS), document.file, place
        )
    if keyword in document.lines and keyword not in _FREE_TEXT:
        cause = f"{keyword} was already given on {document.place(keyword)}."
        raise InputError(cause, document.file, place)
    document.lines[keyword] = number
    if keyword in _KEYWORDS:
        document.values[keyword] = rest
        return None
    document.sections.setdefault(keyword, []).extend([(number, rest.split())] if rest else [])
    return keyword

"""CSV tables: read as spreadsheets save them, and written so that spreadsheets run nothing."""

import csv
import difflib
import io
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from hyperheuristic.errors import InputError
from hyperheuristic.inputs.limits import MAX_TABLE_ROWS, require_at_most
from hyperheuristic.inputs.text import EITHER_MARK, FilePath, decimal_mark, number, read_text

_DELIMITERS = ",;\t|"
_TITLE_LINES = 50
_END = "\x03"  # No text holds this: `read_text` refuses it.
_SEP_LINE = re.compile(r'\s*"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?([eE][+-]?\d+)?", re.ASCII)
_NEEDS_QUOTES = re.compile(r'[",;\t|\n\r]')
_NUMBER_LIKE = re.compile(r"[+-]?[\d.,]*\d([eE][+-]?\d+)?")

# An apostrophe keeps a spreadsheet from running a formula, and a reader from trimming a space.
# Text that already has apostrophes there gets one more, so that taking one off always restores it.
_RISKY_START = re.compile(r"'*[=+\-@\s]")
_RISKY_END = re.compile(r"\s'*\Z")


class Row(NamedTuple):
    """The cells of one row, as many as the header has, and the line on which it starts."""

    line: int
    cells: list[str]


@dataclass
class Table:
    """A table's text. `header` is in lower case, and `titles` is the header as it was written."""

    file: FilePath
    header: list[str]
    titles: list[str]
    rows: list[Row]
    delimiter: str = ","
    _marks: dict[str, str | None] = field(default_factory=dict, repr=False)

    def text(self, row: Row, column: str) -> str:
        """One cell. A column that the table lacks is empty."""
        return row.cells[self.header.index(column)] if column in self.header else ""

    def column(self, column: str) -> list[str]:
        """All the cells of a column."""
        index = self.header.index(column)
        return [row.cells[index] for row in self.rows]

    def place(self, row: Row, column: str) -> str:
        """Where a cell is, for a message."""
        return f"row {row.line}, column {column}"

    def number(self, row: Row, column: str) -> float:
        """A cell as a finite number. The rest of its column settles what `1,234` means."""
        cell = self.text(row, column)
        if len(cell) < 16 and cell.isascii() and cell.isdigit():
            return float(cell)
        if column not in self._marks:
            self._marks[column] = self._decimal_mark(column)
        return number(cell, self.file, self.place(row, column), "the value", self._marks[column])

    def _decimal_mark(self, column: str) -> str | None:
        cells = set(self.column(column)) if column in self.header else set()
        proven = {decimal_mark(cell) for cell in cells if _NUMBER_LIKE.fullmatch(cell[:40])}
        proven.discard(None)
        if proven:
            return proven.pop() if len(proven) == 1 else None
        # Spreadsheets part cells with semicolons where the comma is the decimal mark.
        if self.delimiter != ";":
            return None
        with_point = ["." in cell for cell in cells if cell]
        if not any(with_point):
            return ","
        return "." if all(with_point) else EITHER_MARK


def read_table(path: FilePath, required: Sequence[str] = ()) -> Table:
    """Read a CSV file whose header has the `required` columns, given in lower case."""
    return parse_table(read_text(path), path, required)


def parse_table(text: str, file: FilePath, required: Sequence[str] = ()) -> Table:
    """Parse text that `read_text` gave, as `read_table` does."""
    require_at_most(text.count("\n"), MAX_TABLE_ROWS, "rows", file)
    lines = io.StringIO(text)
    start, delimiter = _find_header(list(itertools.islice(lines, _TITLE_LINES)), file, required)
    lines.seek(0)
    records = _records(itertools.islice(lines, start, None), start, delimiter, file)
    titles = next(records, Row(0, [])).cells
    header = [title.lower() for title in titles]
    check_header(header, required, file, f"row {start + 1}")
    rows = [_fit(row, len(header), file) for row in records if row.cells != titles]
    return Table(file, header, titles, rows, delimiter)


def _find_header(lines: list[str], file: FilePath, required: Sequence[str]) -> tuple[int, str]:
    """The first line, and the delimiter, that show the most of the required columns."""
    declared = _SEP_LINE.fullmatch(lines[0].rstrip("\n")) if lines else None
    delimiters = declared[1] if declared and declared[1] not in '"\\' else _DELIMITERS
    best, found = (0, 0), None
    for index in range(1 if declared else 0, len(lines)):
        for delimiter in delimiters:
            line = lines[index][:100_000]
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            names = {cell.strip().lower() for cell in cells} - {""}
            matches = len(names.intersection(required))
            filled = sum(bool(cell.strip(_DELIMITERS + " \n")) for cell in cells)
            # Without a required name to go by, the header is the first of the widest lines.
            score = (matches, 0 if matches else filled)
            if score > best:
                best, found = score, (index, delimiter)
    if found is None:
        raise InputError("the file is empty.", file)
    return found


def _records(lines: Iterable[str], skipped: int, delimiter: str, file: FilePath) -> Iterator[Row]:
    reader = csv.reader(itertools.chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True)
    line = skipped + 1
    try:
        for record in reader:
            cells = list(map(str.strip, record))
            if joined := "".join(cells):
                # Only a quotation that is never closed reaches the end marker.
                if _END in joined:
                    if joined == _END:
                        return
                    raise csv.Error("a cell runs on to the end of the file")
                yield Row(line, list(map(_unguard, cells)) if "'" in joined else cells)
            line = skipped + reader.line_num + 1
    except csv.Error as error:
        cause = f"{error}. Is a closing quotation mark missing?"
        raise InputError(cause, file, f"row {line}") from None


def check_header(
    header: list[str], required: Sequence[str], file: FilePath, place: str | None = None
) -> None:
    """Refuse a header that repeats a column, or lacks a required one."""
    seen: set[str] = set()
    for name in filter(None, header):
        if name in seen:
            raise InputError(f"the column {name!r} appears twice.", file, place)
        seen.add(name)
    for name in required:
        if name not in seen:
            others = [other[:60] for other in header[:200] if other not in required]
            close = difflib.get_close_matches(name, others, n=1)
            hint = f" Is {close[0]!r} meant to be it?" if close else ""
            cause = f"the column {name!r} is missing.{hint} Needed: {', '.join(required)}."
            raise InputError(cause, file, place)


def _fit(row: Row, width: int, file: FilePath) -> Row:
    cells = row.cells
    if len(cells) > width:
        if any(cells[width:]):
            cause = (
                f"{len(cells)} cells, but the header has {width}. "
                "Put a decimal comma, or a name with a comma, in quotation marks."
            )
            raise InputError(cause, file, f"row {row.line}")
        del cells[width:]
    cells.extend([""] * (width - len(cells)))
    return row


def format_table(header: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    """CSV in which text stays text in a spreadsheet. None and NaN are empty cells."""
    return "".join(",".join(map(_cell, row)) + "\n" for row in itertools.chain([header], rows))


def _cell(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if not isinstance(value, str):
        return str(value).lower() if isinstance(value, bool) else str(value)
    text = value
    if _RISKY_START.match(value) and not _NEGATIVE_NUMBER.fullmatch(value):
        text = "'" + text
    if _RISKY_END.search(value):
        text += "'"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _unguard(cell: str) -> str:
    if cell.startswith("'") and _RISKY_START.match(cell):
        cell = cell[1:]
    if cell.endswith("'") and _RISKY_END.search(cell):
        cell = cell[:-1]
    return cell

"""Solomon's format for instances with time windows, which Gehring and Homberger's share."""

import re
from typing import Any

from vrplib.parse import parse_solomon

from hyperheuristic.errors import InputError
from hyperheuristic.inputs.limits import require_at_most
from hyperheuristic.problem import Source
from problems.vrp.instance import MAX_CUSTOMERS, Instance
from problems.vrp.lines import Line, lines_of

_COLUMNS = ("customer number", "x", "y", "demand", "ready time", "due date", "service time")
_TITLES = "CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME"
_HEADER = ("VEHICLE", "NUMBER CAPACITY", None, "CUSTOMER", _TITLES)
_SIGN = re.compile(r"(?im)^[^\S\n]*(VEHICLE[^\S\n]*$|NUMBER\s+CAPACITY|CUST\s*NO\b)")


def is_solomon(source: Source) -> bool:
    return bool(_SIGN.search(source.text[:20_000]))


def format_solomon(name: str, vehicles: int, capacity: int, rows: list[list[int]]) -> str:
    table = "".join("".join(f" {value:8}" for value in row) + "\n" for row in rows)
    fleet = f"VEHICLE\nNUMBER     CAPACITY\n{vehicles:6} {capacity:12}"
    return f"{name}\n\n{fleet}\n\nCUSTOMER\n{_TITLES}\n\n{table}"


def read_solomon(source: Source) -> Instance:
    fleet, table = _split(lines_of(source), source.file)
    words = fleet.words(("vehicles", "capacity"))
    vehicles = fleet.count(words[0], "the number of vehicles")
    capacity = fleet.count(words[1], "the capacity")
    require_at_most(len(table) - 1, MAX_CUSTOMERS, "customers", source.file)
    rows = [_row(line, node) for node, line in enumerate(table)]
    _refuse_cut_number(source, table[-1], [row[-1] for row in rows[1:]])
    clean = format_solomon("clean", vehicles, capacity, rows)
    data: dict[str, Any] = parse_solomon(clean, compute_edge_weights=False)
    return Instance(
        capacity=data["capacity"],
        vehicles=data["vehicles"],
        demand=data["demand"],
        windows=data["time_window"].astype(float),
        service=data["service_time"].astype(float),
        points=data["node_coord"].astype(float),
        matrix=None,
        rounding="tenths",
        places=tuple(f"{line.place} (customer {node})" for node, line in enumerate(table)),
    )


def _split(lines: list[Line], file: str) -> tuple[Line, list[Line]]:
    """The line that describes the fleet, and the lines of the depot and the customers."""
    if lines[0].text.upper() != _HEADER[0]:
        lines = lines[1:]  # The instance's name.
    for line, expected in zip(lines, _HEADER, strict=False):
        if expected and _letters(line.text) != _letters(expected):
            raise line.error(f"Solomon's format has {expected!r} here, not {line.text[:80]!r}.")
    if len(lines) < len(_HEADER) + 2:
        raise InputError("the file ends before its first customer. Is it cut short?", file)
    return lines[_HEADER.index(None)], lines[len(_HEADER) :]


def _letters(text: str) -> str:
    return re.sub(r"\W", "", text).upper()


def _row(line: Line, node: int) -> list[int]:
    row = [
        int(line.value(word, f"in Solomon's format, the {column}", whole=True))
        for word, column in zip(line.words(_COLUMNS), _COLUMNS, strict=True)
    ]
    if row[0] != node:
        raise line.error(f"rows count up from 0, the depot, so this must be {node}, not {row[0]}.")
    return row


def _refuse_cut_number(source: Source, last: Line, service: list[int]) -> None:
    """The format states no size. A cut shows only in a short row, or in a short last number."""
    *others, own = map(str, service)
    uniform = len(others) > 1 and len(set(others)) == 1
    if uniform and source.text.endswith(own) and others[0] != own and others[0].startswith(own):
        raise last.error(
            f"the file seems cut short: it stops at the service time {own}, and all others are "
            f"{others[0]}. If {own} is meant, end the line with a line break."
        )

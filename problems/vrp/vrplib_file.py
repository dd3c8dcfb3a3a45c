"""The VRPLIB format, TSPLIB's extension to vehicles, with or without time windows."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from vrplib.parse import parse_vrplib

from hyperheuristic.errors import InputError, unknown
from hyperheuristic.inputs.limits import require_at_most
from hyperheuristic.problem import Source
from problems.vrp.instance import DEPOT, MAX_CUSTOMERS, Instance
from problems.vrp.lines import Line, lines_of

_MAX_EXPLICIT_NODES = 2_001
_TYPES = ("CVRP", "VRP", "VRPTW", "CVRPTW")
_ROUNDINGS = {"EUC_2D": "nearest", "CEIL_2D": "up", "FLOOR_2D": "down", "EXPLICIT": "none"}
_NODE_SECTIONS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "TIME_WINDOW_SECTION": ("ready time", "due time"),
    "SERVICE_TIME_SECTION": ("service time",),
}
_KEYS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *("EDGE_WEIGHT_SECTION", "DEPOT_SECTION", *_NODE_SECTIONS, "EOF"),
)
_VARIANTS = {
    r"DISTANCE|.*MAX_DISTANCE.*": "a limit on a route's distance",
    r".*DURATION.*": "a limit on a route's duration",
    r"BACKHAUL.*|LINEHAUL.*|PICKUP.*": "pickups or backhauls",
    r"PRIZE.*": "optional customers with prizes",
    r"RELEASE_TIME.*": "release times",
    r".*RELOAD.*": "several trips a vehicle",
    r"CAPACITY_SECTION|VEHICLES_.*": "vehicles that differ",
}
_KEYWORD = re.compile(r"([A-Za-z]\w*)\s*(?::\s*|\s+|$)(.*)", re.DOTALL)
_SIGN = re.compile(r"(?im)^[^\S\n]*(TYPE\s*:?\s*\w*VRP|CAPACITY\s*:|(DEMAND|DEPOT)_SECTION)")


@dataclass
class _Entry:
    """A key and its value, or a section and its rows."""

    line: Line
    value: str
    rows: list[Line] = field(default_factory=list)


class _Entries(dict[str, _Entry]):
    file: str

    def __missing__(self, key: str) -> _Entry:
        raise InputError(f"{key} is missing.", self.file)

    def count(self, key: str) -> int:
        return self[key].line.count(self[key].value, key)

    def choice(self, key: str, supported: tuple[str, ...]) -> str:
        value = self[key].value.upper()
        if value not in supported:
            cause = f"{key} {value[:40]!r} is not supported, only {', '.join(supported)}."
            raise self[key].line.error(cause)
        return value


def is_vrplib(source: Source) -> bool:
    return bool(_SIGN.search(source.text[:20_000]))


def read_vrplib(source: Source) -> Instance:
    entries = _group(source)
    nodes = entries.count("DIMENSION")
    if nodes == 1:
        raise entries["DIMENSION"].line.error("there is a depot, and no customer.")
    require_at_most(nodes - 1, MAX_CUSTOMERS, "customers", source.file, "DIMENSION")
    weights = entries.choice("EDGE_WEIGHT_TYPE", tuple(_ROUNDINGS))
    _require_one_depot(entries)
    data: dict[str, Any] = parse_vrplib(_clean(entries, nodes), compute_edge_weights=False)
    timed = "time_window" in data
    return Instance(
        capacity=entries.count("CAPACITY"),
        vehicles=entries.count("VEHICLES") if "VEHICLES" in entries else None,
        demand=data["demand"],
        windows=data.get("time_window"),
        service=data.get("service_time", _common_service(entries, nodes)),
        points=data.get("node_coord", data.get("display_data")),
        matrix=_symmetric(data["edge_weight"], entries) if weights == "EXPLICIT" else None,
        rounding="tenths" if timed and weights == "EUC_2D" else _ROUNDINGS[weights],
        places=tuple(f"node {node + 1}" for node in range(nodes)),
    )


def _group(source: Source) -> _Entries:
    entries, section = _Entries(), None
    entries.file = source.file
    for line in lines_of(source):
        if "EOF" in entries:
            raise line.error("the file goes on after EOF.")
        keyword = _KEYWORD.fullmatch(line.text)
        if keyword is None or (section and len(keyword[1]) < 3):
            if section is None:
                raise line.error(
                    f"VRPLIB has 'KEY : value' or a section here, not {line.text[:40]!r}, "
                    "and the file has no header of Solomon's format either."
                )
            section.rows.append(line)
            continue
        key = _known_key(keyword[1].upper(), line)
        if key in entries and key != "COMMENT":
            raise line.error(f"{key} is given twice, first on {entries[key].line.place}.")
        entries[key] = _Entry(line, keyword[2])
        section = entries[key] if key.endswith("_SECTION") else None
        if section and section.value:
            section.rows.append(Line(line.file, line.place, section.value))
        if key == "TYPE":
            entries.choice(key, _TYPES)
    if not entries:
        raise InputError("the file is empty.", source.file)
    closed = section and section is entries.get("DEPOT_SECTION") and "-1" in _words(section)
    if not closed and "EOF" not in entries:
        raise InputError("the file does not end in EOF. Is it cut short?", source.file)
    return entries


def _known_key(key: str, line: Line) -> str:
    if key in _KEYS:
        return key
    for pattern, variant in _VARIANTS.items():
        if re.fullmatch(pattern, key[:80]):
            raise line.error(f"{key[:80]} asks for {variant}, a variant that is not supported.")
    raise line.error(unknown("key", key[:80], _KEYS))


def _words(section: _Entry) -> list[str]:
    return [word for row in section.rows for word in row.text.split()]


def _require_one_depot(entries: _Entries) -> None:
    if section := entries.get("DEPOT_SECTION"):
        listed = [section.line.value(word, "a depot", whole=True) for word in _words(section)]
        depots = [depot for depot in listed if depot != -1]
        if len(depots) > 1:
            raise section.line.error(f"several depots ({len(depots)}) are not supported.")
        if depots != [1]:
            raise section.line.error("the depot must be node 1, as solution files take it to be.")


def _clean(entries: _Entries, nodes: int) -> str:
    """The sections, vetted and in the order of their nodes."""
    explicit = entries["EDGE_WEIGHT_TYPE"].value.upper() == "EXPLICIT"
    needed = {"DEMAND_SECTION"} if explicit else {"DEMAND_SECTION", "NODE_COORD_SECTION"}
    if "TYPE" in entries and entries["TYPE"].value.upper().endswith("TW"):
        needed.add("TIME_WINDOW_SECTION")
    if not explicit and "EDGE_WEIGHT_SECTION" in entries:
        raise entries["EDGE_WEIGHT_SECTION"].line.error("this needs EDGE_WEIGHT_TYPE : EXPLICIT.")
    lines = _matrix_lines(entries, nodes) if explicit else []
    for name in _NODE_SECTIONS:
        if name in entries or name in needed:
            lines += [name, *_node_lines(name, entries[name], nodes)]
    return "\n".join(lines)


def _node_lines(name: str, section: _Entry, nodes: int) -> list[str]:
    columns, rows = _NODE_SECTIONS[name], {}
    for line in section.rows:
        first, *words = line.words(("node", *columns))
        node = line.count(first, "the node")
        if node > nodes:
            raise line.error(f"there is no node {node}: DIMENSION is {nodes}.")
        if node in rows:
            raise line.error(f"node {node} is in {name} twice.")
        rows[node] = " ".join(
            repr(line.value(word, f"the {column}", whole=column == "demand"))
            for word, column in zip(words, columns, strict=True)
        )
    if missing := set(range(1, nodes + 1)) - set(rows):
        cause = f"{name} has {len(rows)} of the {nodes} nodes: node {min(missing)} is missing."
        raise section.line.error(cause)
    return [f"{node} {rows[node]}" for node in sorted(rows)]


def _matrix_lines(entries: _Entries, nodes: int) -> list[str]:
    require_at_most(nodes, _MAX_EXPLICIT_NODES, "nodes for a matrix", entries.file, "DIMENSION")
    layout = entries.choice("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", "LOWER_ROW"))
    section = entries["EDGE_WEIGHT_SECTION"]
    size = nodes**2 if layout == "FULL_MATRIX" else nodes * (nodes - 1) // 2
    if (found := len(_words(section))) != size:
        raise section.line.error(f"a {layout} of {nodes} nodes has {size} distances, not {found}.")
    words: list[str] = []
    for line in section.rows:
        values = [line.value(word, "a distance") for word in line.text.split()]
        if min(values) < 0:
            raise line.error(f"the distance {min(values):g} is negative.")
        words += map(repr, values)
    rows = (" ".join(words[start : start + nodes]) for start in range(0, size, nodes))
    header = ["EDGE_WEIGHT_TYPE : EXPLICIT", f"EDGE_WEIGHT_FORMAT : {layout}"]
    return [*header, "EDGE_WEIGHT_SECTION", *rows]


def _symmetric(matrix: Any, entries: _Entries) -> Any:
    for one, other in np.argwhere(matrix != matrix.T)[:1]:
        raise entries["EDGE_WEIGHT_SECTION"].line.error(
            f"asymmetric distances are not supported: from node {one + 1} to {other + 1} is "
            f"{matrix[one, other]:g}, and back is {matrix[other, one]:g}."
        )
    np.fill_diagonal(matrix, 0)  # Some files put a large number there.
    return matrix


def _common_service(entries: _Entries, nodes: int) -> Any:
    service = np.zeros(nodes)
    if entry := entries.get("SERVICE_TIME"):
        if "SERVICE_TIME_SECTION" in entries:
            raise entry.line.error("give SERVICE_TIME or SERVICE_TIME_SECTION, not both.")
        service[DEPOT + 1 :] = entry.line.value(entry.value, "SERVICE_TIME")
    return service

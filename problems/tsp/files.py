"""TSPLIB instances and tours (Reinelt 1991)."""

import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hyperheuristic.errors import InputError, unknown
from hyperheuristic.inputs.limits import require_at_most
from hyperheuristic.inputs.text import decimal_mark, integer, number, read_text
from hyperheuristic.problem import Genes, Source
from problems.permutation import read_order
from problems.tsp.instance import (
    MAX_CITIES,
    MAX_MAGNITUDE,
    MAX_TABULATED_CITIES,
    METRICS,
    PLANAR,
    Instance,
)
from problems.tsp.tsplib import Document, Line, parse

_TYPE = re.compile(r"(?im)^[^\S\n]*TYPE\b[^\S\n]*:?[^\S\n]*(\w+)")
_OTHER_TYPES = {
    "ATSP": "an asymmetric TSP",
    "HCP": "a Hamiltonian cycle problem",
    "SOP": "a sequential ordering problem",
    "GTSP": "a generalised TSP",
    "TSPTW": "a TSP with time windows",
    "TOUR": "a tour, not an instance",
}
_OTHER_METRICS = ("EUC_3D", "MAX_2D", "MAX_3D", "MAN_2D", "MAN_3D", "GEOM", "XRAY1", "XRAY2")
_SECTIONS_READ = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION")

# The triangle that a layout fills row by row, and its distance from the diagonal. In a symmetric
# matrix, one triangle by columns is the other by rows.
_TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}
_LAYOUTS = ("FULL_MATRIX", *_TRIANGLES)


def recognises(source: Source) -> bool:
    """By its TYPE, which may be one to refuse; else by its name or its keywords."""
    start = source.text[:20_000].upper()
    if (kind := _TYPE.search(start)) and kind[1] in ("TSP", *_OTHER_TYPES):
        return True
    if re.search(r"VRP|CAPACITY|DEMAND_SECTION", re.sub(r"(NAME|COMMENT).*", "", start)):
        return False
    return Path(source.file).suffix.lower() == ".tsp" or "EDGE_WEIGHT_TYPE" in start


def read_instance(source: Source, rounded: bool) -> Instance:
    _require_type(source)
    document = parse(source.text, source.file)
    for name in (*document.sections, *({"CAPACITY"} & set(document.values))):
        if name not in _SECTIONS_READ:
            raise document.error(name, f"{name} is not supported in a TSP instance.")
    metric, size = _metric(document), document.dimension()
    if size < 1:
        raise document.error("DIMENSION", f"DIMENSION must be at least 1, not {size}.")
    limit = MAX_CITIES if metric in PLANAR else MAX_TABULATED_CITIES
    require_at_most(size, limit, f"cities for {metric}", source.file, document.place("DIMENSION"))
    if metric == "EXPLICIT":
        drawn = [name for name in document.sections if name != "EDGE_WEIGHT_SECTION"]
        points = _read_points(document, drawn[0], size) if drawn else None
        return Instance(size, metric, rounded, points, _read_matrix(document, size))
    if "EDGE_WEIGHT_SECTION" in document.sections:
        cause = f"a matrix is given, but EDGE_WEIGHT_TYPE is {metric} and not EXPLICIT."
        raise document.error("EDGE_WEIGHT_SECTION", cause)
    return Instance(size, metric, rounded, _read_points(document, "NODE_COORD_SECTION", size))


def _require_type(source: Source) -> None:
    """This comes first, as a variant has keywords of its own that would be reported as unknown."""
    match = _TYPE.search(source.text)
    if match and (kind := match[1].upper()[:40]) != "TSP":
        what = f" ({_OTHER_TYPES[kind]})" if kind in _OTHER_TYPES else ""
        line = source.text.count("\n", 0, match.start()) + 1
        cause = f"TYPE {kind}{what} is not supported: only the symmetric TSP is."
        raise InputError(cause, source.file, f"line {line}")


def _metric(document: Document) -> str:
    metric = document.word("EDGE_WEIGHT_TYPE")
    if metric in _OTHER_METRICS:
        cause = f"EDGE_WEIGHT_TYPE {metric} is not supported. These are: {', '.join(METRICS)}."
        raise document.error("EDGE_WEIGHT_TYPE", cause)
    if metric not in METRICS:
        raise document.error("EDGE_WEIGHT_TYPE", unknown("EDGE_WEIGHT_TYPE", metric, METRICS))
    return metric


def _read_points(document: Document, section: str, size: int) -> NDArray[np.float64]:
    file, lines = document.file, document.section(section)
    points, mark = np.full((size, 2), np.nan), _decimal_mark(lines)
    for line, words in lines:
        place = f"line {line}"
        if len(words) != 3:
            cause = f"expected a city's number and two coordinates, but found {len(words)} values."
            raise InputError(cause, file, place)
        city = integer(words[0], file, place, "a city's number")
        if not 1 <= city <= size:
            raise InputError(f"city {city} is outside 1 to the DIMENSION, {size}.", file, place)
        if not np.isnan(points[city - 1, 0]):
            raise InputError(f"city {city} is given twice.", file, place)
        points[city - 1] = [_value(word, file, line, "a coordinate", mark) for word in words[1:]]
    if len(lines) < size:
        missing = np.isnan(points[:, 0]).argmax() + 1
        cause = f"{section} has {len(lines)} of {size} cities: city {missing} is missing."
        raise document.error(section, cause)
    return points


def _read_matrix(document: Document, size: int) -> NDArray[np.float64]:
    layout, section = document.word("EDGE_WEIGHT_FORMAT"), "EDGE_WEIGHT_SECTION"
    if layout not in _LAYOUTS:
        raise document.error("EDGE_WEIGHT_FORMAT", unknown("EDGE_WEIGHT_FORMAT", layout, _LAYOUTS))
    lines = document.section(section)
    triangle, offset = _TRIANGLES.get(layout, (None, 0))
    needed = size * (size + 1 - 2 * abs(offset)) // 2 if triangle else size * size
    if (found := sum(len(words) for _, words in lines)) != needed:
        cause = f"{layout} of {size} cities takes {needed:,} distances, but there are {found:,}."
        raise document.error(section, cause)
    mark, matrix = _decimal_mark(lines), np.zeros((size, size))
    values = (_value(w, document.file, n, "a distance", mark) for n, words in lines for w in words)
    if triangle:
        rows, columns = triangle(size, offset)
        matrix[rows, columns] = matrix[columns, rows] = np.fromiter(values, float)
    else:
        matrix = np.fromiter(values, float).reshape(size, size)
    np.fill_diagonal(matrix, 0)
    _require_distances(matrix, document)
    return matrix


def _require_distances(matrix: NDArray[np.float64], document: Document) -> None:
    for wrong, fault in (
        (matrix != matrix.T, "an asymmetric TSP is not supported"),
        (matrix < 0, "a distance cannot be negative"),
    ):
        if wrong.any():
            one, other = divmod(int(wrong.argmax()), len(matrix))
            there, back = matrix[one, other], matrix[other, one]
            found = f"from city {one + 1} to {other + 1} is {there:g}, and back is {back:g}"
            raise document.error("EDGE_WEIGHT_SECTION", f"{fault}: {found}.")


def _decimal_mark(lines: list[Line]) -> str | None:
    """A comma, if some number proves it to be the mark."""
    marks = (decimal_mark(word) for _, words in lines for word in words if "," in word)
    return "," if "," in marks else None


def _value(word: str, file: str | Path, line: int, what: str, mark: str | None) -> float:
    plain = len(word) < 16 and word.isascii() and word.isdigit()
    value = float(word) if plain else number(word, file, f"line {line}", what, mark)
    if abs(value) > MAX_MAGNITUDE:
        cause = f"{what} of {value:g} is too large: the limit is {MAX_MAGNITUDE:g}."
        raise InputError(cause, file, f"line {line}")
    return value


def read_tour(instance: Instance, path: str | Path) -> Genes:
    """A TSPLIB tour, or just the cities' numbers."""
    document = parse(read_text(path), path, first_section="TOUR_SECTION")
    if (kind := document.word("TYPE", "TOUR")) != "TOUR":
        raise document.error("TYPE", f"TYPE is {kind}, and a solution's is TOUR.")
    if "DIMENSION" in document.values and (size := document.dimension()) != instance.size:
        cause = f"this tour is for {size} cities, and the instance has {instance.size}."
        raise document.error("DIMENSION", cause)
    words = [(line, word) for line, words in document.section("TOUR_SECTION") for word in words]
    end = next((index for index, (_, word) in enumerate(words) if word == "-1"), len(words))
    for line, word in words[end:]:
        if word != "-1":
            raise InputError("a second tour begins here. Keep one a file.", path, f"line {line}")
    return read_order(words[:end], instance.size, "city", path)


def format_tour(instance: Instance, genes: Genes) -> str:
    head = ["NAME : tour", f"COMMENT : Length {instance.length(genes):.15g}", "TYPE : TOUR"]
    cities = [str(city + 1) for city in genes]
    return "\n".join(
        [*head, f"DIMENSION : {instance.size}", "TOUR_SECTION", *cities, "-1", "EOF\n"]
    )

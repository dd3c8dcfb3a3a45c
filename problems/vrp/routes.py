"""Routes as genes, and as VRPLIB solution files.

Gene c is the node that follows customer c, and gene 0 is 0. A file from elsewhere may visit a
customer twice or never, which such genes cannot say: its genes are `_LISTED`, then each route
followed by the depot. Only `routes_of` reads that form, and search never meets it.
"""

import re
from pathlib import Path

import numpy as np
from vrplib.parse import parse_solution

from hyperheuristic.errors import InputError
from hyperheuristic.inputs.text import read_text
from hyperheuristic.problem import Genes, Source
from problems.vrp.instance import DEPOT
from problems.vrp.lines import Line, lines_of

Routes = list[list[int]]

_LISTED = -1
_ROUTE = re.compile(r"route\s*#?\s*\d*\s*:(.*)", re.IGNORECASE | re.DOTALL)
_REMARK = re.compile(r"(?!route\s*[#\d])[^\W\d]", re.IGNORECASE)  # Such as "Cost 784".


def genes_of(routes: Routes, customers: int) -> Genes:
    if sorted(c for route in routes for c in route) != list(range(1, customers + 1)):
        return np.array([_LISTED, *(c for route in routes for c in (*route, DEPOT))], np.int32)
    genes = np.zeros(customers + 1, np.int32)
    for route in routes:
        genes[route[:-1]] = route[1:]
    return genes


def routes_of(genes: Genes) -> Routes:
    """In the order of their first customers, if each customer is visited once."""
    if genes[0] == _LISTED:
        parts = np.split(genes[1:], np.flatnonzero(genes[1:] == DEPOT) + 1)
        return [part[:-1].tolist() for part in parts if len(part) > 1]
    after, routes = genes.tolist(), []
    for first in sorted(set(range(1, len(after))) - set(after)):
        route = [first]
        while DEPOT < after[route[-1]] < len(after) and len(route) < len(after):
            route.append(after[route[-1]])
        routes.append(route)
    return routes


def format_routes(routes: Routes, objective: float) -> str:
    lines = [f"Route #{k}: {' '.join(map(str, route))}\n" for k, route in enumerate(routes, 1)]
    return "".join(lines) + f"Cost {objective:.15g}\n"


def read_routes(path: str | Path, customers: int) -> Routes:
    clean = []
    for line in lines_of(Source(str(path), read_text(path))):
        if route := _ROUTE.fullmatch(line.text):
            visits = [str(_customer(word, line, customers)) for word in route[1].split()]
            clean.append(f"Route: {' '.join(visits)}")
        elif not _REMARK.match(line.text):
            raise line.error(f"a route is written 'Route #1: 3 1 2', not {line.text[:40]!r}.")
    if not clean:
        raise InputError("there is no route: each is a line such as 'Route #1: 3 1 2'.", path)
    routes = parse_solution("\n".join(clean))["routes"]
    assert isinstance(routes, list)
    return [route for route in routes if route]


def _customer(word: str, line: Line, customers: int) -> int:
    customer = int(line.value(word, "a customer", whole=True))
    if not 1 <= customer <= customers:
        raise line.error(
            f"there is no customer {customer}: they count from 1 to {customers}, "
            "and a route leaves the depot out."
        )
    return customer

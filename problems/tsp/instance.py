"""A symmetric TSP, and TSPLIB's distance functions."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

MAX_CITIES = 100_000
MAX_TABULATED_CITIES = 5_000  # For the types whose distances are kept as a matrix.
MAX_MAGNITUDE = 1e10  # Of a coordinate or a distance, so that whole lengths stay exact.

PLANAR = ("EUC_2D", "CEIL_2D", "ATT")
METRICS = (*PLANAR, "GEO", "EXPLICIT")

# TSPLIB's own values, on which its optima rest.
_PI = 3.141592
_EARTH_RADIUS = 6378.388


@dataclass(frozen=True)
class Instance:
    size: int
    metric: str
    rounded: bool
    points: NDArray[np.float64] | None  # With an explicit matrix they only serve to draw.
    matrix: NDArray[np.float64] | None = None

    def distances(self, one: Any, other: Any) -> NDArray[np.float64]:
        """Between two cities, or arrays of them, which are broadcast."""
        if self.matrix is not None:
            lengths = self.matrix[one, other]
        else:
            assert self.points is not None
            measure = self._on_the_globe if self.metric == "GEO" else self._in_the_plane
            lengths = measure(self.points[one], self.points[other])
        return np.where(one == other, 0.0, lengths)

    def length(self, tour: NDArray[Any]) -> float:
        """Summed exactly, so that two runs that find one tour tie, wherever each starts it."""
        return math.fsum(self.distances(tour, np.roll(tour, -1)))

    def _in_the_plane(self, one: NDArray[Any], other: NDArray[Any]) -> NDArray[Any]:
        squares = ((one - other) ** 2).sum(axis=-1)
        exact: NDArray[Any] = np.sqrt(squares / 10 if self.metric == "ATT" else squares)
        if not self.rounded:
            return exact
        return np.floor(exact + 0.5) if self.metric == "EUC_2D" else np.ceil(exact)

    def _on_the_globe(self, one: NDArray[Any], other: NDArray[Any]) -> NDArray[Any]:
        one, other = _PI * degrees(one) / 180, _PI * degrees(other) / 180
        q1 = np.cos(one[..., 1] - other[..., 1])
        q2 = np.cos(one[..., 0] - other[..., 0])
        q3 = np.cos(one[..., 0] + other[..., 0])
        cosine = np.clip(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1, 1)
        exact: NDArray[Any] = _EARTH_RADIUS * np.arccos(cosine)
        return np.floor(exact + 1) if self.rounded else exact


def degrees(points: NDArray[Any]) -> NDArray[Any]:
    """GEO writes 16° 47' as 16.47."""
    whole: NDArray[Any] = np.trunc(points)
    return whole + 5 * (points - whole) / 3

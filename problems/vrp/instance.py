"""A routing instance: one depot, equal vehicles, and customers with demands and time windows."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from hyperheuristic.errors import InputError
from hyperheuristic.inputs.toml import Settings

DEPOT = 0
MAX_CUSTOMERS = 5_000
MAX_VALUE = 10**9
TIME_TOLERANCE = 1e-6  # Sums of decimal fractions are inexact.

_ROUNDINGS: dict[str, Any] = {
    "none": lambda distance: distance,
    "nearest": lambda distance: np.floor(distance + 0.5),
    "tenths": lambda distance: np.floor(distance * 10 + 1e-9) / 10,
    "up": np.ceil,
    "down": np.floor,
}


class Options(Settings):
    rounding: Literal["default", "none", "nearest", "tenths"] = Field(
        default="default",
        description="Of distances between coordinates. The default is the format's own.",
    )
    route_cost: float = Field(default=0, ge=0, le=MAX_VALUE, description="Added for each route.")


@dataclass(frozen=True, eq=False)
class Instance:
    """Each array has a row for the depot, then one for each customer. Travel time is distance."""

    capacity: int
    vehicles: int | None
    demand: NDArray[np.int64]
    windows: NDArray[np.float64] | None  # The earliest and the latest start of service.
    service: NDArray[np.float64]
    points: NDArray[np.float64] | None
    matrix: NDArray[np.float64] | None  # Explicit distances, which are never rounded.
    rounding: str
    places: tuple[str, ...]  # Where the file describes each node.
    route_cost: float = 0.0

    @property
    def customers(self) -> int:
        return len(self.demand) - 1

    @property
    def fewest_routes(self) -> int:
        """As many as the total demand needs."""
        return max(1, -(-int(self.demand.sum()) // self.capacity))

    def distances(self, origins: Any, targets: Any) -> NDArray[np.float64]:
        """Between nodes, or arrays of them that broadcast together."""
        if self.matrix is not None:
            return np.asarray(self.matrix[origins, targets])
        assert self.points is not None
        x, y = self.points.T
        squares = (x[origins] - x[targets]) ** 2 + (y[origins] - y[targets]) ** 2
        return np.asarray(_ROUNDINGS[self.rounding](np.sqrt(squares)))


def require_solvable(instance: Instance, file: str) -> None:
    """Refuse what plainly has no solution."""

    def refuse_first(wrong: NDArray[np.bool_], cause: str, *values: NDArray[Any]) -> None:
        for node in np.flatnonzero(wrong)[:1]:
            shown = (f"{value[node]:.10g}" for value in values)
            raise InputError(cause.format(*shown), file, instance.places[node])

    demand, service, nodes = instance.demand, instance.service, np.arange(len(instance.demand))
    refuse_first(demand < 0, "a negative demand ({}) is a pickup, which is not supported.", demand)
    refuse_first(service < 0, "the service time {} is negative.", service)
    refuse_first(demand[:1] != 0, "the depot's demand must be 0, not {}.", demand)
    refuse_first(service[:1] != 0, "a service time at the depot ({}) is not supported.", service)
    cause = f"no solution: the demand {{}} is more than the capacity {instance.capacity}."
    refuse_first(demand > instance.capacity, cause, demand)
    if instance.vehicles is not None and instance.vehicles < instance.fewest_routes:
        raise InputError(
            f"no solution: the total demand {demand.sum()} is more than {instance.vehicles} "
            f"vehicles of capacity {instance.capacity} can carry.",
            file,
        )
    if instance.windows is None:
        return
    ready, due = instance.windows.T
    refuse_first(ready < 0, "the time window opens at {}, which is negative.", ready)
    cause = "no solution: the time window opens at {}, after it closes at {}."
    refuse_first(ready > due, cause, ready, due)
    way = instance.distances(DEPOT, nodes)
    arrival = ready[DEPOT] + way
    cause = "no solution: a vehicle straight from the depot arrives at {}, after the due time {}."
    refuse_first(arrival > due + TIME_TOLERANCE, cause, arrival, due)
    back = np.maximum(arrival, ready) + service + way
    cause = (
        "no solution: a vehicle that serves only this customer is back at {}, "
        f"after the depot closes at {due[DEPOT]:.10g}."
    )
    refuse_first(back > due[DEPOT] + TIME_TOLERANCE, cause, back)

"""Items and a capacity, as whole numbers of one unit, so that sums are exact."""

from dataclasses import dataclass
from decimal import Decimal

MAX_ITEMS = 1_000_000
MAX_CAPACITY = 10**9  # In units. A fill then fits in 32 bits, and its square in 60.
UNPACKED = -1  # A gene is otherwise the bin of an item.


@dataclass(frozen=True)
class Instance:
    """Items, and so genes, run from the largest down: search never sees the order of the file."""

    capacity: int
    sizes: list[int]
    numbers: list[int]  # Each item's place in the file, from 1.
    unit: Decimal
    counts_bins: bool

    def as_written(self, units: int) -> str:
        return f"{(units * self.unit).normalize():f}"

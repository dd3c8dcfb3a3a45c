"""What heuristics work with beside the packing. It stays valid when that is replaced."""

import numpy as np

from hyperheuristic.codes import NONE
from hyperheuristic.compiler import Ints, Ints2, Longs, Longs3, Struct, compiled, inlined

READERS = 2  # The hill climbers that follow the changed bins, each at its own pace.
MOST_LISTED = 64  # The items of a bin that an exchange draws from,
MOST_DRAWN = 6  # and those that it weighs.


class Changes(Struct):
    """A ring of the bins that changed last."""

    ring: Ints
    written: int
    latest: Longs  # Each bin's last entry.
    read: Longs

    def __init__(self, bins: int) -> None:
        self.ring = np.zeros(2 << bins.bit_length())
        self.latest, self.read = np.zeros(bins), np.zeros(READERS)

    @inlined
    def forget(self) -> None:
        self.written = 0
        self.read[:] = 0

    @inlined
    def note(self, changed: int) -> None:
        self.ring[self.written & (len(self.ring) - 1)] = changed
        self.latest[changed] = self.written
        self.written += 1

    @compiled
    def take(self, reader: int) -> int:
        """A bin that has changed since this reader last took it, or NONE."""
        self.read[reader] = max(self.read[reader], self.written - len(self.ring))
        while self.read[reader] < self.written:
            entry = self.read[reader]
            self.read[reader] += 1
            changed: int = self.ring[entry & (len(self.ring) - 1)]
            if self.latest[changed] == entry:
                return changed
        return NONE


class Workspace(Struct):
    # Items that are out of their bins, from the largest down once sorted.
    pool: Ints
    pooled: int
    taken: Ints  # By place in the pool: in the filling that is being tried.
    filling: Ints
    best_filling: Ints

    # For an exchange.
    listed: Ints
    subsets: Longs3  # [side, subset]: its size, an item or NONE, and another.

    # For a crossover: the mate's bins, as linked lists.
    mate_links: Ints2
    mate_fill: Longs

    def __init__(self, items: int) -> None:
        self.pool, self.taken, self.filling, self.best_filling = np.zeros((4, items), np.int32)
        self.listed = np.zeros(MOST_LISTED)
        self.subsets = np.zeros((2, 1 + MOST_DRAWN * (MOST_DRAWN + 1) // 2, 3))
        self.mate_links, self.mate_fill = np.zeros((2, items)), np.zeros(items)


@compiled
def sort(values: Ints) -> None:
    """Shell sort, since compiled code may not allocate."""
    gap = len(values)
    while gap > 1:
        gap = (gap + 1) // 3 | 1
        for start in range(gap, len(values)):
            value, place = values[start], start
            while place >= gap and values[place - gap] > value:
                values[place] = values[place - gap]
                place -= gap
            values[place] = value

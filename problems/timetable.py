"""What the rostering problems have in common, and the hierarchical heuristics rely on."""

import numpy as np

from hyperheuristic.compiler import Floats2, Ints2, inlined
from hyperheuristic.hierarchy import Hierarchy
from hyperheuristic.random import Random
from hyperheuristic.solution import Solution

OFF = 0
_CELLS_RESCORED_FOR_A_DELTA = 64
MOST_CHANGES = 16  # A rate of 1 / length changes more than this once in 10^15 times.


class Timetable(Solution):
    """A row of `days` genes for each nurse. The nurses are the hierarchy's last level."""

    days: int
    shifts: Ints2  # The genes, as [nurse, day].
    break_even: int  # Changing so many cells costs as much as rescoring a few rows; 0 if none do.
    in_bulk: bool
    # [classifier, k]: the chance that a rate of 1 / length changes at most k of its genes.
    at_most: Floats2

    def __init__(self, genes: int, hierarchy: Hierarchy, **caches: int | tuple[int, ...]) -> None:
        super().__init__(genes, hierarchy, **caches)
        lengths, changed = (hierarchy.stop - hierarchy.start)[:, None], np.arange(MOST_CHANGES)
        ways = np.cumprod(np.where(changed, (lengths + 1 - changed) / np.maximum(changed, 1), 1), 1)
        chances = ways / lengths.astype(float) ** changed
        self.at_most = np.cumsum(chances * (1 - 1 / lengths) ** np.maximum(lengths - changed, 0), 1)

    def assign(self, nurse: int, day: int, shift: int) -> None:
        """Change one cell through the journal, and keep caches and scores current."""
        raise NotImplementedError

    def allows(self, nurse: int, day: int, shift: int) -> bool:
        """Whether search may put this shift in this cell."""
        raise NotImplementedError

    def other_shift(self, nurse: int, day: int, random: Random) -> int:
        """A uniformly drawn value that the cell allows and does not hold; its own if none is."""
        raise NotImplementedError

    @inlined
    def rescore_nurses(self, first: int, stop: int) -> None:
        """As `rescore`, after direct writes to this range of nurses alone."""
        self.rescore()

    @inlined
    def begin_changes(self, count: int, nurses: int) -> None:
        """About `count` calls of `change` follow, among so many neighbouring nurses.

        Scores and caches are stale until `end_changes`.
        """
        rescoring = self.break_even + nurses * self.days // _CELLS_RESCORED_FOR_A_DELTA
        self.in_bulk = self.break_even > 0 and count >= rescoring
        if self.in_bulk:
            self.save()

    @inlined
    def change(self, nurse: int, day: int, shift: int) -> None:
        if self.in_bulk:
            self.shifts[nurse, day] = shift
        else:
            self.assign(nurse, day, shift)

    @inlined
    def end_changes(self, first: int, stop: int) -> None:
        if self.in_bulk:
            self.rescore_nurses(first, stop)

    @inlined
    def nurses_in(self, classifier: int) -> tuple[int, int]:
        """The range of the nurses in a classifier."""
        hierarchy, offset = self.hierarchy, self.classifier_of(0)
        at = np.uint64(classifier), np.uint64(hierarchy.levels - 1)
        return hierarchy.first_below[at] - offset, hierarchy.stop_below[at] - offset

    @inlined
    def classifier_of(self, nurse: int) -> int:
        return len(self.hierarchy.level) - len(self.shifts) + nurse

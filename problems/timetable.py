"""What the rostering problems have in common, and the hierarchical heuristics rely on."""

from hyperheuristic.compiler import Ints2, inlined
from hyperheuristic.random import Random
from hyperheuristic.solution import Solution

OFF = 0


class Timetable(Solution):
    """A row of `days` genes for each nurse. The nurses are the hierarchy's last level."""

    days: int
    shifts: Ints2  # The genes, as [nurse, day].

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
    def nurses_in(self, classifier: int) -> tuple[int, int]:
        """The range of the nurses in a classifier."""
        first, stop = self.hierarchy.below(classifier, self.hierarchy.levels - 1)
        return first - self.classifier_of(0), stop - self.classifier_of(0)

    @inlined
    def classifier_of(self, nurse: int) -> int:
        classifier: int = self.hierarchy.level_start[self.hierarchy.levels - 1] + nurse
        return classifier

"""The first calls of a run, when nothing is known of any heuristic's cost or gain."""

import numpy as np

from hyperheuristic.codes import HILL_CLIMBER, MUTATION, NONE, RUIN_RECREATE
from hyperheuristic.compiler import Floats, Ints, Struct, compiled
from hyperheuristic.random import Random

# From a poor solution, one call of a hill climber can take the whole budget.
_KINDS = (RUIN_RECREATE, MUTATION, HILL_CLIMBER)
_LARGE_GAIN = 0.02  # A share of all that the opening has gained.


class Opening(Struct):
    """Calls each heuristic but the crossovers once, and then again those whose gains are large.

    Early gains can be a million times the later ones, so shares that are counted in recent gains
    would forget them. Here they are compared as they are, by gain for effort.
    """

    order: Ints
    tried: int
    gain: float
    rates: Floats  # By heuristic, as are the rest. Its latest gain for effort, if that was large.
    efforts: Floats
    changes: Floats  # What its latest call did to the cost. Infinite if it had none.

    def __init__(self, kinds: Ints, random: Random) -> None:
        shuffled = np.arange(len(kinds), dtype=np.int32)
        random.shuffle(shuffled)
        self.order = np.concatenate([shuffled[kinds[shuffled] == kind] for kind in _KINDS])
        self.rates, self.efforts = np.zeros((2, len(kinds)))
        self.changes = np.full(len(kinds), np.inf)

    @compiled
    def advance(self) -> int:
        """The next heuristic, or `NONE` when the opening is over."""
        if self.tried < len(self.order):
            self.tried += 1
            return int(self.order[self.tried - 1])
        chosen, highest = NONE, 0.0
        for heuristic in range(len(self.rates)):
            if self.rates[heuristic] > highest:
                chosen, highest = heuristic, self.rates[heuristic]
        return chosen

    @compiled
    def note(self, heuristic: int, gain: float, effort: float, change: float) -> None:
        """Take note of a batch of calls: its gain and effort, and its last change of the cost."""
        self.gain += gain
        self.rates[heuristic] = gain / effort if gain > _LARGE_GAIN * self.gain else 0.0
        self.efforts[heuristic], self.changes[heuristic] = effort, change

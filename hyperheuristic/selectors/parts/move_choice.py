"""The choice of a heuristic and of its intensity, by the gains that each has brought."""

import math

from hyperheuristic.compiler import Floats, Ints, Struct, compiled, inlined
from hyperheuristic.random import Random
from hyperheuristic.selectors.parts.effort_shares import EffortShares

LEVELS = (0.2, 0.5, 0.0, 1.0)  # Of intensity and depth, in the order in which they are tried.
PRIOR = 0.3
DELAY = 3  # The draws after which one more level or heuristic comes into play.
_LARGEST_REWARD, _RECENT_GAINS = 20.0, 20


class MoveChoice(Struct):
    """Shares effort among some heuristics, and each one's effort among its intensities.

    Heuristics are numbered by their places in `members`. `levels` says how many of `LEVELS` each
    heuristic of the slot may use. Rewards are counted in the mean of the recent gains.
    """

    members: Ints
    heuristics: EffortShares
    intensities: EffortShares  # A table for each member.
    member: int
    level: int
    mean_gain: float
    gains: int

    def __init__(self, members: Ints, levels: Ints, greed: float, cost_power: float) -> None:
        self.members = members
        self.heuristics = EffortShares([len(members)], greed, PRIOR, cost_power)
        self.intensities = EffortShares(levels[members], greed, PRIOR, cost_power, DELAY)

    @compiled
    def introduce(self, changes: Floats, efforts: Floats) -> None:
        """Begin from what a call of each of the slot's heuristics did to the cost, and its effort.

        The mildest come into play first. A run of few draws never gets to the most harmful.
        """
        for member in range(len(self.members)):
            heuristic = self.members[member]
            for other in self.members:
                self.heuristics.waits[0, member] += DELAY * (changes[other] < changes[heuristic])
            if efforts[heuristic]:
                self.heuristics.credit(0, member, 0.0, efforts[heuristic])

    @inlined
    def take(self, heuristic: int) -> None:
        """In place of a draw: this heuristic, at the first level."""
        self.member = self.level = 0
        while self.members[self.member] != heuristic:
            self.member += 1

    @compiled
    def draw(self, random: Random) -> int:
        """Choose a heuristic, which is returned, and its `level`."""
        self.member = self.heuristics.draw(0, random)
        self.level = self.intensities.draw(self.member, random)
        return int(self.members[self.member])

    @inlined
    def note_gain(self, gain: float) -> None:
        counted = min(gain, _LARGEST_REWARD * self.mean_gain) if self.gains else gain
        self.gains += 1
        self.mean_gain += (counted - self.mean_gain) / min(self.gains, _RECENT_GAINS)

    @inlined
    def reward_of(self, gain: float) -> float:
        """A gain that has been noted, or a part of one, in mean gains."""
        return min(gain / self.mean_gain, _LARGEST_REWARD)

    @inlined
    def nearness(self, worsening: float) -> float:
        """1 for the least worsening, and nearly 0 for one of several mean gains."""
        return math.exp(-min(worsening / self.mean_gain, _LARGEST_REWARD)) if self.gains else 0.0

    @compiled
    def credit(self, reward: float, effort: float) -> None:
        """Take note of what the latest draw has earned and cost."""
        self.heuristics.credit(0, self.member, reward, effort)
        self.intensities.credit(self.member, self.level, reward, effort)

    @inlined
    def fade(self) -> None:
        self.heuristics.fade()
        self.intensities.fade()

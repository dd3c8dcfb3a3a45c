"""The choice of a heuristic and of its intensity, by the gains that each has brought."""

import math

import numpy as np

from hyperheuristic.compiler import Ints, Struct, compiled, inlined
from hyperheuristic.random import Random
from hyperheuristic.selectors.parts.effort_shares import EffortShares

LEVELS = (0.2, 0.5, 0.0, 1.0)  # Of intensity and depth, in the order in which they are tried.
PRIOR = 0.3
LEVEL_DELAY = 3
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
        self.intensities = EffortShares(levels[members], greed, PRIOR, cost_power, LEVEL_DELAY)

    def set_order(self, places: Ints) -> None:
        """Have the slot's heuristics first tried in this order, and at random among equals."""
        self.heuristics.claims[0] /= np.exp2(places[self.members])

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

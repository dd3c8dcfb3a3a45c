"""Splits a search's effort between single calls and iterations of local search."""

import math

import numpy as np

from hyperheuristic.compiler import Floats, Struct, compiled, inlined

ITERATION, SINGLE_CALL = range(2)
_LEAST_SHARE, _LARGEST_SHARE = 0.04, 0.92
_POWER = 3.0
_PAUSE = 10
_KEPT = 0.7
# In rounds. The first gives the effort to iterations where neither mode finds a new best.
_PRIOR, _PRIOR_EFFORT = 0.1, 0.03
_ROUND, _GROWTH = 0.02, 0.15  # A share of the budget, or early in a run of the progress so far.


class ModeSplit(Struct):
    """Gives each mode a share of the effort in proportion to the cube of its rate of new bests.

    A new best counts as the square root of its gain. That favours single calls while the incumbent
    is no local optimum, when a descent would only collect the same gains in one piece. Every round
    has the same weight, however large its gains, and older rounds count for less.

    At their least share, single calls are also ten iterations apart. Even a cheap one that is
    undone can cost the next descent much, if hill climbers look again at whatever was touched.
    """

    share: float  # That of single calls.
    owed: float  # The effort that single calls are short of their share.
    pause: int  # The iterations that come before the next single call.
    next_round: float
    round_gains: Floats  # By mode, as are the rest.
    round_efforts: Floats
    gains: Floats
    efforts: Floats

    def __init__(self) -> None:
        self.share = _LARGEST_SHARE
        self.round_gains, self.round_efforts, self.gains, self.efforts = np.zeros((4, 2))

    @inlined
    def due(self) -> int:
        """The mode that is short of its share."""
        return SINGLE_CALL if self.owed >= 0 and self.pause <= 0 else ITERATION

    @inlined
    def is_at_least_share(self) -> bool:
        return self.share == _LEAST_SHARE

    @inlined
    def note_best(self, mode: int, gain: float) -> None:
        self.round_gains[mode] += math.sqrt(gain)

    @compiled
    def charge(self, mode: int, effort: float, progress: float) -> None:
        self.owed += effort * (self.share - (mode == SINGLE_CALL))
        self.pause -= 1
        if self.is_at_least_share():
            self.owed = min(self.owed, 0.0)
            self.pause = _PAUSE if mode == SINGLE_CALL else self.pause
        self.round_efforts[mode] += effort
        if progress > self.next_round:
            self.next_round = progress + min(_ROUND, _GROWTH * progress)
            self._end_round()

    @inlined
    def _end_round(self) -> None:
        gain = self.round_gains[ITERATION] + self.round_gains[SINGLE_CALL]
        effort = self.round_efforts[ITERATION] + self.round_efforts[SINGLE_CALL]
        for mode in range(2):
            part = self.round_gains[mode] / gain if gain else 0.0
            self.gains[mode] = _KEPT * self.gains[mode] + part
            self.efforts[mode] = _KEPT * self.efforts[mode] + self.round_efforts[mode] / effort
            self.round_gains[mode] = self.round_efforts[mode] = 0.0
        other = (self.gains[ITERATION] + _PRIOR) / (self.efforts[ITERATION] + _PRIOR)
        own = self.gains[SINGLE_CALL] / (self.efforts[SINGLE_CALL] + _PRIOR_EFFORT)
        odds = (own / other) ** _POWER
        share = min(max(odds / (1 + odds), _LEAST_SHARE), _LARGEST_SHARE)
        if self.owed > 0 and share < self.share:
            self.owed *= share / self.share
        self.share = share

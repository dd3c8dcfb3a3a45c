"""A descent that tries cheap hill climbers first, and leaves out those that do not pay."""

import math

import numpy as np

from hyperheuristic.codes import NONE
from hyperheuristic.compiler import Floats, Floats2, Ints, Struct, compiled, inlined
from hyperheuristic.random import Random
from hyperheuristic.selectors.parts.effort_shares import EffortShares
from hyperheuristic.selectors.parts.move_choice import DELAY, LEVELS, PRIOR

_SHARE_PRIOR = 0.4
_SLACK = 1.5
_COST_RATE = 0.1
_LOW_CHANCE, _HIGH_CHANCE = 0.15, 0.5  # Of a call's improving.
_CHANCE_PRIOR, _CALLS_KEPT = 0.5, 0.9
# Shares of the budget. Among cheaper calls than the first, the order is nearly random.
_NEGLIGIBLE, _COSTLY = 1e-3, 2e-4


class SelectiveDescent(Struct):
    """Hill climbers until each has failed since the lowest cost was reached, or is left out.

    An iteration's reward goes to the climber that improved last, as the others had left that gain.
    A climber is left out while it has had over 1.5 times its share of the effort, unless it has
    the most rewards, or is cheap and usually improves. A costly one is also left out where it
    seldom improves, which spares the calls that would only confirm a local optimum. Climbers are
    numbered by their places in `climbers`.
    """

    climbers: Ints
    table: EffortShares
    depths: EffortShares  # A table for each climber.
    total_effort: float
    call_costs: Floats
    calls: Floats2  # [state, climber]
    improvements: Floats2
    state: int  # Stands for the last to improve, and whether the candidate is still the worse.

    spent: Floats  # In this descent, as are the rest.
    levels: Ints
    improved: Ints
    failed: Ints
    latest: int
    last_to_improve: int
    lowest: float

    def __init__(self, climbers: Ints, levels: Ints, greed: float, cost_power: float) -> None:
        self.climbers, size = climbers, len(climbers)
        self.table = EffortShares([size], greed, _SHARE_PRIOR)
        self.depths = EffortShares(levels[climbers], greed, PRIOR, cost_power, DELAY)
        self.call_costs, self.spent, self.levels, self.improved, self.failed = np.zeros((5, size))
        self.calls, self.improvements = np.zeros((2, 2 * (size + 1), size))

    @compiled
    def begin(self) -> None:
        self.latest = self.last_to_improve = NONE
        self.lowest = math.inf
        for climber in range(len(self.climbers)):
            self.spent[climber], self.improved[climber] = 0.0, False

    @inlined
    def depth(self, random: Random) -> float:
        """The depth of the latest climber, which keeps it throughout a descent."""
        if self.spent[self.latest] == 0:
            self.levels[self.latest] = self.depths.draw(self.latest, random)
        return float(LEVELS[self.levels[self.latest]])

    @compiled
    def note(self, cost: float, effort: float) -> None:
        """Take note of the perturbation, or of the latest climber's call."""
        self.total_effort += effort
        climber = self.latest
        if climber != NONE:
            rate = _COST_RATE if self.call_costs[climber] else 1.0
            self.call_costs[climber] += rate * (effort - self.call_costs[climber])
            self.spent[climber] += effort
            self.failed[climber] = True
            self.improved[climber] |= cost < self.lowest
            self.calls[self.state, climber] += 1
            self.improvements[self.state, climber] += cost < self.lowest
        if cost < self.lowest:
            self.lowest, self.last_to_improve = cost, climber
            for each in range(len(self.failed)):
                self.failed[each] = False

    @compiled
    def advance(self, random: Random, progress: float, is_worse: bool) -> bool:
        """Make `latest` the next climber, and say whether there is one."""
        budget = self.total_effort / max(progress, _NEGLIGIBLE)
        table = self.table
        leader, allowance = self._leader_and_allowance()
        self.state = 2 * (self.last_to_improve + 1) + is_worse
        self.latest, highest = NONE, 0.0
        for climber in range(len(self.climbers)):
            is_due = table.efforts[0, climber] <= allowance * table.shares[0, climber]
            is_due |= climber == leader
            if not self.failed[climber] and self._is_worth_a_call(climber, is_due, budget):
                cost = self.call_costs[climber] + self.spent[climber]
                priority = (random.uniform() + 1e-9) / (cost + _NEGLIGIBLE * budget)
                if priority > highest:
                    self.latest, highest = climber, priority
        return self.latest != NONE

    @compiled
    def credit(self, reward: float, near_miss: float) -> None:
        """Take note of what the iteration earned. Only the depths learn from a near miss."""
        for climber in range(len(self.climbers)):
            spent = self.spent[climber]
            if spent:
                self.table.credit(0, climber, reward * (climber == self.last_to_improve), spent)
                earned = (reward + near_miss) * self.improved[climber]
                self.depths.credit(climber, self.levels[climber], earned, spent)

    @compiled
    def fade(self) -> None:
        self.table.fade()
        self.depths.fade()
        for state in range(len(self.calls)):
            for climber in range(len(self.climbers)):
                self.calls[state, climber] *= _CALLS_KEPT
                self.improvements[state, climber] *= _CALLS_KEPT

    @inlined
    def _is_worth_a_call(self, climber: int, is_due: bool, budget: float) -> bool:
        hoped = self.improvements[self.state, climber] + _CHANCE_PRIOR
        chance = hoped / (self.calls[self.state, climber] + _CHANCE_PRIOR)
        if self.call_costs[climber] < _COSTLY * budget:
            return is_due or bool(chance > _HIGH_CHANCE)
        return is_due and bool(chance >= _LOW_CHANCE)

    @inlined
    def _leader_and_allowance(self) -> tuple[int, float]:
        """The climber with the most rewards, and the effort that a unit of share allows."""
        table, leader = self.table, NONE
        shares = efforts = most = 0.0
        for climber in range(len(self.climbers)):
            shares += table.shares[0, climber]
            efforts += table.efforts[0, climber]
            if table.rewards[0, climber] > most:
                leader, most = climber, table.rewards[0, climber]
        return leader, _SLACK * efforts / shares if shares else 0.0

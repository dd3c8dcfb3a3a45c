"""Shares effort among options by the rewards that they have earned."""

from collections.abc import Iterable

import numpy as np

from hyperheuristic.compiler import Floats2, Longs, Struct, compiled, inlined
from hyperheuristic.random import Random

_UNTRIED = 1e300
_JITTER = 0.3  # Without it, options of equal claims would take turns in a fixed order.
_RECENT_USES = 10
_KEPT = 0.65


class EffortShares(Struct):
    """Several tables of options, in each of which effort is shared by the options' rewards.

    An option's share is `weight * (prior + rewards) ** greed * (cost of a use) ** cost_power`. Its
    claim is that share divided by the effort that it will have had after one more use, and the
    highest claim is served next. A costly option is thus not used until its share covers the cost.
    Each option `waits` for some draws from its table: at first, `delay` more than the one before.
    """

    greed: float
    cost_power: float
    sizes: Longs
    draws: Longs
    priors: Floats2  # [table, option], as are the rest.
    waits: Floats2
    weights: Floats2
    rewards: Floats2
    efforts: Floats2
    uses: Floats2
    costs: Floats2
    shares: Floats2
    claims: Floats2

    def __init__(
        self,
        sizes: Iterable[int],
        greed: float,
        prior: float,
        cost_power: float = 0.0,
        delay: int = 0,
    ) -> None:
        self.greed, self.cost_power = greed, cost_power
        self.sizes = np.array(list(sizes))
        self.draws = np.zeros(len(self.sizes))
        shape = (len(self.sizes), max(self.sizes, default=0))
        self.rewards, self.efforts, self.uses, self.costs, self.shares = np.zeros((5, *shape))
        self.weights = np.ones(shape)
        self.waits = self.weights * delay * np.arange(shape[1])
        self.priors, self.claims = np.full(shape, prior), np.full(shape, _UNTRIED)

    @compiled
    def draw(self, table: int, random: Random) -> int:
        self.draws[table] += 1
        chosen, highest = 0, 0.0
        for option in range(self.sizes[table]):
            claim = self.claims[table, option] * (1 + _JITTER * random.uniform())
            if claim > highest and self.waits[table, option] < self.draws[table]:
                chosen, highest = option, claim
        return chosen

    @compiled
    def credit(self, table: int, option: int, reward: float, effort: float) -> None:
        self.rewards[table, option] += reward
        self.efforts[table, option] += effort
        self.uses[table, option] += 1
        recent = min(self.uses[table, option], _RECENT_USES)
        self.costs[table, option] += (effort - self.costs[table, option]) / recent
        self._set_claim(table, option)

    @compiled
    def fade(self) -> None:
        """Let all rewards and efforts so far count for less."""
        for table in range(len(self.sizes)):
            for option in range(self.sizes[table]):
                if self.uses[table, option]:
                    self.rewards[table, option] *= _KEPT
                    self.efforts[table, option] *= _KEPT
                    self._set_claim(table, option)

    @inlined
    def _set_claim(self, table: int, option: int) -> None:
        share = (self.priors[table, option] + self.rewards[table, option]) ** self.greed
        cost = self.costs[table, option]
        share *= self.weights[table, option] * cost**self.cost_power
        self.shares[table, option] = share
        self.claims[table, option] = share / (self.efforts[table, option] + cost)

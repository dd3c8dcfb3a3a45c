"""Shares effort among options by the rewards that they have earned."""

from collections.abc import Iterable

import numpy as np

from hyperheuristic.compiler import Floats2, Longs, Struct, compiled, inlined
from hyperheuristic.random import Random

_UNTRIED = 1e300
_JITTER = 0.3  # Without it, options of equal claims would take turns in a fixed order.
_RECENT_USES = 10
_KEPT, _SURCHARGE_KEPT = 0.65, 0.8


class EffortShares(Struct):
    """Several tables of options, in each of which effort is shared by the options' rewards.

    An option's share is `weight * (prior + rewards) ** greed * (cost of a use) ** cost_power`. Its
    claim is that share divided by its effort and a surcharge, and the highest claim is served next.
    The surcharge is the cost of one more use, which holds back a costly option. It fades while the
    option is not used, or one failure could keep the best option out for the rest of a run.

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
    surcharges: Floats2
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
        self.rewards, self.efforts, self.uses = np.zeros((3, *shape))
        self.costs, self.surcharges, self.shares = np.zeros((3, *shape))
        self.weights = np.ones(shape)
        self.waits = np.full(shape, delay * np.arange(shape[1]), dtype=float)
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
        self.surcharges[table, option] = self.costs[table, option]
        self._set_claim(table, option)

    @compiled
    def fade(self) -> None:
        """Let all rewards and efforts so far count for less."""
        for table in range(len(self.sizes)):
            for option in range(self.sizes[table]):
                if self.uses[table, option]:
                    self.rewards[table, option] *= _KEPT
                    self.efforts[table, option] *= _KEPT
                    self.surcharges[table, option] *= _SURCHARGE_KEPT
                    self._set_claim(table, option)

    @inlined
    def _set_claim(self, table: int, option: int) -> None:
        share = (self.priors[table, option] + self.rewards[table, option]) ** self.greed
        share *= self.weights[table, option] * self.costs[table, option] ** self.cost_power
        charged = self.efforts[table, option] + self.surcharges[table, option]
        self.shares[table, option], self.claims[table, option] = share, share / charged

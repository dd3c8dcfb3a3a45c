"""Prices of items, learnt from packings: an item is dear if it tends to end in a poor bin."""

import numpy as np

from hyperheuristic.compiler import Floats, Ints, Struct, compiled, inlined

_BANDS = 200
_LEARNING_RATE = 0.5
_LOWEST_RATE = 0.01


class Prices(Struct):
    """A price is in bins. It is the item's share of a bin, times a rate for its band of sizes.

    The prices in a bin should sum to 1, as the duals of the linear programme over fillings do.
    This is the idea of sequential value correction (Belov and Scheithauer 2007, not opened).
    """

    share: Floats
    band: Ints
    rate: Floats
    asked: Floats  # By band, since the last correction: the prices of the items observed,
    due: Floats  # and what they would be if each bin's summed to 1.

    def __init__(self, sizes: Ints, capacity: int) -> None:
        self.share = sizes / capacity
        self.band = sizes.astype(np.int64) * _BANDS // capacity
        self.rate, self.asked, self.due = np.zeros((3, _BANDS + 1))

    @inlined
    def forget(self) -> None:
        self.rate[:] = 1.0
        self.asked[:] = 0.0
        self.due[:] = 0.0

    @inlined
    def of(self, item: int) -> float:
        return float(self.share[item] * self.rate[self.band[item]])

    @inlined
    def observe(self, item: int, price_of_bin: float) -> None:
        self.asked[self.band[item]] += self.of(item)
        self.due[self.band[item]] += self.of(item) / price_of_bin

    @compiled
    def correct(self) -> None:
        for band, asked in enumerate(self.asked):
            if asked > 0:
                factor = 1 + _LEARNING_RATE * (self.due[band] / asked - 1)
                self.rate[band] = max(_LOWEST_RATE, self.rate[band] * factor)
            self.asked[band] = self.due[band] = 0.0

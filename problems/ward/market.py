"""Scratch space for the heuristics that put a price on cover."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from hyperheuristic.compiler import Floats2, Ints, Ints2, Struct, array_of, inlined
from problems.ward.terms import Terms


class Market(Struct):
    """Only `known_price` and `calls` outlive a call, and they hold for any roster of the ward."""

    known_price: Floats2  # [day, shift]: what one more nurse was last found to be worth.
    calls: int
    sound: Ints  # By nurse: whether her row breaks no hard rule.
    price: Floats2
    share: Annotated[NDArray[Any], array_of(np.float32, 3)]  # A running mean of each one's rows.
    load: Floats2  # The cover that the shares give.
    trend: Floats2  # A slow running mean of the shortfall.
    rows: Ints2
    staffed: Ints2  # The cover that the rows give.
    cost: float
    best_rows: Ints2
    best_cost: float

    # The temper of the present call.
    grain: float
    noise: float
    haste: float  # Above 1, more of the rounds fall late in the schedule.

    # The terms of the present round.
    pace: float
    loyalty: float
    stiffness: float
    learning: float
    momentum: float

    def __init__(self, terms: Terms) -> None:
        self.known_price, self.price, self.load, self.trend = np.zeros(
            (4, terms.days, terms.values)
        )
        self.share = np.zeros(terms.request.shape, np.float32)
        self.rows, self.best_rows = np.zeros((2, *terms.day_off.shape))
        self.staffed, self.sound = np.zeros_like(terms.wanted), np.zeros(len(self.rows))

    @inlined
    def reset(self) -> None:
        self.known_price[:] = 0
        self.calls = 0

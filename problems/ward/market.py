"""Scratch space for the heuristics that put a price on cover."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from hyperheuristic.compiler import Floats, Floats2, Ints2, Struct, array_of, inlined
from problems.ward.terms import Terms


class Market(Struct):
    """Only `known_price` and `calls` outlive a call, and they hold for any roster of the ward."""

    known_price: Floats2  # [day, shift]: what one more nurse was last found to be worth.
    calls: int
    price: Floats2
    share: Annotated[NDArray[Any], array_of(np.float32, 3)]  # A running mean of each one's rows.
    load: Floats2  # The cover that the shares give.
    rows: Ints2
    staffed: Ints2  # The cover that the rows give.
    cost: float
    best_rows: Ints2
    best_cost: float

    # The terms of the present round.
    pace: float
    loyalty: float
    stiffness: float
    learning: float
    noise: float
    knots: Floats2
    tune: Floats

    def __init__(self, terms: Terms) -> None:
        self.known_price, self.price, self.load = np.zeros((3, terms.days, terms.values))
        self.share = np.zeros(terms.request.shape, np.float32)
        self.rows, self.best_rows = np.zeros((2, *terms.day_off.shape))
        self.staffed = np.zeros_like(terms.wanted)
        self.knots = np.array(
            [
                (0, 0.3, 0, 10, 0.2, 0.05),
                (0.1, 0.1, 0, 1.5, 0.2, 0.05),
                (0.2, 0.1, 0, 1.5, 0.2, 0.05),
                (0.8, 0.3, 1, 3, 0.2, 0.05),
                (1, 1, 1, 50, 0.05, 0.05),
            ]
        )
        self.tune = np.array([84.0, 0, 0, 0, 0, 0, 0, 0])

    @inlined
    def reset(self) -> None:
        self.known_price[:] = 0
        self.calls = 0

"""The individuals of a memetic search, and how parents are drawn from them."""

import numpy as np

from hyperheuristic.compiler import Floats2, Ints, Ints2, Struct, compiled, inlined
from hyperheuristic.random import Random

COST = 0  # The column of `scores`.
_BEST_OVER_WORST = 4.0


class Population(Struct):
    """Room for two generations. An individual keeps its row for life."""

    size: int
    cells: Ints2
    scores: Floats2
    rows: Ints  # The living, best first, then the rows that are free for children.

    def __init__(self, size: int, cells: int) -> None:
        self.size = size
        self.cells = np.zeros((2 * size, cells), np.int32)
        self.scores = np.zeros((2 * size, 3))
        self.rows = np.zeros(2 * size)

    @inlined
    def cost(self, row: int) -> float:
        cost: float = self.scores[row, COST]
        return cost

    @inlined
    def draw_parent(self, random: Random) -> int:
        """Linear ranking: the best is drawn four times as often as the worst."""
        slope = (_BEST_OVER_WORST - 1.0) / (self.size - 1)
        while True:
            rank = random.below(self.size)
            if random.uniform() * _BEST_OVER_WORST < _BEST_OVER_WORST - slope * rank:
                row: int = self.rows[rank]
                return row

    @compiled
    def turn_over(self, elite: int) -> None:
        """Replace all but the `elite` best with the children."""
        rows, children = self.rows, self.size - elite
        for place in range(elite):  # Behind the children, so that an equal child takes over.
            rows[place], rows[self.size + children + place] = (
                rows[self.size + children + place],
                rows[place],
            )
        for place in range(self.size):
            rows[place], rows[self.size + place] = rows[self.size + place], rows[place]
        self.rank()

    @compiled
    def rank(self) -> None:
        """Order the living by cost, with a Shell sort: it needs no memory."""
        rows, gap = self.rows, self.size
        while gap > 1:
            gap = max(1, gap // 3)
            for start in range(gap, self.size):
                row, place = rows[start], start
                while place >= gap and self.cost(rows[place - gap]) > self.cost(row):
                    rows[place] = rows[place - gap]
                    place -= gap
                rows[place] = row

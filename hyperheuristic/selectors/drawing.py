"""Weighted draws, which several selectors make."""

from hyperheuristic.compiler import Floats, compiled
from hyperheuristic.random import Random


@compiled
def draw_in_proportion(weights: Floats, random: Random) -> int:
    """An index, as likely as its share of the weights. If all are zero, any index."""
    total = 0.0
    for index in range(len(weights)):
        total += weights[index]
    left = random.uniform() * total
    for index in range(len(weights)):
        left -= weights[index]
        if left < 0:
            return index
    return random.below(len(weights))

"""The random numbers of a run: SplitMix64 (Steele, Lea and Flood 2014), one word of state."""

import numpy as np

from hyperheuristic.compiler import Ints, Struct, compiled, inlined

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIX = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MIX = np.uint64(0x94D049BB133111EB)


class Random(Struct):
    """A component that draws only from here is repeated exactly by the run's seed."""

    state: int

    def __init__(self, seed: int = 0) -> None:
        self.state = seed

    @inlined
    def bits(self) -> np.uint64:
        """64 random bits."""
        z = np.uint64(self.state) + _GOLDEN
        self.state = np.int64(z)  # type: ignore[assignment]
        z = (z ^ (z >> np.uint64(30))) * _FIRST_MIX
        z = (z ^ (z >> np.uint64(27))) * _SECOND_MIX
        return z ^ (z >> np.uint64(31))

    @inlined
    def below(self, stop: int) -> int:
        """A whole number in [0, stop), for a stop under 2**31."""
        return (np.int64(self.bits() >> np.uint64(32)) * stop) >> 32  # type: ignore[return-value]

    @inlined
    def between(self, start: int, stop: int) -> int:
        """A whole number in [start, stop)."""
        return start + self.below(stop - start)

    @inlined
    def other_than(self, value: int, stop: int) -> int:
        """A whole number in [0, stop) that is not `value`, for a stop of 2 or more."""
        drawn = self.below(stop - 1)
        return drawn + (drawn >= value)

    @inlined
    def uniform(self) -> float:
        """A number in [0, 1)."""
        return float(np.int64(self.bits() >> np.uint64(11))) * 2.0**-53

    @inlined
    def chance(self, probability: float) -> bool:
        """True with the given probability."""
        return self.uniform() < probability

    @compiled
    def shuffle(self, values: Ints) -> None:
        """Put an array in a uniformly drawn order."""
        for last in range(len(values) - 1, 0, -1):
            drawn = self.below(last + 1)
            values[last], values[drawn] = values[drawn], values[last]

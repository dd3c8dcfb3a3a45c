"""The scale that the schedules share, which frees them of a problem's units."""

import math

from hyperheuristic.compiler import Struct, inlined

_SLOWEST_TRACKING = 1e-3


class MedianRise(Struct):
    """Follows the median of the rises in cost that are proposed, in constant memory.

    It begins as the first rise. The nth rise pulls it up or down by a factor of `1 + 1 / sqrt(n)`,
    and never by less than a thousandth.
    """

    value: float
    rises: int

    @inlined
    def follow(self, rise: float) -> float:
        """Take note of a rise, and give the estimate."""
        self.rises += 1
        pull = 1.0 + max(1.0 / math.sqrt(self.rises), _SLOWEST_TRACKING)
        if self.rises == 1:
            self.value = rise
        else:
            self.value *= pull if rise > self.value else 1.0 / pull
        return self.value

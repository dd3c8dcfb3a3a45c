import math

from hyperheuristic.acceptance.median_rise import MedianRise
from hyperheuristic.compiler import compiled
from hyperheuristic.components import Acceptance, parameter
from hyperheuristic.step import Step


class GreatDeluge(Acceptance):
    """Accept a rise up to a level that never goes up, and meets the best cost as the budget ends.

    At each proposed rise, `level = min(level, best + height * median rise * (1 - progress))`. The
    first `warm_up` rises only measure the median, and are refused.

    After Dueck (1993), New Optimization Heuristics, which was not opened. That lowers the level at
    a speed that is set for the instance; tying it to the best and the budget is this project's.
    """

    name = "great-deluge"

    height: float = parameter(2.0, "The first level above the best, over the median rise.", ge=0)
    warm_up: int = parameter(
        100, "How many rises are seen before there is a level.", ge=0, le=10**9
    )

    median: MedianRise
    level: float

    def start(self, step: Step) -> None:
        self.median, self.level = MedianRise(), math.inf

    @compiled
    def accept(self, step: Step) -> bool:
        if step.candidate <= step.current:
            return True
        margin = self.height * self.median.follow(step.candidate - step.current)
        if self.median.rises <= self.warm_up:
            return False
        self.level = min(self.level, step.best + margin * (1 - step.progress))
        return step.candidate <= self.level

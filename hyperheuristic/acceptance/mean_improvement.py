import math

from hyperheuristic.compiler import compiled
from hyperheuristic.components import Acceptance, parameter
from hyperheuristic.step import Step


class MeanImprovement(Acceptance):
    """Accept a rise with probability exp(-rise / T), where T follows the mean improvement.

    `T = temperature * mean * (1 - progress) ** cooling`, over the improvements since the last
    start. Before the first of them no rise is accepted. After Adriaensen, Brys and Nowé (2014),
    Fair-Share ILS; checked against a copy of their Java program, which does not cool.
    """

    name = "mean-improvement"

    temperature: float = parameter(0.5, "The temperature, over the mean improvement.", gt=0)
    cooling: float = parameter(0.0, "The power of the budget left that scales it.", ge=0)

    mean: float
    improvements: int
    starts: int

    @compiled
    def accept(self, step: Step) -> bool:
        if self.starts != step.starts:
            self.starts, self.mean, self.improvements = step.starts, 0.0, 0
        rise = step.candidate - step.current
        if rise < 0:
            self.improvements += 1
            self.mean += (-rise - self.mean) / self.improvements
        if rise <= 0:
            return True
        heat = self.temperature * self.mean * max(0.0, 1 - step.progress) ** self.cooling
        return heat > 0 and step.random.chance(math.exp(-rise / heat))

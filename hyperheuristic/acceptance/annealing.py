import math

from hyperheuristic.acceptance.median_rise import MedianRise
from hyperheuristic.compiler import compiled
from hyperheuristic.components import Acceptance, parameter
from hyperheuristic.step import Step

_HOPELESS = 20.0  # Temperatures. The chance of accepting such a rise is 2 in a billion.
_COOLING_STEP = 1e-3  # Of the budget: the power is not worked out anew for every candidate.


class Annealing(Acceptance):
    """Accept a rise in cost with probability exp(-rise / T), where T falls over the budget.

    `T = scale * hot * (cold / hot) ** progress`. The scale follows the median of the rises that are
    proposed, so it needs no setting for a problem's units. The criterion is that of Kirkpatrick,
    Gelatt and Vecchi (1983), whose paper was not opened; the scaling is this project's.
    """

    name = "annealing"

    hot: float = parameter(0.2, "The first temperature, over the median rise.", gt=0)
    cold: float = parameter(0.005, "The last temperature, over the median rise.", gt=0)

    median: MedianRise
    factor: float
    next_cooling: float

    def start(self, step: Step) -> None:
        self.median = MedianRise()

    @compiled
    def accept(self, step: Step) -> bool:
        rise = step.candidate - step.current
        if rise <= 0:
            return True
        if step.progress >= self.next_cooling:
            self.factor = self.hot * (self.cold / self.hot) ** step.progress
            self.next_cooling = step.progress + _COOLING_STEP
        temperatures = rise / (self.median.follow(rise) * self.factor)
        return temperatures < _HOPELESS and step.random.chance(math.exp(-temperatures))

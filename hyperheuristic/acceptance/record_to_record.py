from hyperheuristic.acceptance.median_rise import MedianRise
from hyperheuristic.compiler import compiled
from hyperheuristic.components import Acceptance, parameter
from hyperheuristic.step import Step


class RecordToRecord(Acceptance):
    """Accept a rise that stays within a deviation of the best cost so far.

    It accepts `candidate <= best + deviation * median rise`, and any candidate that is no worse
    than the incumbent. After Dueck (1993), New Optimization Heuristics, which was not opened; the
    deviation there is in units of cost.
    """

    name = "record-to-record"

    deviation: float = parameter(1.0, "The margin above the best, over the median rise.", ge=0)

    median: MedianRise

    def start(self, step: Step) -> None:
        self.median = MedianRise()

    @compiled
    def accept(self, step: Step) -> bool:
        if step.candidate <= step.current:
            return True
        margin = self.deviation * self.median.follow(step.candidate - step.current)
        return step.candidate <= step.best + margin

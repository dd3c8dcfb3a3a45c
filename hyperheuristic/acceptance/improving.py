from hyperheuristic.compiler import compiled
from hyperheuristic.components import Acceptance
from hyperheuristic.step import Step


class Improving(Acceptance):
    """Accept a candidate that costs less than the incumbent."""

    name = "improving"

    @compiled
    def accept(self, step: Step) -> bool:
        return step.candidate < step.current

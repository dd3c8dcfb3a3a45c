from hyperheuristic.compiler import compiled
from hyperheuristic.components import Acceptance
from hyperheuristic.step import Step


class NoWorse(Acceptance):
    """Accept a candidate that costs no more than the incumbent."""

    name = "no-worse"

    @compiled
    def accept(self, step: Step) -> bool:
        return step.candidate <= step.current

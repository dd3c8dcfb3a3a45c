from hyperheuristic.compiler import compiled
from hyperheuristic.components import Selector
from hyperheuristic.step import Step


class RandomChoice(Selector):
    """Every heuristic is as likely as any other: the control in a study."""

    name = "random"

    @compiled
    def choose(self, step: Step) -> int:
        return step.random.below(step.size)

from hyperheuristic.compiler import compiled
from hyperheuristic.components import Acceptance
from hyperheuristic.step import Step


class AcceptAll(Acceptance):
    """Accept every candidate."""

    name = "all"

    @compiled
    def accept(self, step: Step) -> bool:
        return True

"""The selector of greedy_selector.py, compiled. It makes the same runs, faster."""

import numpy as np

from hyperheuristic import Floats, Selector, Step, compiled, parameter, register


@register
class CompiledEpsilonGreedy(Selector):
    """The heuristic that has lately improved most often, and now and then any other."""

    name = "epsilon-greedy-compiled"
    epsilon: float = parameter(0.3, "The chance of a uniform draw.", ge=0, le=1)

    success: Floats  # Compiled methods see only the attributes that are declared.

    def start(self, step: Step) -> None:
        self.success = np.ones(step.size)

    @compiled
    def choose(self, step: Step) -> int:
        if step.random.chance(self.epsilon):
            return step.random.below(step.size)
        return int(self.success.argmax())

    @compiled
    def learn(self, step: Step) -> None:
        improved = step.candidate < step.before
        self.success[step.heuristic] += 0.1 * (improved - self.success[step.heuristic])

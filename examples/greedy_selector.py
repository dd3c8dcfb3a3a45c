"""A selector in plain Python."""

from hyperheuristic import Selector, Step, parameter, register


@register
class EpsilonGreedy(Selector):
    """The heuristic that has lately improved most often, and now and then any other."""

    name = "epsilon-greedy"
    epsilon: float = parameter(0.3, "The chance of a uniform draw.", ge=0, le=1)

    def start(self, step: Step) -> None:
        self.success = [1.0] * step.size

    def choose(self, step: Step) -> int:
        if step.random.chance(self.epsilon):
            return step.random.below(step.size)
        return self.success.index(max(self.success))

    def learn(self, step: Step) -> None:
        improved = step.candidate < step.before
        self.success[step.heuristic] += 0.1 * (improved - self.success[step.heuristic])

import numpy as np

from hyperheuristic.codes import NONE
from hyperheuristic.compiler import Floats, Floats2, Longs, compiled
from hyperheuristic.components import Selector, parameter
from hyperheuristic.step import Step


class ChoiceFunction(Selector):
    """The best of recent gain, recent gain after the previous heuristic, and time left unused.

    It chooses the highest `alpha * f1 + beta * f2 + recency * f3`, and draws among ties. After a
    step, `f1` of its heuristic and `f2` of the pair become `gain / effort + decay * f`. `f3` is the
    effort that the slot has spent since the heuristic was last used.

    After Cowling, Kendall and Soubeiga (2000), A Hyperheuristic Approach to Scheduling a Sales
    Summit; written from a summary of its rule, not from the paper. Effort is in evaluations, not
    in seconds. The weights are fixed, so `recency` is in units of cost per evaluation squared.
    """

    name = "choice-function"

    alpha: float = parameter(1.0, "The weight of a heuristic's own recent gain.", ge=0)
    beta: float = parameter(1.0, "The weight of its gain after the previous heuristic.", ge=0)
    recency: float = parameter(0.1, "The weight of the effort since its last use.", ge=0)
    decay: float = parameter(0.5, "The share of earlier gains that is remembered.", ge=0, lt=1)

    alone: Floats
    after: Floats2  # [previous, next]. The last row stands for no previous heuristic.
    last_used: Longs
    effort: int
    previous: int

    def start(self, step: Step) -> None:
        self.alone = np.zeros(step.size)
        self.after = np.zeros((step.size + 1, step.size))
        self.last_used = np.zeros(step.size)
        self.previous = NONE

    @compiled
    def choose(self, step: Step) -> int:
        after = self.after[self.previous]
        chosen, highest, ties = 0, -np.inf, 0
        for heuristic in range(step.size):
            score = (
                self.alpha * self.alone[heuristic]
                + self.beta * after[heuristic]
                + self.recency * (self.effort - self.last_used[heuristic])
            )
            if score == highest:
                ties += 1
                if step.random.below(ties) == 0:
                    chosen = heuristic
            elif score > highest:
                chosen, highest, ties = heuristic, score, 1
        return chosen

    @compiled
    def learn(self, step: Step) -> None:
        heuristic, pair = step.heuristic, (self.previous, step.heuristic)
        rate = (step.before - step.candidate) / step.effort
        self.alone[heuristic] = rate + self.decay * self.alone[heuristic]
        self.after[pair] = rate + self.decay * self.after[pair]
        self.effort += step.effort
        self.last_used[heuristic] = self.effort
        self.previous = heuristic

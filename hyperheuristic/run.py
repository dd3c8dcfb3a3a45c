"""What a heuristic is handed beside the solution: its scope, its allowance and random numbers."""

from hyperheuristic.compiler import Ints, Longs2, Struct, inlined, rarely
from hyperheuristic.compiler.calls import call
from hyperheuristic.random import Random

DEFAULT_INTENSITY = 0.2
READ_CLOCK = 0  # The row of `Run.calls` that looks at the clock.


class Run(Struct):
    """A heuristic reads the first four fields, and calls `charge` and `spent`."""

    random: Random
    scope: int  # The classifier to work within; 0 is the whole solution.
    intensity: float  # In [0, 1]: how much a mutation changes, or how deep a hill climber goes.
    mate: Ints  # The genes of a crossover's second parent.

    evaluations: int
    limit: int
    stopped: bool
    next_reading: int
    calls: Longs2

    @inlined
    def charge(self, evaluations: int) -> None:
        """Count candidates that were scored. A call that charges nothing is charged 1.

        A step that passes the budget is thrown away, so ask `spent` between candidates.
        """
        self.evaluations += evaluations
        if rarely(self.evaluations >= self.next_reading):
            call(self.calls, READ_CLOCK)

    @inlined
    def spent(self) -> bool:
        """Whether the run has no evaluations or time left. Leave a whole solution, and return."""
        return self.stopped or self.evaluations >= self.limit

"""All that selectors and acceptance rules see of a search. It holds no solution."""

from hyperheuristic.compiler import Ints, Struct
from hyperheuristic.hierarchy import Hierarchy
from hyperheuristic.random import Random


class Step(Struct):
    """One slot of a search, and its latest step. Heuristics are numbered from 0 within a slot."""

    # Fixed for the run.
    random: Random
    hierarchy: Hierarchy
    size: int  # How many heuristics there are to choose from.
    names: tuple[str, ...]
    kinds: Ints
    rules: Ints  # The rule that each one repairs, or NONE.
    individuals: int  # How many individuals exist at once; 0 in a single-point search.

    # Set before `choose`.
    evaluations: int
    progress: float  # The share of the budget that is used.
    current: float  # The incumbent's cost; for a crossover or a mutation, the fitter parent's.
    best: float  # The lowest cost before this step, or before its chain.
    starts: int  # 1, and one more for each restart.
    level: int  # The level that a memetic search is climbing on, else NONE.
    births: int  # Children begun so far.
    child: int  # Which individual is being made, in [0, individuals).
    parent: int  # Its fitter parent; either one on a tie.

    # `choose` may set these. They return to their defaults for each step.
    scope: int  # A classifier; NONE leaves it to the search.
    intensity: float
    chain: bool  # Put off acceptance. `learn` is told PENDING, and may clear this to end the chain.
    restart: bool  # `learn` may set it too. Chains and restarts apply in single-point only.

    # Set before `accept` and `learn`.
    heuristic: int
    before: float  # The cost before this heuristic; within a chain it differs from `current`.
    candidate: float  # The cost after it.
    effort: int  # The evaluations that it took.
    outcome: int  # Set after `accept`.

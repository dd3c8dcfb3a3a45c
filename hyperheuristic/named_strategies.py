"""The strategies that can be asked for by name on any problem."""

from hyperheuristic.registry import register
from hyperheuristic.strategy import Strategy

register(
    *(
        Strategy(name=name, selector=name, help=f"The paper's memetic algorithm, with {name}.")
        for name in ("vdhc", "multimeme", "random", "choice-function")
    ),
    Strategy(
        name="ga",
        selector="random",
        hill_climber=[],
        help="The paper's genetic algorithm: no hill climbing.",
    ),
    *(
        Strategy(
            name=name,
            search="single-point",
            selector=name,
            acceptance=acceptance,
            help=f"A single-point search with {name}, accepting by {acceptance}.",
        )
        for name, acceptance in (
            ("modified-choice-function", "annealing"),
            ("roulette", "annealing"),
            ("bandit", "annealing"),
            ("sequence", "annealing"),
            ("fair-share", "mean-improvement"),
        )
    ),
    Strategy(
        name="cross-domain",
        search="single-point",
        selector={"name": "fair-share", "restarts": False},
        acceptance={"name": "mean-improvement", "temperature": 1.0, "cooling": 2.0},
        help="The best general strategy: an iterated local search that cools.",
    ),
    built_in=True,
)

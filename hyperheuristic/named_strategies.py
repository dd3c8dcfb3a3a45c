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
    built_in=True,
)

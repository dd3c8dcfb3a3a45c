"""Registers the travelling salesman problem and its heuristics."""

from functools import partial

from hyperheuristic.heuristics import Heuristic
from hyperheuristic.registry import register
from low_level.permutation import permutation_heuristics
from low_level.tsp import crossovers, hill_climbers, kicks, ruins
from problems.tsp import Tsp

_heuristic = partial(Heuristic, Tsp.name)
_climber = partial(_heuristic, kind="hill-climber", function=hill_climbers.climb)

register(
    Tsp,
    *permutation_heuristics(Tsp.name),
    _heuristic("double-bridge", "mutation", kicks.double_bridge),
    _heuristic("nearby-double-bridge", "mutation", kicks.nearby_double_bridge),
    _heuristic("path-crossover", "crossover", crossovers.path_crossover),
    _heuristic("reinsert-nearby", "ruin-recreate", ruins.reinsert_nearby),
    _heuristic("reinsert-segment", "ruin-recreate", ruins.reinsert_segment),
    _climber(
        "2-opt",
        arguments=(hill_climbers.TWO_OPT,),
        help="Replace two edges by two shorter ones.",
    ),
    _climber(
        "or-opt",
        arguments=(hill_climbers.OR_OPT,),
        help="Move segments of up to 1 to 11 cities, by intensity.",
    ),
    _climber(
        "lin-kernighan",
        arguments=(hill_climbers.LIN_KERNIGHAN,),
        help="Make chains of up to 1 to 26 3-opt moves, by intensity.",
    ),
    built_in=True,
)

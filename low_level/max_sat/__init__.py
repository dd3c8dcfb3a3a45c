"""Registers MAX-SAT and its heuristics."""

from functools import partial

from hyperheuristic.heuristics import Heuristic
from hyperheuristic.registry import register
from low_level.max_sat import crossovers, hill_climbers, mutations, ruins, weighting
from problems.max_sat import MaxSat

_heuristic = partial(Heuristic, "max-sat")

register(
    MaxSat,
    _heuristic("flip", "mutation", mutations.flip_at_random),
    _heuristic("walksat", "mutation", mutations.walksat),
    _heuristic("novelty", "mutation", mutations.novelty),
    _heuristic("rebuild-region", "ruin-recreate", ruins.rebuild_region),
    _heuristic("rebuild-scattered", "ruin-recreate", ruins.rebuild_scattered),
    _heuristic("uniform", "crossover", crossovers.uniform),
    _heuristic("partition", "crossover", crossovers.partition),
    _heuristic("descent", "hill-climber", hill_climbers.descend),
    _heuristic("tabu", "hill-climber", hill_climbers.tabu_walk),
    _heuristic("weighting", "hill-climber", weighting.lasting_weights),
    _heuristic("short-weighting", "hill-climber", weighting.fleeting_weights),
    built_in=True,
)

"""Registers the vehicle routing problem and its heuristics."""

from collections.abc import Callable

from hyperheuristic.heuristics import Heuristic
from hyperheuristic.registry import register
from low_level.vrp import crossovers, elimination, hill_climbers, mutations, ruins
from problems.vrp import VehicleRouting


def _family(
    kind: str, function: Callable[..., None], *members: tuple[str, int, str]
) -> list[Heuristic]:
    return [
        Heuristic("vrp", name, kind, function, arguments=(argument,), help=summary)
        for name, argument, summary in members
    ]


register(
    VehicleRouting,
    *_family(
        "mutation",
        mutations.shake,
        ("random-shift", mutations.SHIFT, "Move random customers next to a neighbour."),
        ("random-swap", mutations.SWAP, "Swap random neighbours between routes."),
        ("random-tails", mutations.TAILS, "Exchange the tails of routes, or reverse a string."),
    ),
    Heuristic("vrp", "string-removal", "ruin-recreate", ruins.ruin_strings),
    *_family(
        "ruin-recreate",
        ruins.ruin_around,
        ("radial-removal", 0, "Remove the customers round a point, and put them back."),
        ("related-removal", 1, "Remove customers close in place and time, and put them back."),
    ),
    Heuristic("vrp", "route-removal", "ruin-recreate", ruins.ruin_route),
    Heuristic("vrp", "route-elimination", "ruin-recreate", elimination.eliminate_route),
    *_family(
        "hill-climber",
        hill_climbers.descend,
        ("relocate", hill_climbers.RELOCATE, "Move strings of up to three customers (Or-opt)."),
        ("swap", hill_climbers.SWAP, "Swap two customers between routes."),
        ("two-opt", hill_climbers.TWO_OPT, "Exchange tails (2-opt*), or reverse a string (2-opt)."),
        ("cross-exchange", hill_climbers.CROSS, "Trade strings of up to three between routes."),
    ),
    Heuristic("vrp", "route-exchange", "crossover", crossovers.exchange_routes),
    Heuristic("vrp", "route-reinsertion", "crossover", crossovers.reinsert_routes),
    built_in=True,
)

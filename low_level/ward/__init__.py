"""Registers the ward problem and its heuristics."""

from functools import partial

from hyperheuristic.heuristics import Heuristic
from hyperheuristic.registry import register
from low_level.hierarchical import hierarchical_heuristics
from low_level.ward import bargaining, hill_climbers, rebuilding, trading
from problems.ward import Ward
from problems.ward.instance import RULES

_climber = partial(Heuristic, "ward", kind="hill-climber")
_ruin = partial(Heuristic, "ward", kind="ruin-recreate")

_FAULTS = {
    "days-off": "a shift on a day off",
    "succession": "a shift that may not follow the day before's",
    "max-shifts": "a shift that a nurse has too many of",
    "max-minutes": "a shift of a nurse with too many minutes",
    "min-minutes": "a day on which a nurse with too few minutes could work more",
    "max-consecutive": "a run of work that is too long",
    "min-consecutive": "a run of work that is too short",
    "min-days-off": "a run of free days that is too short",
    "max-weekends": "a weekend of a nurse who works too many",
    "requests": "an unmet request",
}

register(
    Ward,
    *hierarchical_heuristics("ward", group="contract"),
    *(
        _climber(
            f"mend-{rule}",
            rule=rule,
            function=hill_climbers.mend_row,
            arguments=(RULES.index(rule),),
            help=f"Plan anew the days around {fault}.",
        )
        for rule, fault in _FAULTS.items()
    ),
    _climber("mend-cover", rule="cover", function=hill_climbers.mend_cover),
    _climber("rebuild-row", function=rebuilding.rebuild_row),
    _climber("trade-blocks", function=trading.trade_blocks),
    _ruin("ruin-rows", function=rebuilding.ruin_rows),
    _ruin("ruin-days", function=rebuilding.ruin_days),
    _ruin("bargain", function=bargaining.bargain),
    _ruin("bargain-days", function=bargaining.bargain_days),
    built_in=True,
)

"""Rows rebuilt over and over against prices on cover, until the nurses agree on a roster.

Only cover ties nurses together, so an augmented Lagrangian splits the ward into rows. In each
round every nurse takes her cheapest row, where a shift is worth

    price + stiffness * (wanted - load + loyalty * (her share - 1/2)),

held between the line's weights for over and under. Her shares move a pace towards that row, the
load is the sum of all shares, and prices follow the shortfall. Without loyalty the shares approach
the linear relaxation over whole rows. As loyalty grows, each nurse settles on one row. At full
loyalty, pace and stiffness a shift is worth just what it saves, and a round is a plain descent.
"""

import numpy as np

from hyperheuristic.compiler import Ints, compiled, copy, inlined
from hyperheuristic.hierarchy import ROOT
from hyperheuristic.run import DEFAULT_INTENSITY, Run
from low_level.ward.bidding import hold_round, move_prices, open_market
from low_level.ward.rebuilding import draw_nurses, draw_stretch
from problems.ward.instance import WEEK
from problems.ward.market import Market
from problems.ward.roster import Roster

# Between two lines, loyalty moves linearly and the rest geometrically. Stiffness is in grains.
_PROGRESS, _PACE, _LOYALTY, _STIFFNESS, _LEARNING = range(5)
_SCHEDULE = np.array(
    [
        [0.00, 0.30, 0.00, 15.0, 0.30],
        [0.10, 0.15, 0.00, 6.0, 0.30],
        [0.70, 0.15, 0.40, 2.5, 0.20],
        [0.96, 0.40, 1.00, 7.0, 0.15],
        [1.00, 1.00, 1.00, 50.0, 0.05],
    ]
)
_RELAXED = 0.4  # Until this progress, prices say more of the ward than of one roster.
_MOMENTUM = 12.0  # At first. A slight, lasting shortfall would otherwise raise prices too slowly.
_NOISE = 0.04  # In grains, to break ties.
_FEWEST_ROUNDS, _DOUBLINGS = 25, 9
_ROUNDS_FOR_A_GRAIN = 300


@compiled
def bargain(roster: Roster, run: Run) -> None:
    """Plan every row again and again at prices on cover, in twice the rounds of the last call."""
    market, rounds = roster.market, float(_FEWEST_ROUNDS)
    varied = market.calls > _DOUBLINGS
    if run.scope == ROOT:
        # Once long enough, one longer would gain less than several that differ.
        rounds *= 2.0 ** (_DOUBLINGS - 5 * run.random.uniform() if varied else market.calls)
        market.calls += 1
    _choose_temper(roster, run, rounds, varied)
    _settle(roster, run, draw_nurses(roster, run, len(roster.order)), 0, roster.days, rounds)


@compiled
def bargain_days(roster: Roster, run: Run) -> None:
    """Bargain over one to three weeks, with the other days as they are."""
    start, stop = draw_stretch(roster, run, run.random.between(WEEK, 3 * WEEK + 1))
    rounds = _FEWEST_ROUNDS * (1.0 + min(roster.market.calls, _DOUBLINGS))
    _choose_temper(roster, run, rounds, True)
    _settle(roster, run, draw_nurses(roster, run, len(roster.order)), start, stop, rounds)


@compiled
def _choose_temper(roster: Roster, run: Run, rounds: float, varied: bool) -> None:
    """Softer terms come nearer the optimum, and need more rounds to settle."""
    market, grain, random = roster.market, roster.planner.grain, run.random
    market.grain = grain * min(1.5, (_ROUNDS_FOR_A_GRAIN / rounds) ** (1 / 3))
    market.noise, market.haste = _NOISE * grain, 1.0
    if varied:
        market.grain *= 2.0 ** (2.5 * random.uniform() - 1.5)
        market.noise *= 2.0 ** (3 * random.uniform())
        market.haste += 6 * random.uniform()


@compiled
def _settle(roster: Roster, run: Run, nurses: Ints, start: int, stop: int, rounds: float) -> None:
    """Go through the schedule, faster if few evaluations are left. Keep the best late rows."""
    market, began, done = roster.market, run.evaluations, 0
    rounds = 1.0 if len(nurses) == 1 else max(1.0, rounds * run.intensity / DEFAULT_INTENSITY)
    whole = len(nurses) == len(roster.shifts) and stop - start == roster.days
    open_market(roster, nurses, start, stop)
    progress = 0.0
    while progress < 1 and not run.spent():
        foreseen = (run.evaluations - began) * (1 + 3 / max(1, done))
        done += 1
        progress = min(1.0, max(done / rounds, foreseen / (run.limit - began)))
        progress **= 1 / market.haste
        _set_terms(market, progress)
        hold_round(roster, run, nurses, start, stop, progress > _RELAXED)
        move_prices(roster, start, stop)
        if whole and progress <= _RELAXED:
            copy(market.known_price, market.price)
    if market.best_cost < np.inf:
        for nurse in nurses:
            roster.adopt(nurse, market.best_rows[nurse], start, stop)


@compiled
def _set_terms(market: Market, progress: float) -> None:
    line = 1
    while _SCHEDULE[line, _PROGRESS] < progress:
        line += 1
    early, late = _SCHEDULE[line - 1], _SCHEDULE[line]
    part = (progress - early[_PROGRESS]) / (late[_PROGRESS] - early[_PROGRESS])
    market.loyalty = early[_LOYALTY] + (late[_LOYALTY] - early[_LOYALTY]) * part
    market.momentum = _MOMENTUM * max(0.0, 1 - progress / _RELAXED)
    market.pace = _between(early[_PACE], late[_PACE], part)
    market.stiffness = market.grain * _between(early[_STIFFNESS], late[_STIFFNESS], part)
    market.learning = _between(early[_LEARNING], late[_LEARNING], part)


@inlined
def _between(early: float, late: float, part: float) -> float:
    return float(early * (late / early) ** part)

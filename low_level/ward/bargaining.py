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
_NOISE = 0.04  # In grains, to break ties.
_NEGLIGIBLE = 1e-6  # Shares below it are dropped, before they slow the arithmetic down.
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
    _open(roster, nurses, start, stop)
    progress = 0.0
    while progress < 1 and not run.spent():
        foreseen = (run.evaluations - began) * (1 + 3 / max(1, done))
        done += 1
        progress = min(1.0, max(done / rounds, foreseen / (run.limit - began)))
        progress **= 1 / market.haste
        _set_terms(market, progress)
        _round(roster, run, nurses, start, stop, progress > _RELAXED)
        _move_prices(roster, start, stop)
        if whole and progress <= _RELAXED:
            copy(market.known_price, market.price)
    if market.best_cost < np.inf:
        for nurse in nurses:
            roster.adopt(nurse, market.best_rows[nurse], start, stop)


@compiled
def _open(roster: Roster, nurses: Ints, start: int, stop: int) -> None:
    market = roster.market
    copy(market.rows, roster.shifts)
    copy(market.staffed, roster.staffed)
    copy(market.price, market.known_price)
    market.cost, market.best_cost = roster.objective, np.inf
    for day in range(start, stop):
        for shift in range(roster.terms.values):
            market.load[day, shift] = roster.staffed[day, shift]
    for nurse in nurses:
        market.sound[nurse] = roster.is_sound(nurse)
        market.share[nurse, start:stop] = 0
        for day in range(start, stop):
            market.share[nurse, day, roster.shifts[nurse, day]] = 1


@compiled
def _set_terms(market: Market, progress: float) -> None:
    line = 1
    while _SCHEDULE[line, _PROGRESS] < progress:
        line += 1
    early, late = _SCHEDULE[line - 1], _SCHEDULE[line]
    part = (progress - early[_PROGRESS]) / (late[_PROGRESS] - early[_PROGRESS])
    market.loyalty = early[_LOYALTY] + (late[_LOYALTY] - early[_LOYALTY]) * part
    market.pace = _between(early[_PACE], late[_PACE], part)
    market.stiffness = market.grain * _between(early[_STIFFNESS], late[_STIFFNESS], part)
    market.learning = _between(early[_LEARNING], late[_LEARNING], part)


@inlined
def _between(early: float, late: float, part: float) -> float:
    return float(early * (late / early) ** part)


@compiled
def _round(roster: Roster, run: Run, nurses: Ints, start: int, stop: int, keeping: bool) -> None:
    market = roster.market
    run.random.shuffle(nurses)
    for nurse in nurses:
        if run.spent():
            return
        _bid(roster, run, nurse, start, stop)
        if keeping and market.cost < market.best_cost:
            market.best_cost = market.cost
            copy(market.best_rows, market.rows)


@compiled
def _bid(roster: Roster, run: Run, nurse: int, start: int, stop: int) -> None:
    """Plan a nurse's days at the present prices: all at once, unless they are too many."""
    market, planner = roster.market, roster.planner
    row, length = market.rows[nurse], planner.longest_stretch
    end = stop if stop - start <= length else start + run.random.below(length) + 1
    while start < stop:
        _quote(roster, run, nurse, start, end)
        if planner.plan(nurse, row, start, end, market.sound[nurse] != 0, run):
            _take(roster, nurse, start, end)
            if not market.sound[nurse]:
                market.sound[nurse] = end - start == len(row) and planner.breach(nurse, row) == 0
                market.best_cost = np.inf  # Rows kept so far may be cheaper for breaking rules.
        _blend(roster, nurse, start, end)
        start, end = end, min(stop, end + length)


@compiled
def _quote(roster: Roster, run: Run, nurse: int, start: int, stop: int) -> None:
    terms, market, random = roster.terms, roster.market, run.random
    stiffness, loyalty, noise = market.stiffness, market.loyalty, market.noise
    share, request, quoted = market.share[nurse], terms.request[nurse], roster.planner.price
    price, load, wanted = market.price, market.load, terms.wanted
    under, over = terms.under, terms.over
    choices = terms.choices[nurse, : terms.choice_count[nurse]]
    for day in range(start, stop):
        for choice in choices:
            at = np.uint64(day), np.uint32(choice)
            short = wanted[at] - load[at] + loyalty * (share[at] - 0.5)
            worth = min(max(price[at] + stiffness * short, -over[at]), under[at])
            quoted[np.uint64(day - start), at[1]] = request[at] - worth + noise * random.uniform()


@inlined
def _take(roster: Roster, nurse: int, start: int, stop: int) -> None:
    """Make the planned stretch her row, and follow the true cost."""
    terms, market = roster.terms, roster.market
    row, staffed, path = market.rows[nurse], market.staffed, roster.planner.path
    for day in range(start, stop):
        old, new = row[np.uint64(day)], path[np.uint64(day)]
        if old != new:
            staffed[day, old] -= 1
            market.cost += terms.request[nurse, day, new] - terms.request[nurse, day, old]
            market.cost += terms.joining(day, new, staffed[day, new])
            market.cost -= terms.joining(day, old, staffed[day, old])
            staffed[day, new] += 1
            row[day] = new


@compiled
def _blend(roster: Roster, nurse: int, start: int, stop: int) -> None:
    """Move her shares a pace towards her row."""
    market = roster.market
    pace, share, load, row = market.pace, market.share[nurse], market.load, market.rows[nurse]
    shares, loads = share[start:stop].ravel(), load[start:stop].ravel()
    for at in range(len(shares)):
        lost = pace * shares[at] if shares[at] > _NEGLIGIBLE else shares[at]
        shares[at] -= lost
        loads[at] -= lost
    for day in range(start, stop):
        own = np.uint64(day), np.uint32(row[np.uint64(day)])
        share[own] += pace
        load[own] += pace


@compiled
def _move_prices(roster: Roster, start: int, stop: int) -> None:
    terms, market = roster.terms, roster.market
    step = market.learning * market.stiffness
    for day in range(start, stop):
        for shift in range(terms.values):
            at = np.uint64(day), np.uint64(shift)
            price = market.price[at] + step * (terms.wanted[at] - market.load[at])
            market.price[at] = min(max(price, -terms.over[at]), terms.under[at])

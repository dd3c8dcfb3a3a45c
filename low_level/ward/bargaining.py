"""Rows rebuilt over and over against prices on cover, until the nurses agree on a roster."""

import numpy as np

from hyperheuristic.compiler import Ints, compiled, copy, inlined
from hyperheuristic.run import Run
from low_level.ward.rebuilding import draw_nurses
from problems.ward.market import Market
from problems.ward.roster import Roster

_NEGLIGIBLE = 1e-6  # Shares below it are dropped, before they slow the arithmetic down.


@compiled
def bargain(roster: Roster, run: Run, nurses: Ints, start: int, stop: int, rounds: int) -> None:
    """Rebuild these nurses' days in the given number of rounds."""
    market = roster.market
    whole = len(nurses) == len(roster.shifts) and stop - start == roster.days
    _open(roster, nurses, start, stop)
    for done in range(rounds):
        progress = done / max(1, rounds - 1)
        _set_terms(market, progress, roster.planner.grain)
        run.random.shuffle(nurses)
        for nurse in nurses:
            if run.spent():
                break
            _bid(roster, run, nurse, start, stop)
            if progress > 0.5 and market.cost < market.best_cost:
                market.best_cost = market.cost
                copy(market.best_rows, market.rows)
        if run.spent():
            break
        _move_prices(roster, start, stop)
        if whole and progress < 0.4:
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
            market.share[nurse, day] = 0
            market.share[nurse, day, roster.shifts[nurse, day]] = 1


@compiled
def _set_terms(market: Market, progress: float, grain: float) -> None:
    knots, stage = market.knots, 1
    while knots[stage, 0] < progress:
        stage += 1
    a, b = knots[stage - 1], knots[stage]
    part = (progress - a[0]) / (b[0] - a[0])
    market.pace = a[1] * (b[1] / a[1]) ** part
    market.loyalty = a[2] + (b[2] - a[2]) * part
    market.stiffness = grain * a[3] * (b[3] / a[3]) ** part
    market.learning = a[4] * (b[4] / a[4]) ** part
    market.noise = grain * a[5] * (b[5] / a[5]) ** part


@compiled
def _bid(roster: Roster, run: Run, nurse: int, start: int, stop: int) -> None:
    """Plan a nurse's days at the present prices, a stretch at a time."""
    planner = roster.planner
    length = min(int(roster.market.tune[0]), planner.longest_stretch)
    end = stop if stop - start <= length else start + run.random.between(length // 4, length) + 1
    while start < stop:
        _quote(roster, run, nurse, start, end)
        if planner.plan(nurse, roster.market.rows[nurse], start, end, run):
            _take(roster, nurse, start, end)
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


@compiled
def bargain_ward(roster: Roster, run: Run) -> None:
    """Bargain over every day of every nurse, in more rounds with each call."""
    roster.market.calls += 1
    nurses = draw_nurses(roster, run, len(roster.order))
    bargain(roster, run, nurses, 0, roster.days, 30 * roster.market.calls)

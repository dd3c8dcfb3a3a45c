"""One round of bargaining: each nurse bids for her cheapest row, and then prices move."""

import numpy as np

from hyperheuristic.compiler import Ints, compiled, copy, inlined
from hyperheuristic.run import Run
from problems.ward.instance import WEEK
from problems.ward.roster import Roster

_TREND_RATE = 0.01
_NEGLIGIBLE = 1e-6  # Shares below it are dropped, before they slow the arithmetic down.


@compiled
def open_market(roster: Roster, nurses: Ints, start: int, stop: int) -> None:
    """Start from the present rows and the known prices."""
    market = roster.market
    copy(market.rows, roster.shifts)
    copy(market.staffed, roster.staffed)
    copy(market.price, market.known_price)
    market.cost, market.best_cost = roster.objective, np.inf
    for day in range(start, stop):
        for shift in range(roster.terms.values):
            market.load[day, shift], market.trend[day, shift] = roster.staffed[day, shift], 0
    for nurse in nurses:
        market.sound[nurse] = roster.is_sound(nurse)
        market.share[nurse, start:stop] = 0
        for day in range(start, stop):
            market.share[nurse, day, roster.shifts[nurse, day]] = 1


@compiled
def hold_round(
    roster: Roster, run: Run, nurses: Ints, start: int, stop: int, keeping: bool
) -> None:
    """`keeping`: remember the rows whenever their true cost is the lowest yet."""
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
    """Plan a nurse's days at once if that works. Under tight caps, short stretches fare better."""
    if not _plan_in_stretches(roster, run, nurse, start, stop, roster.planner.longest_stretch):
        length = min(run.random.between(WEEK // 2, 2 * WEEK), roster.planner.longest_stretch)
        _plan_in_stretches(roster, run, nurse, start, stop, length)
    _blend(roster, nurse, start, stop)


@compiled
def _plan_in_stretches(
    roster: Roster, run: Run, nurse: int, start: int, stop: int, length: int
) -> bool:
    """False if a plan could not keep her limits."""
    market, planner, kept = roster.market, roster.planner, True
    row = market.rows[nurse]
    end = stop if stop - start <= length else start + run.random.below(length) + 1
    while start < stop:
        _quote(roster, run, nurse, start, end)
        if planner.plan(nurse, row, start, end, market.sound[nurse] != 0, run):
            _take(roster, nurse, start, end)
            if not market.sound[nurse]:
                market.sound[nurse] = end - start == len(row) and planner.kept_limits
                market.best_cost = np.inf  # Rows kept so far may be cheaper for breaking rules.
        kept &= planner.kept_limits
        start, end = end, min(stop, end + length)
    return kept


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
def move_prices(roster: Roster, start: int, stop: int) -> None:
    """A subgradient step. A price never passes what the line of cover itself charges."""
    terms, market = roster.terms, roster.market
    step = market.learning * market.stiffness
    for day in range(start, stop):
        for shift in range(terms.values):
            at = np.uint64(day), np.uint64(shift)
            short = terms.wanted[at] - market.load[at]
            market.trend[at] += _TREND_RATE * (short - market.trend[at])
            price = market.price[at] + step * (short + market.momentum * market.trend[at])
            market.price[at] = min(max(price, -terms.over[at]), terms.under[at])

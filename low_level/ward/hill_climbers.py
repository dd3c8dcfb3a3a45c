"""A hill climber for each rule: find a day on which it is broken, and plan the days around it."""

from hyperheuristic.compiler import compiled, inlined
from hyperheuristic.run import Run
from low_level.ward.rebuilding import replan
from problems.timetable import OFF
from problems.ward.instance import (
    DAYS_OFF,
    MAX_CONSECUTIVE,
    MAX_MINUTES,
    MAX_SHIFTS,
    MAX_WEEKENDS,
    MIN_CONSECUTIVE,
    MIN_DAYS_OFF,
    MIN_MINUTES,
    SUCCESSION,
)
from problems.ward.roster import Roster
from problems.ward.terms import opens_weekend

_NONE = -1


@compiled
def mend_row(roster: Roster, run: Run, rule: int) -> None:
    """One breach, by one nurse of the scope, of a rule that concerns her alone."""
    first, stop = roster.nurses_in(run.scope)
    nurses_from, days_from = run.random.below(stop - first), run.random.below(roster.days)
    for looked in range(stop - first):
        nurse = first + (nurses_from + looked) % (stop - first)
        if roster.hierarchy.tally[roster.classifier_of(nurse), rule]:
            for offset in range(roster.days):
                day = (days_from + offset) % roster.days
                if _at_fault(roster, nurse, day, rule):
                    _mend(roster, run, nurse, day)
                    return


@compiled
def mend_cover(roster: Roster, run: Run) -> None:
    """Find a shift with too few nurses or too many, and plan anew a nurse who could mend it."""
    terms = roster.terms
    first, stop = roster.nurses_in(run.scope)
    slots = terms.days * terms.values
    slots_from, nurses_from = run.random.below(slots), run.random.below(stop - first)
    for offset in range(slots):
        day, shift = divmod((slots_from + offset) % slots, terms.values)
        short = terms.wanted[day, shift] - roster.staffed[day, shift]
        if short == 0 or (terms.under if short > 0 else terms.over)[day, shift] == 0:
            continue
        for looked in range(stop - first):
            nurse = first + (nurses_from + looked) % (stop - first)
            on_it = roster.shifts[nurse, day] == shift
            if on_it != (short > 0) and roster.allows(nurse, day, shift):
                _mend(roster, run, nurse, day)
                return


@inlined
def _at_fault(roster: Roster, nurse: int, day: int, rule: int) -> bool:
    """Whether this day has a part in breaking a rule that the row is known to break."""
    terms, row = roster.terms, roster.shifts[nurse]
    shift = row[day]
    if rule == DAYS_OFF:
        return bool(shift != OFF and terms.day_off[nurse, day] != 0)
    if rule == SUCCESSION:
        return bool(day > 0 and terms.banned[row[day - 1], shift] != 0)
    if rule == MAX_SHIFTS:
        return bool(roster.worked[nurse, shift] > terms.max_shifts[nurse, shift])
    if rule == MAX_MINUTES:
        return bool(shift != OFF)
    if rule == MIN_MINUTES:
        return bool(terms.minutes[shift] < terms.longest and terms.day_off[nurse, day] == 0)
    if rule == MAX_WEEKENDS:
        return opens_weekend(row, day)
    too_long, too_short, too_little_rest = terms.run_faults(nurse, row, day, day + 1)
    if rule == MAX_CONSECUTIVE:
        return too_long > 0
    if rule == MIN_CONSECUTIVE:
        return too_short > 0
    if rule == MIN_DAYS_OFF:
        return too_little_rest > 0
    return bool(terms.request[nurse, day, shift] > 0)


@compiled
def _mend(roster: Roster, run: Run, nurse: int, day: int) -> None:
    """Where the rest of the row is too broken for any plan to join it, change the one cell."""
    reach = min(2 + round(20 * run.intensity), (roster.planner.longest_stretch - 1) // 2)
    if replan(roster, run, nurse, max(0, day - reach), min(roster.days, day + reach + 1)):
        return
    terms, best, lowest = roster.terms, _NONE, roster.cost
    roster.begin_trial()
    for shift in terms.choices[nurse, : terms.choice_count[nurse]]:
        if roster.allows(nurse, day, shift):
            run.charge(1)
            roster.assign(nurse, day, shift)
            if roster.cost < lowest:
                best, lowest = shift, roster.cost
            roster.undo_trial()
    if best != _NONE:
        roster.assign(nurse, day, best)

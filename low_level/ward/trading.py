"""Blocks of days swapped between two nurses. Cover stays as it is, so only requests can gain."""

from hyperheuristic.compiler import compiled, inlined
from hyperheuristic.run import Run
from problems.ward.instance import WEEK
from problems.ward.roster import Roster

_STARTS = 4 * WEEK


@compiled
def trade_blocks(roster: Roster, run: Run) -> None:
    """Between two nurses, swap the first block of days that grants requests and breaks no rule."""
    first, stop = roster.nurses_in(run.scope)
    if stop - first < 2:
        return
    one = run.random.between(first, stop)
    other = first + run.random.other_than(one - first, stop - first)
    hers, theirs, request = roster.shifts[one], roster.shifts[other], roster.terms.request
    longest, offset = 2 + round(26 * run.intensity), run.random.below(roster.days)
    for looked in range(min(roster.days, _STARTS)):
        start = (offset + looked) % roster.days
        if hers[start] == theirs[start] or not _may_cross(roster, one, other, start):
            continue
        change = 0
        for day in range(start, min(roster.days, start + longest)):
            own, given = hers[day], theirs[day]
            if not (roster.allows(one, day, given) and roster.allows(other, day, own)):
                break
            run.charge(1)
            change += request[one, day, given] - request[one, day, own]
            change += request[other, day, own] - request[other, day, given]
            worth_trying = change < 0 and own != given and _may_cross(roster, one, other, day + 1)
            if worth_trying and _swap_if_better(roster, run, one, other, start, day + 1):
                return


@inlined
def _may_cross(roster: Roster, one: int, other: int, day: int) -> bool:
    """Whether each nurse's shift on this day may follow the other's on the day before."""
    if day == 0 or day == roster.days:
        return True
    hers, theirs, banned = roster.shifts[one], roster.shifts[other], roster.terms.banned
    return bool(banned[hers[day - 1], theirs[day]] + banned[theirs[day - 1], hers[day]] == 0)


@compiled
def _swap_if_better(roster: Roster, run: Run, one: int, other: int, start: int, stop: int) -> bool:
    before = roster.cost
    roster.begin_trial()
    run.charge(2 * (stop - start))
    for day in range(start, stop):
        own, given = roster.shifts[one, day], roster.shifts[other, day]
        roster.assign(one, day, given)
        roster.assign(other, day, own)
    if roster.cost < before:
        return True
    roster.undo_trial()
    return False

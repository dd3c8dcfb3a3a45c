"""Rows rebuilt by dynamic programming against the cover that the other nurses give."""

from hyperheuristic.compiler import Ints, compiled, copy, inlined
from hyperheuristic.run import Run
from problems.ward.instance import WEEK
from problems.ward.roster import Roster


@inlined
def draw_stretch(roster: Roster, run: Run, length: int) -> tuple[int, int]:
    """A range of days that the planner can take. The first and last days get their share."""
    length = min(length, roster.planner.longest_stretch)
    start = run.random.between(-length // 2, roster.days - length // 2)
    start = min(max(start, 0), roster.days - length)
    return start, start + length


@inlined
def draw_nurses(roster: Roster, run: Run, most: int) -> Ints:
    """Up to `most` nurses of the scope, in a random order."""
    first, stop = roster.nurses_in(run.scope)
    order, count = roster.order, min(most, stop - first)
    for at in range(stop - first):
        order[at] = first + at
    for at in range(count):
        drawn = run.random.between(at, stop - first)
        order[at], order[drawn] = order[drawn], order[at]
    return order[:count]


@compiled
def replan(roster: Roster, run: Run, nurse: int, start: int, stop: int) -> bool:
    """Give a nurse the cheapest stretch. False, with no change, if none is as cheap as hers."""
    planner, before = roster.planner, roster.cost
    # Noise breaks ties, and is too little in all to outweigh one unit of cost.
    roster.quote(nurse, start, stop, roster.staffed, True, 1 / (stop - start), run.random)
    if not planner.plan(nurse, roster.shifts[nurse], start, stop, roster.is_sound(nurse), run):
        return False
    roster.begin_trial()
    roster.adopt(nurse, planner.path, start, stop)
    if roster.cost <= before:
        return True
    roster.undo_trial()
    return False


@compiled
def rebuild_row(roster: Roster, run: Run) -> None:
    """Give one nurse the cheapest row, or stretch of it: four weeks at the usual intensity."""
    first, stop = roster.nurses_in(run.scope)
    start, end = draw_stretch(roster, run, WEEK * (1 + round(15 * run.intensity)))
    replan(roster, run, run.random.between(first, stop), start, end)


@compiled
def ruin_rows(roster: Roster, run: Run) -> None:
    """Take a few nurses off up to eight weeks, and plan them again one by one."""
    nurses = draw_nurses(roster, run, 2 + run.random.below(1 + round(10 * run.intensity)))
    _rebuild(roster, run, nurses, *draw_stretch(roster, run, 8 * WEEK))


@compiled
def ruin_days(roster: Roster, run: Run) -> None:
    """Take every nurse off a few days, and plan them again one by one."""
    length = 2 + run.random.below(1 + round(20 * run.intensity))
    nurses = draw_nurses(roster, run, len(roster.order))
    _rebuild(roster, run, nurses, *draw_stretch(roster, run, length))


@compiled
def _rebuild(roster: Roster, run: Run, nurses: Ints, start: int, stop: int) -> None:
    planner, staffed = roster.planner, roster.market.staffed
    copy(staffed[start:stop], roster.staffed[start:stop])
    for nurse in nurses:
        for day in range(start, stop):
            staffed[day, roster.shifts[nurse, day]] -= 1
    for nurse in nurses:
        if run.spent():
            return
        roster.quote(nurse, start, stop, staffed, False, planner.grain, run.random)
        if planner.plan(nurse, roster.shifts[nurse], start, stop, roster.is_sound(nurse), run):
            roster.adopt(nurse, planner.path, start, stop)
        for day in range(start, stop):
            staffed[day, roster.shifts[nurse, day]] += 1

"""Mutations that exchange shifts between nurses. A scope of one nurse has nothing to exchange."""

from hyperheuristic.compiler import compiled
from hyperheuristic.run import Run
from problems.timetable import Timetable


@compiled
def two_nurses(table: Timetable, run: Run) -> None:
    """Swap the rosters of two nurses."""
    one, other = _draw_pair(run, *table.nurses_in(run.scope))
    exchange(table, one, other, 0, table.days)


@compiled
def block_of_days(table: Timetable, run: Run) -> None:
    """Swap a block of days between two nurses: up to 4 days, or 14 at full intensity."""
    one, other = _draw_pair(run, *table.nurses_in(run.scope))
    length = 1 + run.random.below(min(table.days, 1 + round(13 * run.intensity)))
    start = run.random.below(table.days - length + 1)
    exchange(table, one, other, start, start + length)


@compiled
def between_groups(table: Timetable, run: Run) -> None:
    """Swap the rosters of equally many nurses between two classifiers of level 1."""
    group, other_group = _draw_pair(run, *table.hierarchy.below(run.scope, 1))
    if group == other_group:
        return
    first, stop = table.nurses_in(group)
    other_first, other_stop = table.nurses_in(other_group)
    count = 1 + run.random.below(min(stop - first, other_stop - other_first))
    one = run.random.between(first, stop - count + 1)
    other = run.random.between(other_first, other_stop - count + 1)
    for offset in range(count):
        exchange(table, one + offset, other + offset, 0, table.days)


@compiled
def exchange(table: Timetable, one: int, other: int, start: int, stop: int) -> None:
    """Swap two nurses' shifts on each day of a range where both may take the other's."""
    for day in range(start, stop):
        hers, theirs = table.shifts[one, day], table.shifts[other, day]
        if hers != theirs and table.allows(one, day, theirs) and table.allows(other, day, hers):
            table.assign(one, day, theirs)
            table.assign(other, day, hers)


@compiled
def _draw_pair(run: Run, first: int, stop: int) -> tuple[int, int]:
    """Two different numbers of a range; the same one twice if it has no more."""
    if stop - first == 1:
        return first, first
    one = run.random.below(stop - first)
    return first + one, first + run.random.other_than(one, stop - first)

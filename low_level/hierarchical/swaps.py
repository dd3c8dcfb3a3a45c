"""Mutations that exchange shifts between nurses. A scope of one nurse has nothing to exchange."""

from hyperheuristic.compiler import compiled
from hyperheuristic.run import Run
from problems.timetable import Timetable


@compiled
def two_nurses(table: Timetable, run: Run) -> None:
    """Swap the rosters of two nurses."""
    one, other = _draw_pair(run, *table.nurses_in(run.scope))
    exchange(table, one, other, 1, 0, table.days)


@compiled
def block_of_days(table: Timetable, run: Run) -> None:
    """Swap a block of days between two nurses: up to 4 days, or 14 at full intensity."""
    one, other = _draw_pair(run, *table.nurses_in(run.scope))
    length = 1 + run.random.below(min(table.days, 1 + round(13 * run.intensity)))
    start = run.random.below(table.days - length + 1)
    exchange(table, one, other, 1, start, start + length)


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
    exchange(table, one, other, count, 0, table.days)


@compiled
def exchange(
    table: Timetable, first: int, other_first: int, count: int, start: int, stop: int
) -> None:
    """Swap the shifts of `count` pairs of nurses on a range of days, where both may have them."""
    if first == other_first:
        return
    lowest, highest = min(first, other_first), max(first, other_first) + count
    # Two cells a day, of which about half differ.
    table.begin_changes(count * (stop - start), highest - lowest)
    for offset in range(count):
        one, other = first + offset, other_first + offset
        for day in range(start, stop):
            hers, theirs = table.shifts[one, day], table.shifts[other, day]
            if not table.in_bulk and hers == theirs:
                continue
            if table.allows(one, day, theirs) and table.allows(other, day, hers):
                table.change(one, day, theirs)
                table.change(other, day, hers)
    table.end_changes(lowest, highest)


@compiled
def _draw_pair(run: Run, first: int, stop: int) -> tuple[int, int]:
    """Two different numbers of a range; the same one twice if it has no more."""
    if stop - first == 1:
        return first, first
    one = run.random.below(stop - first)
    return first + one, first + run.random.other_than(one, stop - first)

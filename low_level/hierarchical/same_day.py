"""Mutations of a dynamic arrangement: the nurses who now work one shift of one day."""

from hyperheuristic.compiler import compiled
from hyperheuristic.run import Run
from low_level.hierarchical.swaps import exchange
from problems.timetable import OFF, Timetable

_TRIES = 16


@compiled
def redraw(table: Timetable, run: Run) -> None:
    """Give something else to all the nurses who work one shift of one day."""
    member, day = _draw_working_cell(table, run)
    shift = table.shifts[member, day]
    first, stop = table.nurses_in(run.scope)
    for nurse in range(first, stop):
        if table.shifts[nurse, day] == shift != OFF:
            table.assign(nurse, day, table.other_shift(nurse, day, run.random))


@compiled
def hand_over(table: Timetable, run: Run) -> None:
    """A nurse hands one shift to a colleague who is not on it, and takes that colleague's day."""
    hierarchy = table.hierarchy
    member, day = _draw_working_cell(table, run)
    # Classifiers are numbered from the top, so the larger is the narrower.
    first, stop = table.nurses_in(max(run.scope, hierarchy.parent[table.classifier_of(member)]))
    for _ in range(_TRIES if table.shifts[member, day] != OFF and stop - first > 1 else 0):
        colleague = run.random.between(first, stop)
        if table.shifts[colleague, day] != table.shifts[member, day]:
            exchange(table, member, colleague, 1, day, day + 1)
            return


@compiled
def _draw_working_cell(table: Timetable, run: Run) -> tuple[int, int]:
    first, stop = table.nurses_in(run.scope)
    nurse = day = 0
    for _ in range(_TRIES):
        nurse, day = run.random.between(first, stop), run.random.below(table.days)
        if table.shifts[nurse, day] != OFF:
            break
    return nurse, day

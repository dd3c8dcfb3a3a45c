"""Two ways to cut, and four ways to apply them. The solution takes genes from `run.mate`."""

from hyperheuristic.compiler import compiled
from hyperheuristic.run import Run
from problems.timetable import Timetable

ONE_POINT, UNIFORM, EITHER = range(3)


@compiled
def plainly(table: Timetable, run: Run, cut: int) -> None:
    _cross_genes(table, run, cut, run.scope)


@compiled
def on_boundaries(table: Timetable, run: Run, cut: int, level: int) -> None:
    """Cross as if each classifier of the level were one gene."""
    hierarchy = table.hierarchy
    first, stop = hierarchy.below(run.scope, level)
    for classifier in range(_tail(run, first, stop) if cut == ONE_POINT else first, stop):
        if cut == ONE_POINT or run.random.chance(0.5):
            _inherit(table, run, hierarchy.start[classifier], hierarchy.stop[classifier], False)


@compiled
def in_one(table: Timetable, run: Run, cut: int, level: int) -> None:
    _cross_genes(table, run, cut, table.hierarchy.tournament(run.scope, level, run.random))


@compiled
def in_every(table: Timetable, run: Run, cut: int, level: int) -> None:
    first, stop = table.hierarchy.below(run.scope, level)
    for classifier in range(first, stop):
        _cross_genes(table, run, run.random.below(2) if cut == EITHER else cut, classifier)


@compiled
def _cross_genes(table: Timetable, run: Run, cut: int, classifier: int) -> None:
    start, stop = table.hierarchy.start[classifier], table.hierarchy.stop[classifier]
    _inherit(
        table, run, _tail(run, start, stop) if cut == ONE_POINT else start, stop, cut == UNIFORM
    )


@compiled
def _tail(run: Run, start: int, stop: int) -> int:
    """Where the mate's part begins: each parent gives at least one unit, if there are two."""
    return run.random.between(start + 1, stop)


@compiled
def _inherit(table: Timetable, run: Run, start: int, stop: int, by_coin: bool) -> None:
    own, mate = table.genes[start:stop], run.mate[start:stop]
    for offset in range(len(own)):
        if own[offset] != mate[offset] and (not by_coin or run.random.chance(0.5)):
            nurse, day = divmod(start + offset, table.days)
            table.assign(nurse, day, mate[offset])

"""Two ways to cut, and four ways to apply them.

Each drafts the child in `table.scratch`, from the solution's genes and `run.mate`.
"""

import numpy as np

from hyperheuristic.compiler import compiled, copy, inlined
from hyperheuristic.run import Run
from problems.timetable import Timetable

ONE_POINT, UNIFORM, EITHER = range(3)


@compiled
def plainly(table: Timetable, run: Run, cut: int) -> None:
    _adopt(table, *_draft(table, run, cut, run.scope))


@compiled
def on_boundaries(table: Timetable, run: Run, cut: int, level: int) -> None:
    """Cross as if each classifier of the level were one gene."""
    hierarchy = table.hierarchy
    first, stop = hierarchy.below(run.scope, level)
    tail = _tail(run, first, stop)
    for classifier in range(first, stop):
        from_mate = classifier >= tail if cut == ONE_POINT else run.random.chance(0.5)
        start, end = hierarchy.start[classifier], hierarchy.stop[classifier]
        copy(table.scratch[start:end], (run.mate if from_mate else table.genes)[start:end])
    _adopt(table, table.hierarchy.start[run.scope], table.hierarchy.stop[run.scope])


@compiled
def in_one(table: Timetable, run: Run, cut: int, level: int) -> None:
    classifier = table.hierarchy.tournament(run.scope, level, run.random)
    _adopt(table, *_draft(table, run, cut, classifier))


@compiled
def in_every(table: Timetable, run: Run, cut: int, level: int) -> None:
    first, stop = table.hierarchy.below(run.scope, level)
    for classifier in range(first, stop):
        _draft(table, run, run.random.below(2) if cut == EITHER else cut, classifier)
    _adopt(table, table.hierarchy.start[run.scope], table.hierarchy.stop[run.scope])


@inlined
def _tail(run: Run, start: int, stop: int) -> int:
    """Where the mate's part begins: each parent gives at least one unit, if there are two."""
    return run.random.between(start + 1, stop)


@compiled
def _draft(table: Timetable, run: Run, cut: int, classifier: int) -> tuple[int, int]:
    """Draft a classifier's genes. Gives the range in which they may differ from its own."""
    start, stop = table.hierarchy.start[classifier], table.hierarchy.stop[classifier]
    draft, own, mate = table.scratch[start:stop], table.genes[start:stop], run.mate[start:stop]
    if cut == ONE_POINT:
        tail = _tail(run, 0, len(own))
        copy(draft, own[:tail])
        copy(draft[tail:], mate[tail:])
        return min(start + tail, stop - 1), stop
    for block in range(0, len(own), 32):  # One draw gives the coins for 32 genes.
        coins = np.uint32(run.random.bits())
        for coin in range(min(32, len(own) - block)):
            gene = np.uint64(block + coin)
            draft[gene] = own[gene] + (mate[gene] - own[gene]) * (coins >> coin & 1)
    return start, stop


@compiled
def _adopt(table: Timetable, start: int, stop: int) -> None:
    """Make a range of the genes those of the draft."""
    first, last = start // table.days, (stop - 1) // table.days
    draft, own = table.scratch[start:stop], table.genes[start:stop]
    differences = 0
    for gene in range(len(own)):
        differences += own[gene] != draft[gene]
    table.begin_changes(differences, last + 1 - first)
    if table.in_bulk:
        copy(own, draft)
    elif differences:
        for gene in range(len(own)):
            if own[gene] != draft[gene]:
                nurse, day = divmod(start + gene, table.days)
                table.assign(nurse, day, draft[gene])
    table.end_changes(first, last + 1)

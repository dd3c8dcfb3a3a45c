"""The traditional mutation, and ways to aim it."""

import math

from hyperheuristic.compiler import compiled, inlined
from hyperheuristic.run import DEFAULT_INTENSITY, Run
from problems.timetable import Timetable


@compiled
def anywhere(table: Timetable, run: Run) -> None:
    _mutate(table, run, run.scope)


@compiled
def in_one(table: Timetable, run: Run, level: int) -> None:
    _mutate(table, run, table.hierarchy.tournament(run.scope, level, run.random))


@compiled
def in_every(table: Timetable, run: Run, level: int) -> None:
    first, stop = table.hierarchy.below(run.scope, level)
    for classifier in range(first, stop):
        _mutate(table, run, classifier)


@compiled
def by_violations(table: Timetable, run: Run) -> None:
    """One level down: nothing where no rule is broken, M3 at a violation a nurse, else M1."""
    hierarchy = table.hierarchy
    first, stop = hierarchy.below(run.scope, hierarchy.level[run.scope] + 1)
    for classifier in range(first, stop):
        violations = hierarchy.total(classifier)
        first_nurse, stop_nurse = hierarchy.below(classifier, hierarchy.levels)
        if violations >= stop_nurse - first_nurse:
            for nurse in range(first_nurse, stop_nurse):
                _mutate(table, run, nurse)
        elif violations:
            _mutate(table, run, hierarchy.tournament(classifier, hierarchy.levels, run.random))


@inlined
def _mutate(table: Timetable, run: Run, classifier: int) -> None:
    """Change each gene with probability 1 / length at the default intensity, else in proportion."""
    start, stop = table.hierarchy.start[classifier], table.hierarchy.stop[classifier]
    rate = min(1.0, run.intensity / (DEFAULT_INTENSITY * (stop - start)))
    if rate == 0:
        return
    # The gaps between changed genes are geometric, so only those genes cost a random number.
    stride = 1.0 / math.log1p(-rate)
    gene = start - 1
    while True:
        gap = math.log(1.0 - run.random.uniform()) * stride
        if gap >= stop - gene - 1:
            return
        gene += 1 + int(gap)
        nurse, day = divmod(gene, table.days)
        table.assign(nurse, day, table.other_shift(nurse, day, run.random))

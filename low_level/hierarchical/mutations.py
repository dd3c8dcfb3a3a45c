"""The traditional mutation, and ways to aim it."""

import numpy as np

from hyperheuristic.compiler import Ints, compiled, inlined
from hyperheuristic.random import Random
from hyperheuristic.run import DEFAULT_INTENSITY, Run
from problems.timetable import MOST_CHANGES, Timetable


@compiled
def anywhere(table: Timetable, run: Run) -> None:
    _mutate(table, run, run.scope, run.scope + 1)


@compiled
def in_one(table: Timetable, run: Run, level: int) -> None:
    classifier = table.hierarchy.tournament(run.scope, level, run.random)
    _mutate(table, run, classifier, classifier + 1)


@compiled
def in_every(table: Timetable, run: Run, level: int) -> None:
    _mutate(table, run, *table.hierarchy.below(run.scope, level))


@compiled
def by_violations(table: Timetable, run: Run) -> None:
    """One level down: nothing where no rule is broken, M3 at a violation a nurse, else M1."""
    hierarchy = table.hierarchy
    first, stop = hierarchy.below(run.scope, hierarchy.level[run.scope] + 1)
    for classifier in range(first, stop):
        violations = hierarchy.total(classifier)
        first_nurse, stop_nurse = hierarchy.below(classifier, hierarchy.levels)
        if violations >= stop_nurse - first_nurse:
            _mutate(table, run, first_nurse, stop_nurse)
        elif violations:
            nurse = hierarchy.tournament(classifier, hierarchy.levels, run.random)
            _mutate(table, run, nurse, nurse + 1)


@inlined
def _mutate(table: Timetable, run: Run, first: int, stop: int) -> None:
    """In each of a range of classifiers, change each gene with probability 1 / its length.

    That is the rate at the default intensity. At any other it is in proportion.
    """
    random, mean = run.random, run.intensity * (1 / DEFAULT_INTENSITY)
    lowest, highest = table.nurses_in(first)[0], table.nurses_in(stop - 1)[1]
    table.begin_changes(int(mean * (stop - first)), highest - lowest)
    for classifier in range(first, stop):
        first_nurse, stop_nurse = table.nurses_in(classifier)
        genes = (stop_nurse - first_nurse) * table.days
        count = min(genes, _draw_count(table, random, classifier, mean))
        done = 0
        while done < count:
            nurse, day = random.between(first_nurse, stop_nurse), random.below(table.days)
            if _is_new(table.scratch, done, nurse * table.days + day):
                table.change(nurse, day, table.other_shift(nurse, day, random))
                done += 1
    table.end_changes(lowest, highest)


@inlined
def _is_new(drawn: Ints, count: int, gene: int) -> bool:
    """Whether a gene is not among the first `count` drawn. It is written after them."""
    drawn[count] = gene
    place = 0
    while drawn[place] != gene:
        place += 1
    return place == count


@inlined
def _draw_count(table: Timetable, random: Random, classifier: int, mean: float) -> int:
    """A binomial count for each whole unit of the mean, and perhaps one for its fraction."""
    at_most, count = table.at_most[np.uint64(classifier)], 0
    while mean >= 1 or (mean > 0 and random.chance(mean)):
        drawn = random.uniform()
        for changes in range(MOST_CHANGES):
            count += drawn >= at_most[changes]
        mean -= 1
    return count

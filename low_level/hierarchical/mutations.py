"""The traditional mutation, and ways to aim it."""

from hyperheuristic.compiler import Ints, compiled, inlined
from hyperheuristic.random import Random
from hyperheuristic.run import DEFAULT_INTENSITY, Run
from problems.timetable import Timetable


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


@compiled
def _mutate(table: Timetable, run: Run, first: int, stop: int) -> None:
    """In each of a range of classifiers, change each gene with probability 1 / its length.

    That is the rate at the default intensity. At any other it is in proportion.
    """
    random, mean = run.random, run.intensity * (1 / DEFAULT_INTENSITY)
    table.begin_changes(int(mean * (stop - first)))
    for classifier in range(first, stop):
        first_nurse, stop_nurse = table.nurses_in(classifier)
        genes = (stop_nurse - first_nurse) * table.days
        none = table.unmutated[classifier] if mean == 1 else (1 - mean / genes) ** genes
        count = _binomial(random, genes, mean, none)
        done = 0
        while done < count:
            nurse, day = random.between(first_nurse, stop_nurse), random.below(table.days)
            if _is_new(table.scratch, done, nurse * table.days + day):
                table.change(nurse, day, table.other_shift(nurse, day, random))
                done += 1
    table.end_changes()


@inlined
def _is_new(drawn: Ints, count: int, gene: int) -> bool:
    """Whether a gene is not among the first `count` drawn. It is written after them."""
    drawn[count] = gene
    place = 0
    while drawn[place] != gene:
        place += 1
    return place == count


@inlined
def _binomial(random: Random, trials: int, mean: float, chance_of_none: float) -> int:
    """By inversion, which is quick for a small mean."""
    if mean >= trials:
        return trials
    odds = mean / (trials - mean)
    left, mass, count = random.uniform(), chance_of_none, 0
    while left >= mass and count < trials:
        left -= mass
        mass *= odds * (trials - count) / (count + 1)
        count += 1
    return count

"""Each heuristic changes what its definition says, on 3 departments of 7 nurses and 14 days."""

import numpy as np
import pytest

WHOLE, DEPARTMENT, NURSE, GENE = 294, 98, 14, 1


@pytest.fixture
def changes(hospital_bench):
    """Which genes a heuristic changes in each of many trials; the mate differs in all of them."""

    def run(name, trials=300, intensity=0.2):
        bench = hospital_bench(presets=0)
        before = bench.solution.genes.copy()
        bench.run.mate[:] = (before + 1) % 3
        masks = []
        for _ in range(trials):
            bench.use(name, 0, intensity)
            masks.append(bench.solution.genes != before)
            bench.solution.undo_step()
        return np.array(masks)

    return run


def is_one_point(units):
    return not units[0] and units[-1] and np.all(np.diff(units.astype(int)) >= 0)


def by_unit(masks, unit):
    """One flag for each unit, which must have changed whole or not at all."""
    blocks = masks.reshape(len(masks), -1, unit)
    assert np.all(blocks.all(axis=2) == blocks.any(axis=2))
    return blocks[:, :, 0]


def only_part(masks, size):
    """The one classifier of this size that changed in each trial."""
    parts = masks.reshape(len(masks), -1, size)
    touched = parts.any(axis=2)
    assert touched.sum(axis=1).max() == 1
    assert touched.any(axis=0).mean() > 0.6
    return parts[touched]


def assert_uniform(flags):
    assert flags.mean() == pytest.approx(0.5, abs=0.05)
    assert (flags[:, 1:] != flags[:, :-1]).mean() == pytest.approx(0.5, abs=0.06)


@pytest.mark.parametrize(("name", "unit"), [("X1", GENE), ("X3", DEPARTMENT), ("X7", NURSE)])
def test_one_point_on_boundaries(changes, name, unit):
    flags = by_unit(changes(name), unit)
    assert all(map(is_one_point, flags))
    assert len(set(flags.sum(axis=1))) >= min(WHOLE // unit - 1, 100)


@pytest.mark.parametrize(("name", "unit"), [("X2", GENE), ("X4", DEPARTMENT), ("X8", NURSE)])
def test_uniform_on_boundaries(changes, name, unit):
    assert_uniform(by_unit(changes(name), unit))


@pytest.mark.parametrize(("name", "size"), [("X5", DEPARTMENT), ("X9", NURSE)])
def test_one_point_in_one_classifier(changes, name, size):
    assert all(map(is_one_point, only_part(changes(name), size)))


@pytest.mark.parametrize(("name", "size"), [("X6", DEPARTMENT), ("X10", NURSE)])
def test_uniform_in_one_classifier(changes, name, size):
    assert_uniform(only_part(changes(name), size))


@pytest.mark.parametrize(("name", "size"), [("X11", DEPARTMENT), ("X12", NURSE)])
def test_one_point_in_every_classifier(changes, name, size):
    assert all(map(is_one_point, changes(name).reshape(-1, size)))


def test_the_mixed_crossover_draws_its_cut_for_each_nurse(changes):
    one_point = np.array(
        [is_one_point(row) for row in changes("mixed-crossover").reshape(-1, NURSE)]
    )
    assert_uniform(one_point.reshape(-1, 21))


@pytest.mark.parametrize(
    ("name", "genes"), [("M0", 1), ("M1", 1), ("M2", 1), ("M3", 21), ("M4", 3)]
)
def test_a_mutation_changes_one_gene_a_classifier_on_average(changes, name, genes):
    assert changes(name, 2000).sum(axis=1).mean() == pytest.approx(genes, rel=0.07)


def test_the_rate_is_binomial_and_follows_the_intensity(changes):
    assert np.mean(changes("M1", 4000).sum(axis=1) == 0) == pytest.approx((13 / 14) ** 14, abs=0.02)
    assert changes("M0", 1000, intensity=1.0).sum(axis=1).mean() == pytest.approx(5, rel=0.05)
    assert not changes("M0", intensity=0.0).any()


@pytest.mark.parametrize(("name", "size"), [("M1", NURSE), ("M2", DEPARTMENT)])
def test_a_smart_mutation_stays_in_one_classifier(changes, name, size):
    assert only_part(changes(name), size).any()


def test_a_tournament_of_two_favours_the_worse(hospital_bench):
    bench = hospital_bench()
    hierarchy = bench.solution.hierarchy
    hierarchy.tally[1:4] = 0
    hierarchy.tally[1:4, 2] = (5, 0, 9)
    winners = [hierarchy.tournament(0, 1, bench.run.random) for _ in range(9000)]
    assert np.bincount(winners)[1:] / 9000 == pytest.approx([3 / 9, 1 / 9, 5 / 9], abs=0.02)


def test_the_adaptive_mutation_leaves_a_perfect_department_alone(hospital_bench):
    bench = hospital_bench(presets=0)
    roster = bench.solution
    roster.hierarchy.tally[1:4] = 0
    roster.hierarchy.tally[1:4, 2] = (0, 1, 50)
    before, nurses = roster.shifts.copy(), []
    for _ in range(100):
        bench.use("adaptive-mutation")
        nurses.append((roster.shifts != before).any(axis=1).reshape(3, 7).sum(axis=1))
        roster.undo_step()
    assert np.max(nurses, axis=0).tolist() == [0, 1, 7]


@pytest.mark.parametrize("name", ["swap-nurses", "swap-block", "swap-groups", "same-day-handover"])
def test_a_swap_keeps_each_days_shifts(hospital_bench, name):
    bench = hospital_bench(presets=0.1)
    start = bench.solution.shifts.copy()
    for _ in range(50):
        bench.use(name)
    assert np.array_equal(np.sort(bench.solution.shifts, axis=0), np.sort(start, axis=0))
    assert not np.array_equal(bench.solution.shifts, start)


def test_redrawing_empties_one_shift_of_one_day(hospital_bench):
    bench = hospital_bench(presets=0)
    before = bench.solution.shifts.copy()
    bench.use("same-day-redraw")
    changed = bench.solution.shifts != before
    (day,) = np.flatnonzero(changed.any(axis=0))
    (shift,) = set(before[changed])
    assert np.array_equal(changed[:, day], before[:, day] == shift)

"""Each modern selector on an example worked by hand."""

import math

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from hyperheuristic import (
    ACCEPTED,
    BETTER,
    CROSSOVER,
    HILL_CLIMBER,
    MUTATION,
    NEW_BEST,
    PENDING,
    REJECTED,
    RUIN_RECREATE,
)


def test_the_modified_choice_function_weighs_by_phi(bench):
    b = bench("modified-choice-function", scaled=False)
    b.tell(0, gain=8, effort=2)  # f1[0] = 4, and phi becomes 0.99.
    b.tell(0, gain=0, effort=1)  # f1[0] = 0.99 * 4, and phi falls to 0.98.
    assert b.choose() == 0
    assert b.selector.scores.sums == approx([0.98 * 3.96, 0.02 * 3, 0.02 * 3])


def test_phi_falls_to_a_floor_and_leaps_at_an_improvement(bench):
    b = bench("modified-choice-function")
    for _ in range(60):
        b.tell(0, gain=0)
    assert b.selector.phi == 0.01
    b.tell(0, gain=1)
    assert b.selector.phi == 0.99


def test_roulette_mixes_each_outcomes_score_into_the_weight(bench):
    b = bench("roulette", 4, new_best=9, better=5, accepted=3, rejected=1, decay=0.75)
    for heuristic, outcome in enumerate((NEW_BEST, BETTER, ACCEPTED, REJECTED)):
        b.tell(heuristic, 0, outcome=outcome)
    assert b.selector.weights == approx([3, 2, 1.5, 1])
    assert b.shares() == approx(np.array([3, 2, 1.5, 1]) / 7.5, abs=0.03)


def test_roulette_is_uniform_when_all_weights_are_zero(bench):
    b = bench("roulette", 2, rejected=0, decay=0)
    b.tell(0, gain=-1)
    assert b.shares(100).tolist() == [0, 1]
    b.tell(1, gain=-1)
    assert b.shares() == approx([0.5, 0.5], abs=0.03)


@pytest.mark.parametrize(("exploration", "chosen"), [(0.2, 0), (1.0, 1)])
def test_the_bandit_takes_the_highest_bound(bench, exploration, chosen):
    b = bench("bandit", 2, exploration=exploration)
    for heuristic, gain in ((0, 5), (0, 0), (0, 2), (1, -1)):
        b.tell(heuristic, gain)
    assert b.choose() == chosen
    doubts = [exploration * math.sqrt(2 * math.log(4) / uses) for uses in (3, 1)]
    assert b.selector.bounds == approx([2 / 3 + doubts[0], doubts[1]])


def test_the_bandit_forgets_what_has_left_its_window(bench):
    b = bench("bandit", 2, window=3, exploration=0)
    for heuristic, gain in ((1, 0), (0, 1), (0, 1)):
        b.tell(heuristic, gain)
    assert b.choose() == 0
    b.tell(0, 0)
    assert b.choose() == 1
    assert b.selector.bounds.tolist() == [2 / 3, math.inf]


@pytest.mark.parametrize(("outcome", "reward"), [(NEW_BEST, 1), (BETTER, 0), (REJECTED, 0)])
def test_only_a_new_best_rewards_the_counts_that_a_sequence_used(bench, outcome, reward):
    b = bench("sequence", 2, intensities=3)
    never = 1e-300  # These odds force the sequence 1, 0, with intensities 1 and 0.5.
    tables = {
        "next_counts": ([[1, 1], [1, never], [never, 1]], [[0, 0], [1, 0], [0, 1]]),
        "intensity_counts": ([[never, 1, never], [never, never, 1]], [[0, 1, 0], [0, 0, 1]]),
        "ending_counts": ([[never, 1], [1, never]], [[0, 1], [1, 0]]),
    }
    for name, (odds, _) in tables.items():
        getattr(b.selector, name)[:] = odds
    assert (b.choose(), b.step.intensity, b.step.chain) == (1, 1.0, True)
    b.tell(1, -5, outcome=PENDING)
    assert (b.choose(), b.step.intensity, b.step.chain) == (0, 0.5, False)
    b.tell(0, 6, outcome=outcome)
    for name, (odds, used) in tables.items():
        assert getattr(b.selector, name) == approx(odds + reward * np.array(used))


def test_a_sequence_is_cut_off_at_its_longest(bench):
    b = bench("sequence", longest=4)
    b.selector.ending_counts[:, 1] = 0
    assert len(b.play(lambda _: (0, 1))) == 4


def test_fair_share_descends_until_every_climber_has_failed_in_turn(bench):
    b = bench("fair-share", [MUTATION, *[HILL_CLIMBER] * 3])
    gains = iter([-5, 0, 2, 0, 0, 0])
    applied = b.play(lambda _: (next(gains), 1))
    assert applied[0] == 0
    assert applied[1] != applied[2]
    assert sorted(applied[3:]) == [1, 2, 3]


def test_a_descent_ends_though_one_climber_undoes_anothers_work(bench):
    b = bench("fair-share", [MUTATION, HILL_CLIMBER, HILL_CLIMBER])
    to_101_or_103 = lambda h: (b.step.candidate - [102, 101, 103][h], 1)  # noqa: E731
    assert len(b.play(to_101_or_103)) <= 5


def test_fair_share_draws_by_acceptances_per_effort_and_equal_results_are_none(bench):
    b = bench("fair-share", [MUTATION, RUIN_RECREATE, HILL_CLIMBER, CROSSOVER], restarts=False)
    answers = {0: (1, 3), 1: (0, 9), 2: (0, 1)}
    assert sorted(b.play(answers.get)[0] for _ in range(2)) == [0, 1]
    assert b.selector.weights == approx([2 / 4, 1 / 10])


@pytest.mark.parametrize(
    ("kinds", "crossovers", "used"),
    [
        ([MUTATION, CROSSOVER], False, {0}),
        ([MUTATION, CROSSOVER], True, {0, 1}),
        ([HILL_CLIMBER, CROSSOVER], False, {1}),
    ],
)
def test_crossovers_perturb_if_asked_or_if_nothing_else_can(bench, kinds, crossovers, used):
    b = bench("fair-share", kinds, crossovers=crossovers)
    assert {b.play(lambda _: (0, 1))[0] for _ in range(20)} == used


def iterations_until_restart(b, most=100):
    for iteration in range(1, most):
        b.tell(b.choose(), 0)
        if b.step.restart:
            return iteration
    return None


def test_fair_share_restarts_after_the_longest_wait_over_the_progress(bench):
    b = bench("fair-share", 1)
    b.step.progress = 0.25
    for gain in (1, 0, 0, 0, 1):
        b.tell(b.choose(), gain)
    assert iterations_until_restart(b) == 13  # The first past 3 / 0.25.


@pytest.mark.parametrize(("restarts", "progress"), [(False, 0.25), (True, 0.6)])
def test_no_restart_if_forbidden_or_too_late_to_match_the_best(bench, restarts, progress):
    b = bench("fair-share", 1, restarts=restarts)
    b.step.progress = progress
    b.tell(b.choose(), 1)
    assert iterations_until_restart(b) is None


def test_fair_share_sets_one_intensity_to_perturb_and_another_to_climb(bench):
    b = bench("fair-share", [MUTATION, HILL_CLIMBER], intensity=0.1, depth=0.7)
    assert (b.choose(), b.step.intensity) == (0, 0.1)
    b.tell(0, -1, outcome=PENDING)
    assert (b.choose(), b.step.intensity) == (1, 0.7)

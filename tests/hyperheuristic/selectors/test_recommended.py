"""The selector recommended, and its parts."""

import itertools

import numpy as np
import pytest

import studies
from hyperheuristic import CROSSOVER, HILL_CLIMBER, MUTATION, RUIN_RECREATE, Random
from hyperheuristic.codes import NONE
from hyperheuristic.selectors.parts.effort_shares import EffortShares
from hyperheuristic.selectors.parts.mode_split import ITERATION, SINGLE_CALL, ModeSplit
from hyperheuristic.selectors.parts.opening import Opening
from hyperheuristic.selectors.parts.selective_descent import SelectiveDescent


@pytest.mark.parametrize(
    ("greed", "cost_power", "ratio"),
    [(0.0, 0.0, 1.0), (0.5, 0.0, 3.0), (0.0, 0.5, 2.0)],
    ids=["equal", "by rewards", "by cost"],
)
def test_effort_follows_the_shares(greed, cost_power, ratio):
    """The second option costs 4 times as much a use, and earns 3 times as much for its effort."""
    table, random = EffortShares([2], greed, 1.0, cost_power), Random(1)
    for _ in range(20_000):
        option = table.draw(0, random)
        table.credit(0, option, (1, 12)[option], (1, 4)[option])
    assert table.efforts[0, 1] / table.efforts[0, 0] == pytest.approx(ratio, rel=0.1)


def test_a_costly_option_is_held_back_but_not_for_ever():
    table, random, chosen = EffortShares([2], 0.5, 1.0), Random(1), []
    for draw in range(5000):
        chosen.append(option := table.draw(0, random))
        table.credit(0, option, 0, (1, 1000)[option])
        if draw % 100 == 0:
            table.fade()
    pause = np.median(np.diff(np.flatnonzero(chosen)))
    assert 600 < pause < 800  # Its effort alone would fade to the other's in about 400 draws.


def calls_in_descents(climbers, descents, respond):
    """`respond(climber, cost)` gives the cost after a call. Each descent begins at 10, and pays."""
    descent = SelectiveDescent(np.arange(climbers), np.ones(climbers, int), 0.65, 0.0)
    random, calls = Random(1), [0] * climbers
    for iteration in range(descents):
        descent.begin()
        descent.note(cost := 10.0, 1)
        while descent.advance(random, (iteration + 1) / descents, True):
            calls[descent.latest] += 1
            descent.note(cost := respond(descent.latest, cost), 1)
        descent.credit(1.0, 0.0)
    return calls


def test_a_climber_that_never_improves_is_mostly_left_out():
    useful, useless = calls_in_descents(2, 10_000, lambda climber, cost: cost if climber else 5.0)
    assert useful >= 10_000
    assert useless < useful / 10


@pytest.mark.parametrize(("descents", "calls_in_each"), [(100, 1), (10_000, 2)])
def test_only_a_cheap_climber_is_called_to_confirm_its_own_local_optimum(descents, calls_in_each):
    (calls,) = calls_in_descents(1, descents, lambda climber, cost: 5.0)
    assert calls / descents == pytest.approx(calls_in_each, abs=0.1)


def modes_of(moves, gain):
    """The modes of moves of equal effort. `gain(mode, progress)` is what each gains on the best."""
    split, modes = ModeSplit(), []
    for move in range(moves):
        modes.append(mode := split.due())
        split.note_best(mode, gain(mode, move / moves))
        split.charge(mode, 1.0, move / moves)
    return np.array(modes)


@pytest.mark.parametrize(
    ("single", "iteration", "share"),
    [(1, 0, 0.92), (0, 1, 0.04), (0, 0, 0.04)],
    ids=["single calls gain", "iterations gain", "neither gains"],
)
def test_the_mode_that_finds_new_bests_gets_the_effort(single, iteration, share):
    modes = modes_of(10_000, lambda mode, _: single if mode == SINGLE_CALL else iteration)
    assert np.mean(modes[5000:] == SINGLE_CALL) == pytest.approx(share, abs=0.01)


def test_huge_early_gains_do_not_keep_a_mode_in_use():
    def gain(mode, progress):
        return 1.0 if mode == ITERATION else 1e12 * (progress < 0.2)

    modes = modes_of(10_000, gain)
    assert np.mean(modes[1000:2000] == SINGLE_CALL) > 0.9
    assert np.mean(modes[3000:4000] == SINGLE_CALL) < 0.1


def test_fruitless_single_calls_are_rare_however_cheap():
    split, modes = ModeSplit(), []
    for move in range(10_000):
        modes.append(mode := split.due())
        split.charge(mode, 1.0 if mode == SINGLE_CALL else 1000.0, move / 10_000)
    assert modes[5000:].count(SINGLE_CALL) == pytest.approx(5000 / 11, abs=1)


def moves_of(b, count, respond):
    """The mode and the heuristics of each move of a whole run."""
    moves = []
    for move in range(count):
        b.step.progress = move / count
        heuristics = b.play(respond)
        moves.append((b.selector.mode, heuristics))
    return moves


def perturbations_in(moves):
    return [heuristics[0] for mode, heuristics in moves if mode == ITERATION]


def test_heuristics_are_first_called_alone_by_kind_and_crossovers_wait(bench):
    b = bench("recommended", [CROSSOVER, HILL_CLIMBER, MUTATION, RUIN_RECREATE])
    moves = moves_of(b, 200, lambda _: (0, 1))
    assert moves[:3] == [(SINGLE_CALL, [heuristic]) for heuristic in (3, 2, 1)]
    assert 50 <= perturbations_in(moves).index(0) < 60
    assert (SINGLE_CALL, [0]) not in moves


def test_the_opening_returns_to_large_gains_by_their_rate():
    opening = Opening(np.array([RUIN_RECREATE, MUTATION, HILL_CLIMBER]), Random(1))
    gains, efforts, called = [[1000, 300, 5], [10], [200, 0]], [100, 1, 10], []
    while (heuristic := opening.advance()) != NONE:
        called.append(heuristic)
        gain = gains[heuristic].pop(0)
        opening.note(heuristic, gain, efforts[heuristic], -gain)
    assert called == [0, 1, 2, 2, 0, 0]


def test_the_mildest_perturbations_come_into_play_first(bench):
    b = bench("recommended", [MUTATION] * 3 + [HILL_CLIMBER])
    begun = perturbations_in(moves_of(b, 100, lambda h: ((-1000, -1, -30, 0)[h], 1)))
    assert [begun.index(heuristic) for heuristic in (1, 2, 0)] == [0, 3, 6]


@pytest.mark.parametrize(("share", "calls"), [(1e-4, 9), (0.05, 1)])
def test_the_opening_repeats_a_gain_at_once_only_if_it_was_cheap(bench, share, calls):
    b, chosen = bench("recommended", [RUIN_RECREATE, MUTATION]), []
    for move in range(10):
        b.step.progress = share * move
        chosen += b.play(lambda _: (1, 1))
    assert chosen.index(1) == calls


def descended_share(b, respond):
    """The share of the calls, late in a run, that belong to a perturbation with its descent."""
    lengths = [len(heuristics) for _, heuristics in moves_of(b, 2000, respond)[1000:]]
    return sum(calls for calls in lengths if calls > 1) / sum(lengths)


def test_there_are_few_descents_while_a_climber_still_improves_the_incumbent(bench):
    b, calls = bench("recommended", [MUTATION, HILL_CLIMBER]), itertools.count()
    assert descended_share(b, lambda h: (next(calls) % 2 if h else -1, 1)) < 0.15


def test_descents_take_over_at_a_local_optimum(bench):
    b = bench("recommended", [MUTATION, HILL_CLIMBER])
    assert descended_share(b, lambda h: (b.step.candidate - 100 if h else -1, 1)) > 0.9


def test_without_single_calls_every_perturbation_has_a_descent(bench):
    b = bench("recommended", [MUTATION, HILL_CLIMBER], single_calls=False)
    assert all(b.play(lambda _: (0, 1)) == [0, 1] for _ in range(20))


@pytest.mark.parametrize(("near_miss", "is_favoured"), [(0.3, True), (0.0, False)])
def test_a_perturbation_that_nearly_improves_is_favoured(bench, near_miss, is_favoured):
    """Only the third heuristic ever gains, by 1. The others lose 0.1 and 50."""
    b, calls = bench("recommended", 3, single_calls=False, near_miss=near_miss), itertools.count()
    chosen = [b.play(lambda h: ((-0.1, -50, next(calls) < 10)[h], 1))[0] for _ in range(1000)]
    assert (chosen.count(0) > 2 * chosen.count(1)) == is_favoured


@pytest.mark.parametrize("repeats", [0, 4])
def test_a_new_best_is_repeated_a_limited_number_of_times(bench, repeats):
    b = bench("recommended", 3, repeats=repeats, single_calls=False)
    chosen = [b.play(lambda _: (1, 1))[0] for _ in range(3 * (repeats + 1))]
    assert [len(list(run)) for _, run in itertools.groupby(chosen)] == [repeats + 1] * 3


@pytest.mark.parametrize(
    ("kind", "single_calls", "is_accepted"),
    [(MUTATION, False, True), (CROSSOVER, False, False), (MUTATION, True, False)],
    ids=["iteration", "crossover", "single call"],
)
def test_what_may_worsen_the_incumbent(bench, kind, single_calls, is_accepted):
    b = bench("recommended", [kind], single_calls=single_calls)
    b.choose()
    b.step.candidate = b.step.current - 50
    assert b.selector.accept(b.step)
    b.step.candidate = b.step.current + 1e-3
    assert not b.selector.accept(b.step)  # Without hill climbers, worsenings wait for stagnation.
    b.step.progress = 0.03
    assert b.selector.accept(b.step) == is_accepted


def test_mutations_that_keep_finding_new_bests_lose_nothing_to_worsenings():
    found = studies.solve("leading-ones:leading-ones-1000", "recommended", evaluations=700_000)
    assert found.objective == 1000

import gc
import itertools
import time
import weakref

import numpy as np
import pytest

import hyperheuristic as hh
from hyperheuristic import registry
from hyperheuristic.result import STEP_COLUMNS
from hyperheuristic.strategy import works_in

VALUES = [6, 1, 8, 3, 9, 2, 7, 4]  # The best three are worth 24.
ALIVE = weakref.WeakSet()


class Bag:
    def __init__(self, items):
        self.items = items
        ALIVE.add(self)

    def objective(self):
        return sum(VALUES[item] for item in self.items)


def drop(state, rng):
    state = Bag(list(state.items))
    state.items.pop(rng.integers(len(state.items)))
    return state


def drop_in_place(state, rng):
    state.items.pop(rng.integers(len(state.items)))
    return state


def drop_from_shallow_copy(state, rng):
    return drop_in_place(Bag(state.items), rng)


def refill(state, rng):
    state.items.append(int(rng.choice([k for k in range(8) if k not in state.items])))
    return state


@pytest.fixture
def bags(forget_plugins):
    @hh.register
    class Bags(hh.ObjectProblem):
        name = "bags"
        maximize = True

        def first_solution(self, instance, random):
            return Bag(random.permutation(8)[:3].tolist())

    return registry.problems.get("bags")


@pytest.fixture
def every_kind(bags):
    hh.destroy_and_repair("bags", [drop], [refill])

    @hh.heuristic("bags", "crossover")
    def merge(solution, run):
        return Bag(run.rng.permutation(sorted({*solution.items, *run.mate.items}))[:3].tolist())

    @hh.heuristic("bags", "hill-climber")
    def upgrade(solution, run):
        other = run.random.below(8)
        worst = min(solution.items, key=VALUES.__getitem__)
        if other not in solution.items and VALUES[other] > VALUES[worst]:
            solution.items[solution.items.index(worst)] = other

    return bags


@pytest.mark.parametrize("framework", ["single-point", "memetic", "generational"])
def test_every_selector_works_on_objects(every_kind, search_on, framework):
    solved_by = set()
    for selector in registry.selectors:
        if works_in(selector, framework) and not selector.needs_rules:
            keys = {"search": framework, "selector": selector.name}
            result = search_on(every_kind, 0, {"evaluations": 3000, "target": 24}, **keys).run(1)
            assert result.objective == sum(VALUES[item] for item in result.solution.items)
            assert result.success == (sorted(result.solution.items) == [2, 4, 6])
            if result.success:
                solved_by.add(selector.name)
    assert solved_by >= {"random", "choice-function", "roulette", "bandit", "sequence"}


def test_an_object_problem_keeps_the_contract(every_kind):
    hh.check_component(every_kind, instance=0)


def test_alns_operators_give_one_run_however_they_copy(bags, search_on):
    pairs = hh.destroy_and_repair("bags", [drop, drop_in_place, drop_from_shallow_copy], [refill])
    assert pairs[0].name == "drop+refill"
    runs = [search_on(bags, log_steps=300, heuristics=pair.name).run(5) for pair in pairs]
    assert all(np.array_equal(run.steps, runs[0].steps) for run in runs)


def test_objects_that_the_search_has_left_are_freed(bags, search_on):
    hh.destroy_and_repair("bags", [drop], [refill])
    gc.collect()
    before, search = len(ALIVE), search_on(bags)
    search.run(0)
    assert len(ALIVE) - before < 40


def test_a_shallow_copy_fails_the_contract(bags):
    type(bags).copy = lambda self, solution: Bag(solution.items)
    hh.heuristic("bags", "mutation", "swap")(
        lambda s, run: refill(drop_in_place(s, run.rng), run.rng)
    )
    with pytest.raises(hh.ContractError, match="copy"):
        hh.check_component(bags, instance=0)


def test_the_progress_counts_a_long_call_that_follows_many_quick_ones(bags, search_on):
    calls, progress = itertools.count(), []

    @hh.heuristic("bags", "mutation")
    def uneven(solution, run):
        until = time.process_time() + 0.2 * (next(calls) % 100 == 99)
        while time.process_time() < until:
            pass

    @hh.register
    class Watching(hh.Selector):
        name = "watching"

        def choose(self, step):
            progress.append(step.progress)
            return 0

    search_on(bags, 0, {"seconds": 1}, selector="watching").run(0)
    assert progress[100] - progress[99] >= 0.19


def test_effort_is_time_under_seconds_and_a_late_result_does_not_count(bags, search_on):
    @hh.heuristic("bags", "mutation")
    def slow(solution, run):
        until = time.process_time() + 0.1
        while time.process_time() < until:
            pass
        return Bag([*solution.items, 0])

    timed = search_on(bags, 0, {"seconds": 0.25}, log_steps=9).run(0)
    effort = timed.steps[:, STEP_COLUMNS.index("effort")]
    assert len(timed.solution.items) - 3 == len(effort) <= 2
    assert (effort >= 100_000).all()
    counted = search_on(bags, 0, {"evaluations": 2}, log_steps=9).run(0)
    assert counted.steps[:, STEP_COLUMNS.index("effort")].tolist() == [1]


@pytest.mark.parametrize("solution", [[[1, 2], [3]], {"a": {1, 2}, "b": (0.5,)}, np.arange(3)])
def test_a_literal_solution_is_read_back(bags, tmp_path, solution):
    (tmp_path / "s.txt").write_text(bags.format_solution(None, solution, ".txt"))
    assert repr(bags.read_solution(None, tmp_path / "s.txt")) == repr(solution)


def test_an_object_is_shown_and_not_read_back(bags, tmp_path):
    (tmp_path / "s.txt").write_text(text := bags.format_solution(None, Bag([1, 2]), ".txt"))
    assert "'items': [1, 2]" in text
    with pytest.raises(hh.InputError, match="read_solution"):
        bags.read_solution(None, tmp_path / "s.txt")

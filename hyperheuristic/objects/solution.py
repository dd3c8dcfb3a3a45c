"""Lets the compiled engine copy, undo and store Python objects, by giving each one a number."""

import copy
import functools
import itertools
import math
from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

from hyperheuristic.engine.engine import Engine
from hyperheuristic.heuristics import Heuristic
from hyperheuristic.objects.run import ObjectRun
from hyperheuristic.run import Run
from hyperheuristic.scoring import scores
from hyperheuristic.solution import Solution

_SPARE_OBJECTS = 8  # How many unreachable objects may gather, beyond as many as are reachable.


class ObjectSolution(Solution):
    """Its one gene is the number of an object that is never changed.

    A heuristic works on a copy, and its result gets a new number. So undoing a step, keeping the
    best solution and filling a population copy no object, in any framework.
    """

    climb_limit = 100  # The most hill-climbing steps for one child of a memetic search.

    def __init__(self, problem: Any, instance: Any, own_copy: bool) -> None:
        super().__init__(1)
        self.problem, self.instance = problem, instance
        self.copy_of = problem.copy if own_copy else self._deep_copy
        self._gene = self.genes.data
        self._objects: dict[int, tuple[Any, tuple[float, int, float]]] = {}

    def begin_run(self, engine: Engine, seed: int, holders: list[NDArray[Any]]) -> None:
        """Forget the last run. `holders` lists the arrays in which the engine keeps solutions."""
        self._engine, self._holders = engine, holders
        self._objects.clear()
        self._next_numbers = itertools.count(1)
        self._sweep_at = _SPARE_OBJECTS
        self._mate: list[Any] = []
        self._run = ObjectRun(engine, self.instance, seed, self.copy_of, self._copy_of_mate)

    def object(self, number: int) -> Any:
        """The object that a gene stands for."""
        return self._objects[number][0]

    def exported(self, number: int) -> Any:
        """The object as a run's result holds it. It outlives the run, and can be pickled."""
        return self.object(number)

    def adopt(self, solution: Any) -> None:
        """Make an object the working solution. `rescore` then takes over its scores."""
        if len(self._objects) >= self._sweep_at:
            self._sweep()
        self._gene[0] = number = next(self._next_numbers)
        self._objects[number] = solution, self.scores_of(solution)

    def scores_of(self, solution: Any) -> tuple[float, int, float]:
        """The objective, the violations and the cost of an object."""
        return scores(self.problem, self.instance, solution)

    def construct(self, run: Run) -> None:
        self.adopt(self.problem.first_solution(self.instance, self._run.rng))

    def rescore(self) -> None:
        self.objective, self.violations, self.cost = self._objects[self._gene[0]][1]

    def is_unchanged(self) -> bool:
        """Whether the working solution is the same as when the step began."""
        self.save()
        now, before = self._gene[0], int(self.step.snapshot[0])
        return now == before or bool(self.problem.same(self.object(now), self.object(before)))

    def has_stale_scores(self) -> bool:
        """Whether an object that the search still holds has been changed since it was scored."""
        held = self._objects.values()
        return any(
            not math.isclose(scores(self.problem, self.instance, each)[2], known[2], abs_tol=1e-9)
            for each, known in held
        )

    def caller(
        self, heuristic: Heuristic, more: tuple[Any, ...], timed: bool
    ) -> Callable[[], None]:
        """A function that applies a heuristic to the working solution."""
        objects, gene, run, mate = self._objects, self._gene, self._run, self._mate
        function, copy_of = heuristic.function, self.copy_of if heuristic.copy else None

        def apply() -> None:
            given = objects[gene[0]][0]
            if copy_of:
                given = copy_of(given)
            returned = function(given, run, *more)
            mate.clear()
            self.adopt(given if returned is None else returned)

        return self.timed(apply) if timed else apply

    def timed(self, apply: Callable[[], None]) -> Callable[[], None]:
        """A function that also measures the CPU time of `apply`."""
        return functools.partial(self._measure, apply)

    def _measure(self, apply: Callable[[], None]) -> None:
        engine, clock = self._engine, self._engine.context.clock
        started = clock.cpu.seconds()
        apply()
        ended = clock.cpu.seconds()
        engine.microseconds = int(1e6 * (ended - started))
        # The clock's next reading can be many calls away, if the latest ones were quick.
        clock.note_share(ended / clock.limit)
        if ended > clock.limit:  # A result that arrives late is thrown away, as in HyFlex.
            engine.run.limit, engine.run.stopped = engine.run.evaluations, True
            engine.run.evaluations += 1

    def _copy_of_mate(self) -> Any:
        if not self._mate:
            self._mate.append(self.copy_of(self.object(int(self._engine.run.mate[0]))))
        return self._mate[0]

    def _deep_copy(self, solution: Any) -> Any:
        """A solution that refers to its instance goes on sharing it."""
        return copy.deepcopy(solution, {id(self.instance): self.instance})

    def _sweep(self) -> None:
        own = (self.cells, self.step.snapshot)
        held = {number for array in (*own, *self._holders) for number in array.ravel().tolist()}
        for number in self._objects.keys() - held:
            del self._objects[number]
        self._sweep_at = 2 * len(self._objects) + _SPARE_OBJECTS

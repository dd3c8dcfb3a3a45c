"""The framework that hands a whole run to a hyper-heuristic written in Java."""

import math
from typing import Any

import numpy as np

from hyperheuristic.budget import Budget
from hyperheuristic.components import parameter
from hyperheuristic.engine.engine import Engine
from hyperheuristic.errors import InputError, RunError
from hyperheuristic.framework import Framework
from hyperheuristic.problem import Problem
from problems.hyflex import java_class
from problems.hyflex.java_run import JavaRun
from problems.hyflex.memory import StoredSolution
from problems.hyflex.problem import HyflexProblem

_POLL_SECONDS = 0.02
GRACE_SECONDS = 10.0  # After the limit, for the hyper-heuristic to notice it.
_LATE_TEXT = "HyFlex kept only a better solution, which arrived after the time limit."


class JavaFramework(Framework):
    """A hyper-heuristic that was written in Java for HyFlex, from its `jar` and `class`.

    It runs under HyFlex's own clock. Its result is the best value at its last call of
    `hasTimeExpired` within the limit.
    """

    name = "java"
    files = ("jar",)

    jar: str = parameter("", "The file of its classes. HyFlex's own examples need none.")
    class_name: str = parameter("", "The full name of a subclass of HyFlex's HyperHeuristic.")

    hyperheuristic: Any

    def __init__(self, **parameters: Any) -> None:
        given = self.parameters(parameters)
        self.jar, self.class_name = given["jar"], given["class"]

    @classmethod
    def _declared_parameters(cls) -> dict[str, Any]:
        """Python does not allow an attribute to be named `class`."""
        declared = super()._declared_parameters()
        return {"jar": declared["jar"], "class": declared["class_name"]}

    @classmethod
    def parameters(cls, given: dict[str, Any]) -> dict[str, Any]:
        checked = super().parameters(given)
        name = checked["class"].strip().removesuffix(".class").replace("/", ".")
        if not name:
            raise InputError('it needs a class, such as class = "Examples.ExampleHyperHeuristic1".')
        java_class.require_class(checked["jar"], name)
        return checked | {"class": name}

    @classmethod
    def defaults(cls, problem: Problem) -> dict[str, Any]:
        if not isinstance(problem, HyflexProblem):
            raise InputError(
                "a Java hyper-heuristic runs only on HyFlex's instances, such as hyflex:sat-3, "
                f"and not on the problem {problem.name!r}."
            )
        return {}

    @classmethod
    def require_budget(cls, budget: Budget) -> None:
        if not budget.seconds or budget.evaluations or budget.generations:
            raise InputError(
                "a Java hyper-heuristic knows only a time limit. Give the budget seconds, and no "
                "evaluations or generations."
            )

    def start(self, engine: Engine) -> None:
        # The domain has the run's seed. With the same one, both would draw the same numbers.
        seed = int(np.random.SeedSequence(engine.context.seed).generate_state(1)[0])
        self.hyperheuristic = java_class.build(self.jar, self.class_name, seed)

    def run(self, engine: Engine) -> None:
        context, solution = engine.context, engine.context.solution
        memory, limit = solution.memory, context.budget.seconds
        run = JavaRun(self.class_name, self.hyperheuristic, memory.domain, limit)
        progress = [(0.0, 0)]
        try:
            ended = self._watch(engine, run, progress)
        except KeyboardInterrupt:
            run.expire()
            run.wait(1)
            _record(engine, run, progress, run.best(), _text(memory, run, run.best()))
            raise
        if ended and run.error:
            raise run.error
        best = run.domains_best() if ended and run.seconds < limit else run.best()
        text = _text(memory, run, best)
        if not ended:
            run.abort()
        if math.isinf(best):
            raise RunError(
                f"{self.class_name} had no solution when it last called hasTimeExpired() within "
                f"its {limit:g} s. It must call that method often, and may need more time."
            )
        _record(engine, run, progress, best, text)

    def _watch(self, engine: Engine, run: JavaRun, progress: list[tuple[float, int]]) -> bool:
        """Follow the run until it ends. False if it goes on searching after its limit."""
        context = engine.context
        deadline = context.budget.seconds + GRACE_SECONDS
        last_call = last_in_domain = 0.0
        while True:
            ended = run.wait(_POLL_SECONDS)
            calls, elapsed = run.calls(), run.seconds + run.waited
            last_call = elapsed if calls > progress[-1][1] else last_call
            progress.append((run.seconds, calls))
            if ended:
                return True
            engine.run.evaluations = calls
            context.clock.report(run.seconds / context.budget.seconds, run.best())
            if run.best() <= engine.goal:
                run.expire()
            if elapsed > context.budget.seconds and run.is_in_domain():
                last_in_domain = elapsed
            if elapsed > deadline and elapsed - last_call < GRACE_SECONDS / 2:
                return False
            if elapsed > deadline and elapsed - last_in_domain > GRACE_SECONDS / 2:
                run.abort()
                raise RunError(
                    f"{self.class_name} hung: {GRACE_SECONDS:g} s after its time limit it had not "
                    "returned, and it was calling no heuristic."
                )


def _text(memory: Any, run: JavaRun, best: float) -> str:
    return str(memory.best_text()) if best == run.domains_best() < math.inf else _LATE_TEXT


def _record(
    engine: Engine, run: JavaRun, progress: list[tuple[float, int]], best: float, text: str
) -> None:
    """Enter the curve in the run's history, with the calls made by the time of each point."""
    solution, (seconds, calls) = engine.context.solution, zip(*progress, strict=True)
    end = min(run.seconds, engine.context.budget.seconds)
    engine.run.evaluations, lowest = 0, math.inf
    for at, value in [*run.curve(), (end, best)]:
        improves = best <= value < lowest
        estimate = 1 + int(np.interp(min(at, end), seconds, calls))
        engine.run.evaluations = max(estimate, engine.run.evaluations + improves)
        if improves:
            lowest = value
            solution.adopt(StoredSolution(value, text if value == best else ""))
            solution.rescore()
            engine.offer()
    engine.context.clock.cpu.set(run.seconds)

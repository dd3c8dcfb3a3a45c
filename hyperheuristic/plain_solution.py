"""The solution of a problem that has a first solution and a full objective, and no deltas."""

import math
from typing import Any

from hyperheuristic.errors import InputError
from hyperheuristic.problem import Problem
from hyperheuristic.random import Random
from hyperheuristic.run import Run
from hyperheuristic.solution import Solution


class PlainSolution(Solution):
    """Heuristics find the problem's instance in `solution.instance`."""

    def __init__(self, problem: Problem, instance: Any) -> None:
        genes = len(problem.first_solution(instance, Random()))
        if genes == 0:
            raise InputError(f"the first solution of {problem.name!r} has no genes")
        super().__init__(genes)
        self.problem = problem
        self.instance = instance

    def construct(self, run: Run) -> None:
        self.genes[:] = self.problem.first_solution(self.instance, run.random)

    def rescore(self) -> None:
        verdict = self.problem.check(self.instance, self.genes)
        if not math.isfinite(verdict.objective):
            raise ValueError(f"the objective of {self.problem.name!r} is {verdict.objective}")
        self.objective = verdict.objective
        self.violations = 0 if verdict.feasible else max(1, sum(verdict.violations.values()))
        self.cost = self.objective + self.problem.penalty * self.violations

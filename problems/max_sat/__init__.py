"""Unweighted MAX-SAT on formulas in DIMACS CNF."""

from pathlib import Path
from typing import Any

from hyperheuristic.problem import Genes, Problem, Source, Verdict, instances_beside
from problems.max_sat import dimacs, formula, generator, solution_file
from problems.max_sat.assignment import Assignment
from problems.max_sat.formula import Formula


class MaxSat(Problem):
    """Set the variables of a CNF formula so that the fewest clauses are false."""

    name = "max-sat"
    instance_suffix = ".cnf"
    solution_suffix = ".sol"
    GeneratorOptions = generator.Shape
    default = "cross-domain"

    def recognises(self, source: Source) -> bool:
        return dimacs.recognises(source)

    def read(self, source: Source, options: Any) -> Formula:
        return dimacs.read_formula(source)

    def bundled(self) -> dict[str, Path]:
        return instances_beside(__file__)

    def generate(self, seed: int, options: generator.Shape) -> str:
        return generator.generate(seed, options)

    def solution(self, instance: Formula) -> Assignment:
        return Assignment(instance)

    def check(self, instance: Formula, genes: Genes) -> Verdict:
        return formula.check(instance, genes)

    def lower_bound(self, instance: Formula) -> float:
        return formula.lower_bound(instance)

    def read_solution(self, instance: Formula, path: str | Path) -> Genes:
        return solution_file.read_values(instance, path)

    def format_solution(self, instance: Formula, genes: Genes, suffix: str) -> str:
        return solution_file.format_values(genes)

"""One-dimensional bin packing."""

from pathlib import Path
from typing import Literal

from hyperheuristic.inputs.toml import Settings
from hyperheuristic.problem import Genes, Problem, Source, Verdict, instances_beside
from problems.bin_packing import generator, instance_file, objective, solution_file
from problems.bin_packing.instance import Instance
from problems.bin_packing.packing import Packing


class Scoring(Settings):
    objective: Literal["fill", "bins"] = "fill"


class BinPacking(Problem):
    """Pack items into bins of one capacity, so that the bins are few and full."""

    name = "bin-packing"
    solution_suffix = ".sol"
    Options = Scoring
    GeneratorOptions = generator.Shape
    default = "cross-domain"

    def recognises(self, source: Source) -> bool:
        return instance_file.recognises(source)

    def count(self, source: Source) -> int:
        return instance_file.count(source)

    def read(self, source: Source, options: Scoring | None) -> Instance:
        return instance_file.read_instance(source, (options or Scoring()).objective == "bins")

    def bundled(self) -> dict[str, Path]:
        return instances_beside(__file__)

    def generate(self, seed: int, options: generator.Shape) -> str:
        return generator.generate(seed, options)

    def solution(self, instance: Instance) -> Packing:
        return Packing(instance)

    def check(self, instance: Instance, genes: Genes) -> Verdict:
        return objective.check(instance, genes)

    def lower_bound(self, instance: Instance) -> float:
        return objective.lower_bound(instance)

    def read_solution(self, instance: Instance, path: str | Path) -> Genes:
        return solution_file.read_bins(instance, path)

    def format_solution(self, instance: Instance, genes: Genes, suffix: str) -> str:
        return solution_file.format_bins(instance, genes)

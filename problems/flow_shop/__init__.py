"""The permutation flow shop: every job passes every machine, and all in one order."""

import random
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from hyperheuristic.inputs.text import read_text
from hyperheuristic.inputs.toml import Settings
from hyperheuristic.problem import Genes, Problem, Source, Verdict, instances_beside
from problems.flow_shop import instance as files
from problems.flow_shop.instance import Instance
from problems.flow_shop.schedule import Schedule, new_schedule
from problems.permutation import check_permutation, read_order


class Shape(Settings):
    """Times are uniform from 1 to `longest`. Taillard's instances have 99."""

    jobs: int = Field(50, ge=1, le=files.MAX_JOBS)
    machines: int = Field(20, ge=1, le=files.MAX_MACHINES)
    longest: int = Field(99, ge=1, le=2_000)


class FlowShop(Problem):
    """Order jobs through a line of machines, for the least makespan."""

    name = "flow-shop"
    GeneratorOptions = Shape
    default = "cross-domain"

    def recognises(self, source: Source) -> bool:
        return files.recognises(source)

    def count(self, source: Source) -> int:
        return len(files.split_instances(source.text))

    def read(self, source: Source, options: Any) -> Instance:
        return files.read_instance(source)

    def bundled(self) -> dict[str, Path]:
        return instances_beside(__file__)

    def generate(self, seed: int, options: Shape) -> str:
        draw, jobs, machines = random.Random(seed), options.jobs, options.machines
        lines = [
            f"# Generated: {jobs} jobs, {machines} machines, times from 1 to {options.longest}.",
            f"{jobs} {machines}",
        ]
        for _ in range(machines):
            lines.append(" ".join(str(draw.randint(1, options.longest)) for _ in range(jobs)))
        return "\n".join(lines) + "\n"

    def solution(self, instance: Instance) -> Schedule:
        return new_schedule(instance)

    def check(self, instance: Instance, genes: Genes) -> Verdict:
        makespan = completion_times(instance, genes)[-1][-1]
        return check_permutation(genes, len(instance.times), makespan, "job")

    def lower_bound(self, instance: Instance) -> float:
        """The longest job, or a machine's work with the shortest waits before and after it."""
        times = instance.times
        before = times.cumsum(axis=1) - times
        after = times.sum(axis=1, keepdims=True) - before - times
        by_machine = before.min(axis=0) + times.sum(axis=0) + after.min(axis=0)
        return float(max(by_machine.max(), times.sum(axis=1).max()))

    def read_solution(self, instance: Instance, path: str | Path) -> Genes:
        lines = files.numbered_words(read_text(path).replace(",", " ").replace(";", " "))
        words = ((number, word) for number, line in lines for word in line)
        return read_order(words, len(instance.times), "job", path)

    def format_solution(self, instance: Instance, genes: Genes, suffix: str) -> str:
        return " ".join(str(job + 1) for job in genes) + "\n"

    def picture(self, instance: Instance, genes: Genes) -> dict[str, Any]:
        ends, durations = np.array(completion_times(instance, genes)), instance.times[genes]
        return {
            "kind": "schedule",
            "title": f"Makespan {ends[-1, -1]:,}",
            "jobs": (genes + 1).tolist(),
            "starts": (ends - durations).T.tolist(),
            "durations": durations.T.tolist(),
        }


def completion_times(instance: Instance, order: Genes) -> list[list[int]]:
    """[position][machine]. A job starts once it has left the last machine and this one is free."""
    free = [0] * instance.times.shape[1]
    rows = []
    for times in instance.times[order].tolist():
        done = 0
        for machine, time in enumerate(times):
            done = free[machine] = max(done, free[machine]) + time
        rows.append(free.copy())
    return rows

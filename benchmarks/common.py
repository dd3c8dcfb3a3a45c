"""What the benchmarks share: instances, timing, and printing."""

import csv
import fnmatch
import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import studies.catalogue  # noqa: F401
from hyperheuristic import Budget, Source, Strategy, registry
from hyperheuristic.result import Result
from hyperheuristic.search import Search
from problems.hospital.instance import Instance

HOSPITAL = registry.problems.get("hospital")
COMMAND = str(Path(sys.executable).with_name("hyperheuristic"))

MEMETIC = registry.strategies.get("vdhc")
ONE_MUTATION = Strategy(name="M0", search="single-point", selector="random", heuristics="M0")


@dataclass(frozen=True)
class Settings:
    data: Path
    only: str
    seconds: float
    jobs: int
    seed: int

    def chosen(self, paths: Iterable[Path]) -> list[Path]:
        globs = self.only.split(",")
        return [path for path in paths if any(fnmatch.fnmatch(path.stem, glob) for glob in globs)]


def bundled(name: str) -> Instance:
    instance: Instance = HOSPITAL.read(Source(name, HOSPITAL.bundled()[name].read_text()), None)
    return instance


def imperfect_text(**shape: Any) -> str:
    """A hospital, by default of rnd1's size, whose last nurse is preset to work on a rest day."""
    text = HOSPITAL.generate(1, HOSPITAL.GeneratorOptions(**shape))
    kept = text[: text.index("\n", text.rindex("rank = "))]
    return f'{kept}\nrest_days = [1]\npresets = {{ 1 = "D" }}\n'


def imperfect(**shape: Any) -> Instance:
    instance: Instance = HOSPITAL.read(Source("imperfect", imperfect_text(**shape)), None)
    return instance


def runs(instance: Instance, strategy: Strategy, seeds: int, **budget: Any) -> list[Result]:
    search = Search(HOSPITAL, instance, strategy, Budget(**budget))
    return [search.run(seed) for seed in range(seeds)]


def rate(instance: Instance, strategy: Strategy) -> float:
    """Evaluations a second: the median of five runs of a second."""
    results = runs(instance, strategy, 5, seconds=1)
    return statistics.median(result.evaluations / result.seconds for result in results)


def command(*arguments: object, cwd: str | None = None) -> tuple[str, float, float]:
    """Run `hyperheuristic`. Gives its output, its wall time and its peak memory in MB."""
    started = time.perf_counter()
    words = [COMMAND, *map(str, arguments)]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, cwd=cwd) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1) or not output:
        raise RuntimeError(f"{' '.join(words)} exited {process.returncode}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return output, time.perf_counter() - started, megabytes


def solve(path: object, *arguments: object) -> dict[str, Any]:
    """What `solve --json` prints, with `wall` and `megabytes` added."""
    output, wall, megabytes = command("solve", path, "--json", *arguments)
    return dict(json.loads(output), wall=wall, megabytes=megabytes)


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def header(*titles: str) -> None:
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)

"""Generated instances that are hard enough to tell selectors apart, to train and to test on."""

import fnmatch
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from hyperheuristic import registry
from hyperheuristic.errors import InputError, unknown
from hyperheuristic.problem import Source

PREFIX = "suite"
_FIRST_SEEDS = {"train": 1, "test": 301}
_INSTANCES_A_PROBLEM = 4
_GENERATOR_OPTIONS: dict[str, Mapping[str, Any]] = {
    "bin-packing": {"family": "triplets", "items": 501, "capacity": 100_000},
    "flow-shop": {"jobs": 60, "machines": 40},
    "max-sat": {"variables": 4000},
    "tsp": {"cities": 3000},
    "vrp": {"customers": 400},
    "ward": {"nurses": 40, "days": 56},
}


@dataclass(frozen=True)
class Member:
    """An instance of the suite. Its text is generated when it is asked for."""

    name: str
    problem: str
    seed: int

    @property
    def reference(self) -> str:
        return f"{PREFIX}:{self.name}"

    @property
    def options(self) -> Mapping[str, Any]:
        return _GENERATOR_OPTIONS[self.problem]

    def source(self) -> Source:
        problem = registry.problems.get(self.problem)
        text = problem.generate(self.seed, problem.GeneratorOptions(**self.options))
        return Source(self.reference, text)


MEMBERS = tuple(
    Member(f"{part}-{problem}-{number + 1}", problem, first_seed + number)
    for part, first_seed in _FIRST_SEEDS.items()
    for problem in _GENERATOR_OPTIONS
    for number in range(_INSTANCES_A_PROBLEM)
)


def members(pattern: str) -> list[Member]:
    """The members of a part, or those whose names match a glob. Raises InputError if none do."""
    key = pattern.strip().casefold()
    glob = f"{key}-*" if key in _FIRST_SEEDS else key
    if found := [member for member in MEMBERS if fnmatch.fnmatchcase(member.name, glob)]:
        return found
    names = [*_FIRST_SEEDS, *(member.name for member in MEMBERS)]
    raise InputError(unknown("suite instance", pattern, names))

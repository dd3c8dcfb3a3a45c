"""Flow shop instances: Taillard's files, and the plain matrix."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hyperheuristic.errors import InputError
from hyperheuristic.inputs.limits import require_at_most
from hyperheuristic.inputs.text import integer
from hyperheuristic.problem import Source

MAX_JOBS = 5_000
MAX_MACHINES = 200
MAX_TOTAL_TIME = 2**31 - 1

_HEADING = re.compile(r"(?i)number\s+of\s+jobs")
_TIMES_HEADING = re.compile(r"(?i)processing\s+times\s*:?")
_NUMBERS = re.compile(r"[\d\s.+-]+")

Line = tuple[int, list[str]]  # Its number and its words.


@dataclass(frozen=True)
class Instance:
    times: NDArray[np.int64]  # [job, machine]


def numbered_words(text: str) -> list[Line]:
    """The lines that hold more than a `#` comment."""
    lines = enumerate(text.split("\n"), 1)
    return [(number, words) for number, line in lines if (words := line.split("#")[0].split())]


def recognises(source: Source) -> bool:
    """Taillard's heading, or two numbers and then a row of times."""
    lines = [words for _, words in numbered_words(source.text[:100_000])]
    if any(_HEADING.match(" ".join(words)) for words in lines[:3]):
        return True
    if len(lines) < 2 or len(lines[0]) != 2 or not _NUMBERS.fullmatch(" ".join(lines[0])):
        return False
    # A bin packing file may also begin with two numbers, but one size a line follows them, or
    # all sizes on one line.
    jobs, machines = lines[0]
    if len(lines) == 2 or len(lines[1]) == 1:
        return str(len(lines[1])) == jobs and str(len(lines) - 1) == machines
    return str(sum(map(len, lines[1:]))) != jobs or machines == "1"


def split_instances(text: str) -> list[list[Line]]:
    """The lines of each instance in a file, without Taillard's headings."""
    blocks: list[list[Line]] = [[]]
    for number, words in numbered_words(text):
        line = " ".join(words)
        if _HEADING.match(line):
            blocks.append([])
        elif not _TIMES_HEADING.fullmatch(line):
            blocks[-1].append((number, words))
    return blocks if blocks[0] or len(blocks) == 1 else blocks[1:]


def read_instance(source: Source) -> Instance:
    file, blocks = source.file, split_instances(source.text)
    if not 1 <= source.index <= len(blocks):
        raise InputError(f"there is no instance {source.index}: the last is {len(blocks)}.", file)
    if not blocks[source.index - 1]:
        raise InputError("the numbers of jobs and machines are missing.", file)
    first, *rows = blocks[source.index - 1]
    jobs, machines = _read_sizes(first, file)
    _require_matrix(rows, jobs, machines, file, first[0])
    times = [_read_time(word, file, number) for number, words in rows for word in words]
    require_at_most(sum(times), MAX_TOTAL_TIME, "units of processing time in all", file)
    return Instance(np.array(times, np.int64).reshape(machines, jobs).T.copy())


def _read_sizes(line: Line, file: str) -> tuple[int, int]:
    place, words = f"line {line[0]}", line[1]
    if len(words) not in (2, 5):
        cause = "expected 'jobs machines', with or without Taillard's seed and two bounds"
        raise InputError(f"{cause}, but found {len(words)} values.", file, place)
    jobs = integer(words[0], file, place, "the number of jobs")
    machines = integer(words[1], file, place, "the number of machines")
    if min(jobs, machines) < 1:
        raise InputError("there must be at least one job and one machine.", file, place)
    require_at_most(jobs, MAX_JOBS, "jobs", file, place)
    require_at_most(machines, MAX_MACHINES, "machines", file, place)
    return jobs, machines


def _require_matrix(rows: list[Line], jobs: int, machines: int, file: str, first: int) -> None:
    """A row may be wrapped over lines, but must end with one: else the layout is another."""
    layout = f"{machines} rows, one for each machine, of {jobs} times"
    widths = [len(words) for _, words in rows]
    if widths == [2 * machines] * jobs:
        cause = "this layout, a row of 'machine time' pairs for each job, is not supported"
        raise InputError(f"{cause}. Write {layout}.", file, f"line {rows[0][0]}")
    if jobs != machines and min(jobs, machines) > 1 and widths == [machines] * jobs:
        cause = f"the matrix has a row for each job. Transpose it, to {layout}."
        raise InputError(cause, file, f"line {rows[0][0]}")
    done = filled = 0
    for number, words in rows:
        filled += len(words)
        if done == machines:
            raise InputError(f"more follows the {layout}.", file, f"line {number}")
        if filled > jobs:
            found = filled - len(words) or filled
            cause = f"machine {done + 1} has {found} times, and there are {jobs} jobs."
            raise InputError(cause, file, f"line {number - (found != filled)}")
        if filled == jobs:
            done, filled = done + 1, 0
    if done < machines:
        cause = f"the matrix ends after {done * jobs + filled} times. It needs {layout}."
        raise InputError(cause, file, f"line {rows[-1][0] if rows else first}")


def _read_time(word: str, file: str, line: int) -> int:
    time = integer(word, file, f"line {line}", "a processing time")
    if time < 0:
        raise InputError(f"a processing time cannot be negative: {time}.", file, f"line {line}")
    return time

"""The eight rules in plain Python: the definition that the compiled deltas are held to."""

from collections.abc import Iterator
from typing import NamedTuple

from hyperheuristic.problem import Genes, Verdict
from problems.hospital.instance import DAY, EXPERIENCED, NIGHT, RULES, SHIFT_NAMES, Instance
from problems.timetable import OFF

SOFT_RULE = "RDC"
_WORDS = {DAY: "day", NIGHT: "night"}


class Violation(NamedTuple):
    """`nurse` and `day` count from 0, and are None where the rule concerns no single one."""

    rule: str
    department: str
    nurse: int | None
    day: int | None
    cause: str
    times: int = 1


def violations(instance: Instance, genes: Genes) -> list[Violation]:
    rows = genes.reshape(len(instance.nurses), instance.days).tolist()
    found = list(_gaps(instance, rows))
    for number, (nurse, row) in enumerate(zip(instance.nurses, rows, strict=True)):
        found += [
            Violation(rule, nurse.department, number, day, cause, times)
            for rule, day, cause, times in _broken_by_nurse(instance, number, row)
        ]
    return found


def check(instance: Instance, genes: Genes) -> Verdict:
    counts = dict.fromkeys(RULES, 0)
    details = []
    for broken in violations(instance, genes):
        counts[broken.rule] += broken.times
        who = broken.department if broken.nurse is None else instance.nurses[broken.nurse].name
        when = "" if broken.day is None else f", day {broken.day + 1}"
        details.append(f"{broken.rule}: {who}{when}: {broken.cause}")
    objective = sum(getattr(instance.weights, rule) * count for rule, count in counts.items())
    feasible = not any(count for rule, count in counts.items() if rule != SOFT_RULE)
    return Verdict(float(objective), feasible, counts, details)


def _gaps(instance: Instance, rows: list[list[int]]) -> Iterator[Violation]:
    for department, members in instance.departments.items():
        for day, column in enumerate(zip(*(rows[nurse] for nurse in members), strict=True)):
            for shift, word in _WORDS.items():
                if (short := instance.rules.min_cover - column.count(shift)) > 0:
                    cause = f"the {word} shift is {short} short"
                    yield Violation("SHC", department, None, day, cause, short)


def _broken_by_nurse(
    instance: Instance, number: int, row: list[int]
) -> Iterator[tuple[str, int | None, str, int]]:
    nurse, rules = instance.nurses[number], instance.rules
    for day, shift in nurse.presets.items():
        if row[day - 1] != shift:
            yield "PRC", day - 1, f"the preset is {SHIFT_NAMES[shift]}", 1
    for rule, shift, most in (("SNC", NIGHT, rules.max_nights), ("SDC", DAY, rules.max_days)):
        streak = 0
        for day, worked in enumerate(row):
            streak = streak + 1 if worked == shift else 0
            if streak > most:
                yield rule, day, f"more than {most} {_WORDS[shift]} shifts in a row", 1
    first, second = rules.banned_pair
    for day, shift in enumerate(row):
        if day > 0 and (row[day - 1], shift) == (first, second):
            yield "SSC", day, f"a {_WORDS[second]} shift after a {_WORDS[first]} shift", 1
        if shift == NIGHT and nurse.rank == EXPERIENCED:
            yield "ENC", day, f"a night shift for a nurse of rank {EXPERIENCED}", 1
    fewest, shifts = rules.fewest_shifts(instance.days), len(row) - row.count(OFF)
    if shifts < fewest:
        yield "ODC", None, f"{shifts} shifts, and the least is {fewest}", fewest - shifts
    for day in nurse.rest_days:
        if row[day - 1] != OFF:
            yield "RDC", day - 1, "a shift on a rest day", 1

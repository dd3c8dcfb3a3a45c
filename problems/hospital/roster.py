"""A hospital's roster in search, scored by deltas."""

import numpy as np

from hyperheuristic.compiler import Floats, Ints, Ints2, Ints3, compiled, inlined
from hyperheuristic.hierarchy import ROOT, Hierarchy
from hyperheuristic.random import Random
from hyperheuristic.run import Run
from problems.hospital.instance import (
    DAY,
    ENC,
    EXPERIENCED,
    NIGHT,
    ODC,
    RDC,
    RULES,
    SDC,
    SHC,
    SNC,
    SSC,
    Instance,
)
from problems.timetable import OFF, Timetable

DEPARTMENT_LEVEL, NURSE_LEVEL = 1, 2
FREE = -1  # A cell that has no preset.
_VALUES = 3


class Roster(Timetable):
    # The instance.
    min_cover: int
    max_nights: int
    max_days: int
    min_shifts: int
    banned_first: int
    banned_second: int
    weights: Floats
    department: Ints  # Each nurse's, as a classifier.
    no_nights: Ints
    preset: Ints2
    rests: Ints2

    # Caches, beside the hierarchy's tally.
    cover: Ints3  # [department - 1, day, shift]
    worked: Ints

    def __init__(self, instance: Instance) -> None:
        nurses, days, rules = instance.nurses, instance.days, instance.rules
        sizes = [len(members) for members in instance.departments.values()]
        hierarchy = Hierarchy(
            [[len(nurses) * days], [size * days for size in sizes], [days] * len(nurses)],
            [DEPARTMENT_LEVEL if rule == "SHC" else NURSE_LEVEL for rule in RULES],
        )
        super().__init__(
            len(nurses) * days, hierarchy, cover=(len(sizes), days, _VALUES), worked=len(nurses)
        )
        self.days, self.shifts = days, self.genes.reshape(-1, days)
        self.min_cover, self.min_shifts = rules.min_cover, rules.fewest_shifts(days)
        self.max_nights, self.max_days = rules.max_nights, rules.max_days
        self.banned_first, self.banned_second = rules.banned_pair
        self.weights = np.array([getattr(instance.weights, rule) for rule in RULES])
        self.department = hierarchy.parent[-len(nurses) :]
        self.no_nights = np.array([nurse.rank == EXPERIENCED for nurse in nurses])
        self.preset, self.rests = np.full_like(self.shifts, FREE), np.zeros_like(self.shifts)
        for number, nurse in enumerate(nurses):
            for day, shift in nurse.presets.items():
                self.preset[number, day - 1] = shift
            for day in nurse.rest_days:
                self.rests[number, day - 1] = True

    @compiled
    def construct(self, run: Run) -> None:
        for nurse in range(len(self.shifts)):
            for day in range(self.days):
                preset = self.preset[nurse, day]
                self.shifts[nurse, day] = run.random.below(_VALUES) if preset == FREE else preset

    @compiled
    def rescore(self) -> None:
        tally = self.hierarchy.tally
        self.cells[len(self.genes) :] = 0
        for nurse in range(len(self.shifts)):
            own, department = self.classifier_of(nurse), self.department[nurse]
            _count_row(self, nurse, tally[own])
            for day in range(self.days):
                self.cover[department - 1, day, self.shifts[nurse, day]] += 1
            for rule in range(len(self.weights)):
                tally[department, rule] += tally[own, rule]
        for department in range(1, 1 + len(self.cover)):
            for day in range(self.days):
                self.cover[department - 1, day, OFF] = 0
                for shift in (DAY, NIGHT):
                    tally[department, SHC] += max(0, self.gap(department, day, shift))
            for rule in range(len(self.weights)):
                tally[ROOT, rule] += tally[department, rule]
        _weigh(self)

    @inlined
    def allows(self, nurse: int, day: int, shift: int) -> bool:
        free: bool = self.preset[nurse, day] == FREE
        return free

    @inlined
    def other_shift(self, nurse: int, day: int, random: Random) -> int:
        shift: int = self.shifts[nurse, day]
        return random.other_than(shift, _VALUES) if self.preset[nurse, day] == FREE else shift

    @inlined
    def gap(self, department: int, day: int, shift: int) -> int:
        """How many nurses a shift is short of; negative when it has some to spare."""
        short: int = self.min_cover - self.cover[department - 1, day, shift]
        return short

    @compiled
    def assign(self, nurse: int, day: int, shift: int) -> None:
        row = self.shifts[nurse]
        old = row[day]
        if old == shift:
            return
        nights = (shift == NIGHT) - (old == NIGHT)
        days = (shift == DAY) - (old == DAY)
        shifts = nights + days
        before = row[day - 1] if day > 0 else OFF
        after = row[day + 1] if day + 1 < self.days else OFF
        self.write(row, day, shift)
        gaps = 0
        if nights:
            gaps += _change_cover(self, nurse, day, NIGHT, nights)
            _note(self, nurse, SNC, nights * _windows(row, day, NIGHT, self.max_nights))
            _note(self, nurse, ENC, nights * self.no_nights[nurse])
        if days:
            gaps += _change_cover(self, nurse, day, DAY, days)
            _note(self, nurse, SDC, days * _windows(row, day, DAY, self.max_days))
        if shifts:
            short = self.min_shifts - self.worked[nurse]
            self.add(self.worked, nurse, shifts)
            _note(self, nurse, ODC, max(0, short - shifts) - max(0, short))
            _note(self, nurse, RDC, shifts * self.rests[nurse, day])
        pairs = _banned(self, before, shift) + _banned(self, shift, after)
        _note(self, nurse, SSC, pairs - _banned(self, before, old) - _banned(self, old, after))
        if gaps:
            self.add(self.hierarchy.tally, (self.department[nurse], SHC), gaps)
            self.add(self.hierarchy.tally, (ROOT, SHC), gaps)
        _weigh(self)


@inlined
def _count_row(roster: Roster, nurse: int, counts: Ints) -> None:
    nights_running = days_running = 0
    previous = OFF
    for day, shift in enumerate(roster.shifts[nurse]):
        nights_running = (nights_running + 1) * (shift == NIGHT)
        days_running = (days_running + 1) * (shift == DAY)
        counts[SNC] += nights_running > roster.max_nights
        counts[SDC] += days_running > roster.max_days
        counts[SSC] += _banned(roster, previous, shift)
        counts[ENC] += roster.no_nights[nurse] * (shift == NIGHT)
        counts[RDC] += roster.rests[nurse, day] * (shift != OFF)
        roster.worked[nurse] += shift != OFF
        previous = shift
    counts[ODC] = max(0, roster.min_shifts - roster.worked[nurse])


@inlined
def _weigh(roster: Roster) -> None:
    """Scores come from whole counts each time, so fractional weights cannot drift."""
    counts = roster.hierarchy.tally[ROOT]
    objective, hard = roster.weights[RDC] * counts[RDC], 0
    for rule in range(RDC):
        objective += roster.weights[rule] * counts[rule]
        hard += counts[rule]
    roster.objective = roster.cost = objective
    roster.violations = hard


@inlined
def _banned(roster: Roster, first: int, second: int) -> int:
    return int((first == roster.banned_first) & (second == roster.banned_second))


@inlined
def _windows(row: Ints, day: int, shift: int, most: int) -> int:
    """How many windows of `most + 1` such shifts pass through `day`, if it holds one."""
    first, last = day, day
    while first > max(0, day - most) and row[first - 1] == shift:
        first -= 1
    while last < min(len(row) - 1, day + most) and row[last + 1] == shift:
        last += 1
    return max(0, last - first + 1 - most)


@inlined
def _change_cover(roster: Roster, nurse: int, day: int, shift: int, change: int) -> int:
    """Put a nurse on a shift or take her off it. Gives the change in gaps."""
    department = roster.department[nurse]
    short = roster.gap(department, day, shift)
    roster.add(roster.cover, (department - 1, day, shift), change)
    return max(0, short - change) - max(0, short)


@inlined
def _note(roster: Roster, nurse: int, rule: int, change: int) -> None:
    if change:
        tally = roster.hierarchy.tally
        roster.add(tally, (roster.classifier_of(nurse), rule), change)
        roster.add(tally, (roster.department[nurse], rule), change)
        roster.add(tally, (ROOT, rule), change)

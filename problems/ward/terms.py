"""An instance as arrays for compiled code, and the counts of what a row breaks."""

import numpy as np

from hyperheuristic.compiler import Ints, Ints2, Ints3, Struct, compiled, inlined
from problems.timetable import OFF
from problems.ward.instance import SATURDAY, SUNDAY, WEEK, Contract, Instance


class Terms(Struct):
    days: int
    values: int  # Of a cell: a day off, and each shift.
    minutes: Ints
    longest: int  # The longest shift's minutes, or 1.
    banned: Ints2  # [shift, the next day's shift]

    # By nurse.
    max_minutes: Ints
    min_minutes: Ints
    max_consecutive: Ints
    min_consecutive: Ints
    min_days_off: Ints
    max_weekends: Ints
    max_shifts: Ints2
    choices: Ints2  # A day off and the shifts that she may work, then padding.
    choice_count: Ints
    day_off: Ints2
    request: Ints3  # [nurse, day, shift]: what her requests charge for it.

    # By day and shift. A day off has no weights.
    wanted: Ints2
    under: Ints2
    over: Ints2

    def __init__(self, instance: Instance) -> None:
        nurses, shifts = instance.nurses, instance.shifts
        self.days, self.values = instance.days, len(shifts)
        self.minutes = np.array([shift.minutes for shift in shifts])
        self.longest = max(1, int(self.minutes.max()))
        self.banned = np.array([[s in shift.bans for s in range(len(shifts))] for shift in shifts])
        for limit in Contract._fields:
            setattr(self, limit, [getattr(nurse.contract, limit) for nurse in nurses])
        self.max_shifts = np.array([nurse.max_shifts for nurse in nurses])
        self.choices = np.argsort(self.max_shifts == 0, axis=1, kind="stable")
        self.choice_count = np.count_nonzero(self.max_shifts, axis=1)
        self.day_off = np.zeros((len(nurses), self.days))
        for number, nurse in enumerate(nurses):
            self.day_off[number, list(nurse.days_off)] = True
        self.request = instance.request_costs()
        self.wanted, self.under, self.over = np.zeros((3, self.days, self.values))
        for day, shift, *line in instance.cover:
            self.wanted[day, shift], self.under[day, shift], self.over[day, shift] = line

    @inlined
    def allows(self, nurse: int, day: int, shift: int) -> bool:
        return shift == OFF or (self.max_shifts[nurse, shift] > 0 and not self.day_off[nurse, day])

    @inlined
    def joining(self, day: int, shift: int, staffed: int) -> int:
        """The change in the cost of cover when one more nurse joins the `staffed` on a shift."""
        short = staffed < self.wanted[day, shift]
        change: int = -self.under[day, shift] if short else self.over[day, shift]
        return change

    @inlined
    def shifts_worth(self, minutes: int) -> int:
        """A breach of a limit on minutes, counted in shifts, so that search sees it shrink."""
        return (minutes + self.longest - 1) // self.longest if minutes > 0 else 0

    @compiled
    def run_faults(self, nurse: int, row: Ints, start: int, stop: int) -> tuple[int, int, int]:
        """Days too many, working days too few, free days too few, in the runs that meet a range."""
        too_long = too_short = too_little_rest = 0
        first = max(start, 0)
        while first > 0 and (row[first - 1] == OFF) == (row[first] == OFF):
            first -= 1
        while first < min(stop, self.days):
            free, end = row[first] == OFF, first + 1
            while end < self.days and (row[end] == OFF) == free:
                end += 1
            inside = first > 0 and end < self.days
            if free:
                too_little_rest += inside * max(
                    0, _within(self.min_days_off, nurse, row) - end + first
                )
            else:
                too_long += max(0, end - first - self.max_consecutive[nurse])
                too_short += inside * max(
                    0, _within(self.min_consecutive, nurse, row) - end + first
                )
            first = end
        return too_long, too_short, too_little_rest


@inlined
def _within(limits: Ints, nurse: int, row: Ints) -> int:
    limit: int = limits[nurse]
    return min(limit, len(row))


@inlined
def opens_weekend(row: Ints, day: int) -> bool:
    """Whether this is the first day that is worked of a weekend."""
    weekday = day % WEEK
    return row[day] != OFF and (weekday == SATURDAY or (weekday == SUNDAY and row[day - 1] == OFF))


@inlined
def weekends_in(row: Ints, start: int, stop: int) -> int:
    """How many are worked of the weekends that meet a range of days."""
    count = 0
    for saturday in range(start - start % WEEK + SATURDAY, stop, WEEK):
        count += (row[saturday] != OFF) | (row[min(saturday + 1, len(row) - 1)] != OFF)
    return count

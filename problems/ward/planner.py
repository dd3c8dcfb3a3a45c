"""Plans a stretch of one nurse's row at given prices, keeping all her hard rules."""

import statistics

import numpy as np

from hyperheuristic.compiler import Floats, Floats2, Ints, Struct, compiled, copy, inlined
from hyperheuristic.compiler.vectors import LANES
from hyperheuristic.run import Run
from problems.timetable import OFF
from problems.ward.automaton import Automata
from problems.ward.corridor import BARRED, Corridor
from problems.ward.instance import Instance
from problems.ward.terms import Terms, weekends_in

_TRIES = 6
_TELLING_DAYS = 28  # A shorter stretch says too little about a cap to move its toll.
_GROWTH, _SHRINKAGE = 1.3, 0.5  # Of a toll's step, when its sign stays and when it turns.
_LANE_ROWS_AN_EVALUATION = 4


class Planner(Struct):
    """Caps on shifts are kept by tolls (Lagrange multipliers), and failing that by barring days."""

    terms: Terms
    corridor: Corridor
    price: Floats2  # [day - start, shift]: the caller fills it, and `plan` uses it up.
    path: Ints  # The planned row.
    kept_limits: bool  # Whether the last plan, taken or not, was within her limits.
    longest_stretch: int
    grain: float  # The size of a small cost.
    toll: Floats2  # [nurse, shift]
    toll_step: Floats2  # The last change, which grows while its sign stays.
    used: Ints  # By shift, in the path.
    dearness: Floats

    def __init__(self, instance: Instance, terms: Terms) -> None:
        self.terms, self.corridor = terms, Corridor(terms, Automata(instance, terms))
        self.price, self.longest_stretch = self.corridor.price, self.corridor.longest_stretch
        self.path, self.used = np.zeros(terms.days), np.zeros(terms.values)
        self.toll, self.toll_step = np.zeros((2, *terms.max_shifts.shape))
        self.dearness = np.zeros(terms.days)
        self.grain = _grain(instance)

    @inlined
    def reset(self) -> None:
        self.toll[:] = 0
        self.toll_step[:] = 0

    @compiled
    def plan(self, nurse: int, row: Ints, start: int, stop: int, sound: bool, run: Run) -> bool:
        """Make `path` the row with a new stretch. False if it finds none as good as the old one.

        A row is `sound` if it breaks no rule. Any other is replaced, however cheap it is.
        """
        terms, corridor = self.terms, self.corridor
        copy(self.path, row)
        self.kept_limits = False
        held = _total(self, row, start, stop)
        for shift in range(terms.values):
            if self.toll[nurse, shift] > 0:
                for at in range(stop - start):
                    self.price[at, shift] += self.toll[nurse, shift]
        rows = corridor.automata.states[nurse] * corridor.width // LANES + terms.values
        for attempt in range(_TRIES):
            run.charge(1 + (stop - start) * rows // _LANE_ROWS_AN_EVALUATION)
            if not corridor.cheapest(nurse, row, start, stop, sound, self.path, run.random):
                return False
            self.count(self.path)
            within_caps = True
            for shift in range(1, terms.values):
                excess = self.used[shift] - terms.max_shifts[nurse, shift]
                if attempt == 0 and stop - start >= min(self.longest_stretch, _TELLING_DAYS):
                    _adjust_toll(self, nurse, shift, excess)
                if excess > 0:
                    within_caps &= not _ration(self, nurse, shift, excess, start, stop)
            if within_caps:
                breach = _breach_as_counted(self, nurse, self.path)
                self.kept_limits = breach == 0
                if not sound:
                    return breach <= self.breach(nurse, row)
                # Tolls and bars can each lead to a stretch that is dearer than the old one.
                saving = held - _total(self, self.path, start, stop)
                for day in range(start, stop):
                    saving += self.toll[nurse, self.path[day]]
                return breach == 0 and bool(saving >= 0)
        return False

    @inlined
    def count(self, row: Ints) -> None:
        self.used[:] = 0
        for shift in row:
            self.used[np.uint32(shift)] += 1

    @compiled
    def breach(self, nurse: int, row: Ints) -> int:
        """How far a row is outside her limits on shifts, weekends and minutes, in minutes."""
        self.count(row)
        return _breach_as_counted(self, nurse, row)


@compiled
def _breach_as_counted(planner: Planner, nurse: int, row: Ints) -> int:
    terms = planner.terms
    minutes = 0
    excess = max(0, weekends_in(row, 0, terms.days) - terms.max_weekends[nurse])
    for shift in range(1, terms.values):
        minutes += planner.used[shift] * terms.minutes[shift]
        excess += max(0, planner.used[shift] - terms.max_shifts[nurse, shift])
    outside = max(0, terms.min_minutes[nurse] - minutes, minutes - terms.max_minutes[nurse])
    return int(outside + 2 * terms.longest * excess)


def _grain(instance: Instance) -> float:
    """The mean weight of a request, held to a small part of the weights on a line of cover."""
    requests = [r.weight for r in instance.on_requests + instance.off_requests if r.weight]
    lines = [line.under + line.over for line in instance.cover if line.under + line.over]
    request = statistics.fmean(requests or [1])
    if not lines:
        return request
    line = statistics.fmean(lines)
    return min(max(request, line / 100), line / 20)


@inlined
def _total(planner: Planner, row: Ints, start: int, stop: int) -> float:
    total = 0.0
    for at in range(stop - start):
        total += planner.price[at, np.uint32(row[start + at])]
    return total


@inlined
def _adjust_toll(planner: Planner, nurse: int, shift: int, excess: int) -> None:
    if excess > 0 or (excess < 0 and planner.toll[nurse, shift] > 0):
        last = planner.toll_step[nurse, shift]
        size = abs(last) * (_GROWTH if last * excess > 0 else _SHRINKAGE)
        size = min(max(size, 0.05 * planner.grain), 5 * planner.grain)
        planner.toll_step[nurse, shift] = step = size if excess > 0 else -size
        planner.toll[nurse, shift] = max(0.0, planner.toll[nurse, shift] + step)


@compiled
def _ration(planner: Planner, nurse: int, shift: int, excess: int, start: int, stop: int) -> bool:
    """Bar a shift except on the best of the days that the path gives it. False if it has none."""
    terms, price, path = planner.terms, planner.price, planner.path[start:stop]
    dearness, held = planner.dearness, 0
    for at in range(len(path)):
        dearness[at] = -BARRED
        if path[at] == shift:
            held += 1
            other = price[at, OFF]
            for choice in terms.choices[nurse, 1 : terms.choice_count[nurse]]:
                if choice != shift:
                    other = min(other, price[at, choice])
            dearness[at] = price[at, shift] - other
        else:
            price[at, shift] = BARRED
    for _ in range(min(excess, held)):
        dearest = 0
        for at in range(len(path)):
            if dearness[at] > dearness[dearest]:
                dearest = at
        price[dearest, shift], dearness[dearest] = BARRED, -BARRED
    return held > 0

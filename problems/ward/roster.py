"""A ward's roster in search, scored by deltas."""

from itertools import groupby

import numpy as np

from hyperheuristic.compiler import Ints, Ints2, compiled, copy, inlined
from hyperheuristic.hierarchy import ROOT, Hierarchy
from hyperheuristic.random import Random
from hyperheuristic.run import Run
from problems.timetable import OFF, Timetable
from problems.ward.instance import (
    COVER,
    DAYS_OFF,
    MAX_CONSECUTIVE,
    MAX_MINUTES,
    MAX_SHIFTS,
    MAX_WEEKENDS,
    MIN_CONSECUTIVE,
    MIN_DAYS_OFF,
    MIN_MINUTES,
    REQUESTS,
    RULES,
    SUCCESSION,
    WEEK,
    Instance,
)
from problems.ward.market import Market
from problems.ward.planner import Planner
from problems.ward.terms import Terms, weekends_in

_NURSE_LEVEL = 2
_PENALTY = 5  # For a violation, in multiples of the most that one cell can change the cost by.
_PATIENCE = 200  # Plans that bring a first row no nearer to its limits.
_CALM = 6  # After so many, prices are left to chance, to shake the row out of its rut.


class Roster(Timetable):
    """The hierarchy is ward, contract, nurse: neighbours on the staff list with equal minutes."""

    terms: Terms
    penalty: float

    # Caches, beside the hierarchy's tally.
    staffed: Ints2  # [day, shift]
    worked: Ints2  # [nurse, shift]
    minutes: Ints
    weekends: Ints

    # Scratch space.
    planner: Planner
    market: Market
    order: Ints  # The nurses, for shuffling.

    def __init__(self, instance: Instance) -> None:
        nurses, days, values = len(instance.nurses), instance.days, len(instance.shifts)
        contracts = groupby(nurse.contract[:2] for nurse in instance.nurses)
        hierarchy = Hierarchy(
            [[nurses * days], [days * len(list(group)) for _, group in contracts], [days] * nurses],
            [ROOT if rule == COVER else _NURSE_LEVEL for rule in range(len(RULES))],
        )
        caches = {"staffed": (days, values), "worked": (nurses, values)}
        super().__init__(nurses * days, hierarchy, minutes=nurses, weekends=nurses, **caches)
        self.days, self.shifts = days, self.genes.reshape(-1, days)
        self.terms = terms = Terms(instance)
        weights = (terms.under, terms.over, terms.request)
        self.penalty = _PENALTY * max(1.0, sum(float(weight.max()) for weight in weights))
        self.planner = Planner(instance, terms)
        self.market = Market(terms)
        self.order = np.arange(nurses)
        self.break_even = 1 + nurses * days // 12

    @compiled
    def construct(self, run: Run) -> None:
        """Give each nurse in turn a row that keeps her rules and suits the cover so far."""
        self.cells[:] = 0
        self.planner.reset()
        self.market.reset()
        for nurse in range(len(self.order)):
            self.order[nurse] = nurse
        run.random.shuffle(self.order)
        for nurse in self.order:
            _first_row(self, nurse, run)
            for day in range(self.days):
                self.staffed[day, self.shifts[nurse, day]] += 1

    @compiled
    def quote(
        self,
        nurse: int,
        start: int,
        stop: int,
        staffed: Ints2,
        counted: bool,
        noise: float,
        random: Random,
    ) -> None:
        """Tell the planner what each shift would cost. `counted`: `staffed` includes her row."""
        terms = self.terms
        for day in range(start, stop):
            own = self.shifts[nurse, day] if counted else OFF
            for shift in terms.choices[nurse, : terms.choice_count[nurse]]:
                cover = terms.joining(day, shift, staffed[day, shift] - (shift == own))
                price = terms.request[nurse, day, shift] + cover + noise * random.uniform()
                self.planner.price[day - start, shift] = price

    @compiled
    def rescore(self) -> None:
        terms, tally = self.terms, self.hierarchy.tally
        self.cells[len(self.genes) :] = 0
        self.objective = 0.0
        for nurse in range(len(self.shifts)):
            own = self.classifier_of(nurse)
            _count_row(self, nurse, tally[own])
            for rule in range(tally.shape[1]):
                tally[self.hierarchy.parent[own], rule] += tally[own, rule]
                tally[ROOT, rule] += tally[own, rule]
        for day in range(self.days):
            for shift in range(1, terms.values):
                cost = _cover_cost(terms, day, shift, self.staffed[day, shift])
                self.objective += cost
                tally[ROOT, COVER] += cost > 0
        self.violations = self.faults(ROOT)
        self.cost = self.objective + self.penalty * self.violations

    @inlined
    def faults(self, classifier: int) -> int:
        """Violations of hard rules in a classifier."""
        total = 0
        for rule in range(COVER):
            total += self.hierarchy.tally[classifier, rule]
        return total

    @inlined
    def is_sound(self, nurse: int) -> bool:
        """Whether a nurse's row breaks no hard rule."""
        return self.faults(self.classifier_of(nurse)) == 0

    @inlined
    def allows(self, nurse: int, day: int, shift: int) -> bool:
        return self.terms.allows(nurse, day, shift)

    @inlined
    def other_shift(self, nurse: int, day: int, random: Random) -> int:
        terms = self.terms
        own: int = self.shifts[nurse, day]
        count = terms.choice_count[nurse]
        if count == 1 or terms.day_off[nurse, day]:
            return OFF
        drawn: int = terms.choices[nurse, random.below(count - 1)]
        last: int = terms.choices[nurse, count - 1]
        return last if drawn == own else drawn

    @compiled
    def assign(self, nurse: int, day: int, shift: int) -> None:
        terms, row = self.terms, self.shifts[nurse]
        old = row[day]
        if old == shift:
            return
        if (old == OFF) != (shift == OFF):
            _change_pattern(self, nurse, day, shift)
        else:
            self.write(row, day, shift)
        before = row[day - 1] if day > 0 else OFF
        after = row[day + 1] if day + 1 < self.days else OFF
        bans = terms.banned[before, shift] + terms.banned[shift, after]
        _note(self, nurse, SUCCESSION, bans - terms.banned[before, old] - terms.banned[old, after])
        _change_staffing(self, nurse, day, old, -1)
        _change_staffing(self, nurse, day, shift, 1)
        _change_minutes(self, nurse, terms.minutes[shift] - terms.minutes[old])
        asked = terms.request[nurse, day]
        self.objective += asked[shift] - asked[old]
        _note(self, nurse, REQUESTS, int(asked[shift] > 0) - int(asked[old] > 0))
        self.cost = self.objective + self.penalty * self.violations

    @compiled
    def adopt(self, nurse: int, row: Ints, start: int, stop: int) -> None:
        """Assign a stretch of another row to a nurse."""
        for day in range(start, stop):
            if row[day] != self.shifts[nurse, day]:
                self.assign(nurse, day, row[day])


@compiled
def _first_row(roster: Roster, nurse: int, run: Run) -> None:
    """An empty row keeps every rule but the least minutes, and each plan brings it nearer that."""
    planner, row, days, random = roster.planner, roster.shifts[nurse], roster.days, run.random
    length, stalled = min(4 * WEEK, planner.longest_stretch), 0
    nearest = planner.breach(nurse, row)
    while stalled < _PATIENCE and not run.spent():
        start = min(max(0, random.between(-length // 2, days - length // 2)), days - length)
        noise = roster.penalty * (stalled > _CALM)
        roster.quote(nurse, start, start + length, roster.staffed, False, noise, random)
        if planner.plan(nurse, row, start, start + length, False, run):
            copy(row, planner.path)
        breach = planner.breach(nurse, row)
        if breach == 0:
            return
        nearest, stalled = min(nearest, breach), 0 if breach < nearest else stalled + 1
        if stalled > _CALM:
            length = min(2 << random.below(8), planner.longest_stretch)
        elif stalled:
            length = min(2 * length, planner.longest_stretch)


@inlined
def _cover_cost(terms: Terms, day: int, shift: int, staffed: int) -> int:
    short = terms.wanted[day, shift] - staffed
    cost: int = short * terms.under[day, shift] if short > 0 else -short * terms.over[day, shift]
    return cost


@compiled
def _count_row(roster: Roster, nurse: int, counts: Ints) -> None:
    terms, row = roster.terms, roster.shifts[nurse]
    previous = OFF
    for day, shift in enumerate(row):
        roster.objective += terms.request[nurse, day, shift]
        counts[REQUESTS] += terms.request[nurse, day, shift] > 0
        counts[SUCCESSION] += terms.banned[previous, shift]
        previous = shift
        if shift != OFF:
            roster.staffed[day, shift] += 1
            roster.worked[nurse, shift] += 1
            roster.minutes[nurse] += terms.minutes[shift]
            counts[DAYS_OFF] += terms.day_off[nurse, day]
            counts[MAX_SHIFTS] += roster.worked[nurse, shift] > terms.max_shifts[nurse, shift]
    roster.weekends[nurse] = weekends_in(row, 0, len(row))
    counts[MAX_WEEKENDS] = max(0, roster.weekends[nurse] - terms.max_weekends[nurse])
    counts[MAX_MINUTES] = terms.shifts_worth(roster.minutes[nurse] - terms.max_minutes[nurse])
    counts[MIN_MINUTES] = terms.shifts_worth(terms.min_minutes[nurse] - roster.minutes[nurse])
    runs = terms.run_faults(nurse, row, 0, len(row))
    counts[MAX_CONSECUTIVE], counts[MIN_CONSECUTIVE], counts[MIN_DAYS_OFF] = runs


@compiled
def _change_pattern(roster: Roster, nurse: int, day: int, shift: int) -> None:
    """Turn a working day into a free one, or the reverse."""
    terms, row = roster.terms, roster.shifts[nurse]
    before, weekends = (
        terms.run_faults(nurse, row, day - 1, day + 2),
        weekends_in(row, day, day + 1),
    )
    roster.write(row, day, shift)
    after = terms.run_faults(nurse, row, day - 1, day + 2)
    _note(roster, nurse, MAX_CONSECUTIVE, after[0] - before[0])
    _note(roster, nurse, MIN_CONSECUTIVE, after[1] - before[1])
    _note(roster, nurse, MIN_DAYS_OFF, after[2] - before[2])
    _note(roster, nurse, DAYS_OFF, terms.day_off[nurse, day] * (1 if shift != OFF else -1))
    change = weekends_in(row, day, day + 1) - weekends
    if change:
        excess = roster.weekends[nurse] - terms.max_weekends[nurse]
        roster.add(roster.weekends, nurse, change)
        _note(roster, nurse, MAX_WEEKENDS, max(0, excess + change) - max(0, excess))


@compiled
def _change_staffing(roster: Roster, nurse: int, day: int, shift: int, change: int) -> None:
    if shift == OFF:
        return
    terms, staffed = roster.terms, roster.staffed[day, shift]
    before = _cover_cost(terms, day, shift, staffed)
    after = _cover_cost(terms, day, shift, staffed + change)
    roster.objective += after - before
    roster.add(roster.staffed, (day, shift), change)
    if (after > 0) != (before > 0):
        roster.add(roster.hierarchy.tally, (ROOT, COVER), 1 if after > 0 else -1)
    excess = roster.worked[nurse, shift] - terms.max_shifts[nurse, shift]
    roster.add(roster.worked, (nurse, shift), change)
    _note(roster, nurse, MAX_SHIFTS, max(0, excess + change) - max(0, excess))


@inlined
def _change_minutes(roster: Roster, nurse: int, change: int) -> None:
    if change:
        terms, counts = roster.terms, roster.hierarchy.tally[roster.classifier_of(nurse)]
        roster.add(roster.minutes, nurse, change)
        over = terms.shifts_worth(roster.minutes[nurse] - terms.max_minutes[nurse])
        under = terms.shifts_worth(terms.min_minutes[nurse] - roster.minutes[nurse])
        _note(roster, nurse, MAX_MINUTES, over - counts[MAX_MINUTES])
        _note(roster, nurse, MIN_MINUTES, under - counts[MIN_MINUTES])


@inlined
def _note(roster: Roster, nurse: int, rule: int, change: int) -> None:
    if change:
        _tally(roster, nurse, rule, change)


@compiled
def _tally(roster: Roster, nurse: int, rule: int, change: int) -> None:
    hierarchy, own = roster.hierarchy, roster.classifier_of(nurse)
    roster.add(hierarchy.tally, (own, rule), change)
    roster.add(hierarchy.tally, (hierarchy.parent[own], rule), change)
    roster.add(hierarchy.tally, (ROOT, rule), change)
    if rule < COVER:
        roster.violations += change

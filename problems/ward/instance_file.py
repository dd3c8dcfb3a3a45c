"""The text format of the Curtois and Qu (2014) benchmark: seven sections of comma-parted lines."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from hyperheuristic.errors import InputError, unknown
from hyperheuristic.inputs.limits import MAX_DAYS, MAX_NURSES, MAX_SHIFTS, require_at_most
from hyperheuristic.inputs.text import integer
from hyperheuristic.problem import Source
from problems.ward.fields import Names, day_number
from problems.ward.instance import DAY_OFF, Contract, Cover, Instance, Nurse, Request, Shift

_REQUEST = ("EmployeeID", "Day", "ShiftID", "Weight")
COLUMNS = {
    "SECTION_HORIZON": ("Days",),
    "SECTION_SHIFTS": ("ShiftID", "Minutes", "CannotFollow"),
    "SECTION_STAFF": (
        "ID",
        "MaxShifts",
        "MaxTotalMinutes",
        "MinTotalMinutes",
        "MaxConsecutiveShifts",
        "MinConsecutiveShifts",
        "MinConsecutiveDaysOff",
        "MaxWeekends",
    ),
    "SECTION_DAYS_OFF": ("EmployeeID", "Days"),
    "SECTION_SHIFT_ON_REQUESTS": _REQUEST,
    "SECTION_SHIFT_OFF_REQUESTS": _REQUEST,
    "SECTION_COVER": ("Day", "ShiftID", "Requirement", "WeightForUnder", "WeightForOver"),
}
MOST_CHOICES = 20_000_000  # Nurses times days times shifts.
_MOST_WEIGHT = 1_000_000
_MOST_LIMIT = 1_000_000_000
_LONGEST_SHIFT = 7 * 24 * 60
_UNPRINTABLE = re.compile("[\x00-\x1f\ufffe\uffff]")  # XML cannot hold them.


@dataclass
class _Line:
    file: str
    place: str
    columns: tuple[str, ...]
    fields: list[str]

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.file, self.place)

    def expect_all(self, optional: int = 0) -> None:
        if not 0 <= len(self.columns) - len(self.fields) <= optional:
            raise self.error(
                f"expected {len(self.columns)} fields ({', '.join(self.columns)}), "
                f"and found {len(self.fields)}."
            )

    def count(self, text: str, what: str, most: int) -> int:
        value = integer(text, self.file, self.place, what)
        if not 0 <= value <= most:
            raise self.error(f"{what} must lie between 0 and {most:,}, not {value:,}.")
        return value

    def number(self, column: int, most: int) -> int:
        return self.count(self.fields[column], self.columns[column], most)

    def day(self, column: int, days: int) -> int:
        return day_number(self.fields[column], days, self.file, self.place)

    def find(self, names: Names, name: str) -> int:
        return names.number(name, self.file, self.place)

    def parts(self, column: int) -> list[str]:
        parts = "".join(self.fields[column : column + 1]).split("|")
        return [part.strip() for part in parts if part.strip()]


@dataclass
class _Section:
    heading: _Line
    lines: list[_Line]


def read_instance(source: Source) -> Instance:
    horizon, shift_types, staff, days_off, on, off, cover = _sections(source)
    days = _days(horizon)
    shifts = Names("shift", _names(shift_types, "shifts", MAX_SHIFTS), first=1)
    nurses = Names("nurse", _names(staff, "nurses", MAX_NURSES))
    choices = len(staff.lines) * days * len(shift_types.lines)
    what = "choices (nurses times days times shifts)"
    require_at_most(choices, MOST_CHOICES, what, source.file, staff.heading.place)
    free: list[set[int]] = [set() for _ in staff.lines]
    for line in days_off.lines:
        listed = (line.day(at, days) for at in range(1, len(line.fields)) if line.fields[at])
        free[line.find(nurses, line.fields[0])].update(listed)
    return Instance(
        source.file,
        days,
        (DAY_OFF, *(_shift(line, shifts) for line in shift_types.lines)),
        tuple(
            _nurse(line, shifts, len(shift_types.lines), days)._replace(days_off=frozenset(own))
            for line, own in zip(staff.lines, free, strict=True)
        ),
        _requests(on, nurses, shifts, days),
        _requests(off, nurses, shifts, days),
        _cover(cover, shifts, days),
    )


def _sections(source: Source) -> list[_Section]:
    """The sections in the order of `COLUMNS`, whatever their order in the file."""
    sections: dict[str, _Section] = {}
    current, place = "", "line 1"
    for number, text in enumerate(source.text.split("\n"), 1):
        if not text.strip() or text.lstrip('" \t').startswith("#"):
            continue
        place = f"line {number}"
        line = _Line(source.file, place, COLUMNS.get(current, ()), _fields(text, source, place))
        if not line.fields:
            continue
        if len(line.fields) == 1 and line.fields[0].upper().startswith("SECTION"):
            current = line.fields[0].upper()
            if current not in COLUMNS:
                raise line.error(unknown("section", line.fields[0][:80], COLUMNS))
            if current in sections:
                raise line.error(f"{current} began already, on {sections[current].heading.place}.")
            sections[current] = _Section(line, [])
        elif not current:
            raise line.error("a section must begin before this line: SECTION_HORIZON comes first.")
        else:
            sections[current].lines.append(line)
    order = list(COLUMNS)
    for index, name in enumerate(order):
        if name not in sections:
            later = [sections[other].heading.place for other in order[index:] if other in sections]
            where = "before this line" if later else "after this line. Is the file cut short?"
            cause = f"{name} is missing: it belongs {where}{'.' if later else ''}"
            raise InputError(cause, source.file, [*later, place][0])
    return [sections[name] for name in order]


def _fields(text: str, source: Source, place: str) -> list[str]:
    """A spreadsheet may have quoted them, parted them otherwise, or added empty ones."""
    delimiter = max(",;\t", key=text.strip().count)
    text = re.sub(r"\s#.*", "", text) if '"' not in text else text
    try:
        fields = next(csv.reader([text.strip()], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"{error}.", source.file, place) from None
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _days(horizon: _Section) -> int:
    if len(horizon.lines) != 1:
        line = horizon.lines[1] if horizon.lines else horizon.heading
        raise line.error("SECTION_HORIZON holds one number, the days. Is a heading missing?")
    (line,) = horizon.lines
    line.expect_all()
    days = line.number(0, MAX_DAYS)
    if days == 0:
        raise line.error("the horizon needs at least one day.")
    return days


def _names(section: _Section, plural: str, most: int) -> list[str]:
    heading = section.heading
    if not section.lines:
        raise heading.error(f"this section lists no {plural}.")
    require_at_most(len(section.lines), most, plural, heading.file, heading.place)
    seen: dict[str, str] = {}
    for line in section.lines:
        name = line.fields[0]
        if not name or _UNPRINTABLE.search(name):
            raise line.error("the ID is empty, or holds a control character.")
        if seen.setdefault(name, line.place) != line.place:
            raise line.error(f"the ID {name!r} is taken already, on {seen[name]}.")
    return list(seen)


def _shift(line: _Line, shifts: Names) -> Shift:
    line.expect_all(optional=1)
    bans = frozenset(line.find(shifts, name) for name in line.parts(2))
    return Shift(line.fields[0], line.number(1, _LONGEST_SHIFT), bans)


def _nurse(line: _Line, shifts: Names, shift_count: int, days: int) -> Nurse:
    line.expect_all()
    caps: dict[int, int] = {}
    for part in line.parts(1):
        name, equals, most = part.rpartition("=")
        if not equals:
            raise line.error(f"MaxShifts is written like E=14|L=0, not {part[:80]!r}.")
        shift = line.find(shifts, name.strip())
        if shift in caps:
            raise line.error(f"MaxShifts gives the shift {name.strip()!r} twice.")
        caps[shift] = line.count(most, f"MaxShifts of {name.strip()}", _MOST_LIMIT)
    contract = Contract(*(line.number(at, _MOST_LIMIT) for at in range(2, len(line.columns))))
    if contract.min_minutes > contract.max_minutes:
        raise line.error(
            f"MinTotalMinutes, {contract.min_minutes}, is above MaxTotalMinutes, "
            f"{contract.max_minutes}. The maximum's column comes first."
        )
    return Nurse(line.fields[0], tuple(caps.get(s, days) for s in range(shift_count + 1)), contract)


def _requests(section: _Section, nurses: Names, shifts: Names, days: int) -> tuple[Request, ...]:
    requests = []
    totals: Counter[tuple[int, int]] = Counter()
    for line in section.lines:
        line.expect_all()
        nurse, day = line.find(nurses, line.fields[0]), line.day(1, days)
        shift, weight = line.find(shifts, line.fields[2]), line.number(3, _MOST_WEIGHT)
        totals[nurse, day] += weight
        if totals[nurse, day] > _MOST_LIMIT:
            raise line.error(f"this nurse's requests for one day weigh over {_MOST_LIMIT:,}.")
        requests.append(Request(nurse, day, shift, weight))
    return tuple(requests)


def _cover(section: _Section, shifts: Names, days: int) -> tuple[Cover, ...]:
    cover = []
    seen: dict[tuple[int, int], str] = {}
    for line in section.lines:
        line.expect_all()
        slot = line.day(0, days), line.find(shifts, line.fields[1])
        if seen.setdefault(slot, line.place) != line.place:
            raise line.error(f"this day and shift have their cover already, on {seen[slot]}.")
        weights = line.number(3, _MOST_WEIGHT), line.number(4, _MOST_WEIGHT)
        cover.append(Cover(*slot, line.number(2, MAX_NURSES), *weights))
    return tuple(cover)


def format_instance(instance: Instance) -> str:
    shifts, nurses = [shift.name for shift in instance.shifts], instance.nurses

    def caps(nurse: Nurse) -> str:
        return "|".join(f"{shifts[s]}={nurse.max_shifts[s]}" for s in range(1, len(shifts)))

    sections: list[Sequence[tuple[object, ...]]] = [
        [(instance.days,)],
        [
            (name, minutes, "|".join(shifts[banned] for banned in sorted(bans)))
            for name, minutes, bans in instance.shifts[1:]
        ],
        [(nurse.name, caps(nurse), *nurse.contract) for nurse in nurses],
        [(nurse.name, *sorted(nurse.days_off)) for nurse in nurses if nurse.days_off],
        *(
            [(nurses[n].name, day, shifts[s], weight) for n, day, s, weight in requests]
            for requests in (instance.on_requests, instance.off_requests)
        ),
        [(day, shifts[s], *rest) for day, s, *rest in instance.cover],
    ]
    return "".join(
        f"\n{name}\n# {', '.join(columns)}\n" + "".join(f"{','.join(map(str, r))}\n" for r in rows)
        for (name, columns), rows in zip(COLUMNS.items(), sections, strict=True)
    )

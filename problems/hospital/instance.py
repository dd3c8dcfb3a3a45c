"""A hospital, and the TOML file that describes one."""

import json
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from hyperheuristic.errors import InputError, unknown
from hyperheuristic.inputs.limits import MAX_DAYS, MAX_NURSES, require_at_most
from hyperheuristic.inputs.toml import Settings, parse_toml, validate
from hyperheuristic.problem import Source
from problems.timetable import OFF

DAY, NIGHT = 1, 2
SHIFT_NAMES = {OFF: "off", DAY: "D", NIGHT: "N"}
SHIFT_CODES = {"": OFF, "off": OFF, "-": OFF, "d": DAY, "day": DAY, "n": NIGHT, "night": NIGHT}
EXPERIENCED = 2
MOST_REST_DAYS = 3

RULES = ("PRC", "SHC", "SNC", "SDC", "SSC", "ENC", "ODC", "RDC")
PRC, SHC, SNC, SDC, SSC, ENC, ODC, RDC = range(len(RULES))


def _tidy(word: Any) -> Any:
    return word.strip().casefold() if isinstance(word, str) else word


def _name(value: Any) -> Any:
    return " ".join(str(value).split()) if isinstance(value, str | int) else value


def shift_code(word: Any) -> int:
    """The value of a gene, from the way that files write it."""
    if not isinstance(word, str) or _tidy(word) not in SHIFT_CODES:
        raise ValueError(unknown("shift", str(word), SHIFT_NAMES.values()))
    return SHIFT_CODES[_tidy(word)]


_Name = Annotated[str, BeforeValidator(_name), Field(min_length=1)]
_Weight = Annotated[float, Field(ge=0, le=1e9)]


class Rules(Settings):
    min_cover: int = Field(1, ge=0, le=MAX_NURSES)
    max_nights: int = Field(2, ge=0, le=MAX_DAYS)
    max_days: int = Field(3, ge=0, le=MAX_DAYS)
    min_shifts: int | None = Field(None, ge=0)
    successive: Annotated[Literal["night-then-day", "day-then-night"], BeforeValidator(_tidy)] = (
        "night-then-day"
    )

    def fewest_shifts(self, days: int) -> int:
        return 8 * days // 14 if self.min_shifts is None else self.min_shifts

    @property
    def banned_pair(self) -> tuple[int, int]:
        """The shifts that may not fall on one day and the next."""
        return (NIGHT, DAY) if self.successive == "night-then-day" else (DAY, NIGHT)


class Weights(Settings):
    PRC: _Weight = 1
    SHC: _Weight = 1
    SNC: _Weight = 1
    SDC: _Weight = 1
    SSC: _Weight = 1
    ENC: _Weight = 1
    ODC: _Weight = 1
    RDC: _Weight = 1


class Nurse(Settings):
    """Days count from 1, as in the file."""

    name: _Name
    department: _Name
    rank: int = Field(0, ge=0, le=EXPERIENCED)
    rest_days: list[int] = Field([], max_length=MOST_REST_DAYS)
    presets: dict[int, Annotated[int, BeforeValidator(shift_code)]] = Field({})


class Instance(Settings):
    """`read_instance` groups the nurses by department, which is their order among the genes."""

    days: int = Field(ge=1, le=MAX_DAYS)
    rules: Rules = Field(default_factory=lambda: Rules.model_validate({}))
    weights: Weights = Field(default_factory=Weights)
    nurses: list[Nurse] = Field(alias="nurse", min_length=1)

    @model_validator(mode="after")
    def _shifts_fit_the_days(self) -> Self:
        if self.rules.fewest_shifts(self.days) > self.days:
            raise ValueError(
                f"min_shifts is {self.rules.min_shifts}, but there are only {self.days} days."
            )
        return self

    @property
    def departments(self) -> dict[str, list[int]]:
        """The numbers of each department's nurses."""
        members: dict[str, list[int]] = {}
        for number, nurse in enumerate(self.nurses):
            members.setdefault(nurse.department, []).append(number)
        return members


def read_instance(source: Source) -> Instance:
    data = parse_toml(source.text, source.file)
    for value in data.values():
        if isinstance(value, list):
            require_at_most(len(value), MAX_NURSES, "nurses", source.file)
    instance = validate(Instance, data, source.file)
    numbers: dict[str, int] = {}
    departments: dict[str, list[Nurse]] = {}
    for number, nurse in enumerate(instance.nurses, 1):
        place = f"nurse {number} ({nurse.name})"
        if (first := numbers.setdefault(nurse.name.casefold(), number)) != number:
            raise InputError(f"nurse {first} has the same name.", source.file, place)
        if fault := _fault_in_days(nurse, instance.days):
            raise InputError(fault, source.file, place)
        colleagues = departments.setdefault(nurse.department.casefold(), [])
        spelling = (colleagues[0] if colleagues else nurse).department
        colleagues.append(nurse.model_copy(update={"department": spelling}))
    grouped = [nurse for colleagues in departments.values() for nurse in colleagues]
    return instance.model_copy(update={"nurses": grouped})


def _fault_in_days(nurse: Nurse, days: int) -> str | None:
    for key, listed in (("rest_days", nurse.rest_days), ("presets", nurse.presets)):
        for day in listed:
            if not 1 <= day <= days:
                return f"{key} names day {day}, but the days run from 1 to {days}."
    if len(set(nurse.rest_days)) < len(nurse.rest_days):
        return "rest_days names a day twice."
    return None


def format_instance(days: int, rules: Rules, nurses: list[Nurse]) -> str:
    settings = rules.model_dump() | {"min_shifts": rules.fewest_shifts(days)}
    lines = [f"days = {days}", "", "[rules]"]
    lines += [f"{key} = {json.dumps(settings[key])}" for key in Rules.model_fields]
    for nurse in nurses:
        lines += ["", "[[nurse]]"]
        written = nurse.model_dump(exclude={"presets"}).items()
        lines += [f"{key} = {json.dumps(value)}" for key, value in written if value != []]
        if nurse.presets:
            cells = (f'{day} = "{SHIFT_NAMES[shift]}"' for day, shift in nurse.presets.items())
            lines.append(f"presets = {{ {', '.join(cells)} }}")
    return "\n".join(lines) + "\n"

"""Rosters as CSV: `nurse,department,1,2,…`, with `D`, `N` or nothing in each cell."""

from pathlib import Path

import numpy as np

from hyperheuristic.errors import InputError, unknown
from hyperheuristic.inputs.tables import Row, Table, format_table, read_table
from hyperheuristic.problem import Genes
from problems.hospital.instance import SHIFT_NAMES, Instance, Nurse, shift_code
from problems.timetable import OFF


def format_roster(instance: Instance, genes: Genes) -> str:
    rows = genes.reshape(len(instance.nurses), instance.days).tolist()
    return format_table(
        ["nurse", "department", *range(1, instance.days + 1)],
        (
            [nurse.name, nurse.department, *("" if s == OFF else SHIFT_NAMES[s] for s in row)]
            for nurse, row in zip(instance.nurses, rows, strict=True)
        ),
    )


def read_roster(instance: Instance, path: str | Path) -> Genes:
    """Rows and columns may come in any order, and the department may be left out."""
    days = [str(day) for day in range(1, instance.days + 1)]
    table = read_table(path, ["nurse", *days])
    for title in table.header:
        if title.isdecimal() and title not in days:
            raise InputError(f"it has a day {title}, and the instance has {len(days)} days.", path)
    numbers = {nurse.name.casefold(): number for number, nurse in enumerate(instance.nurses)}
    rows: dict[int, list[int]] = {}
    for row in table.rows:
        name, place = " ".join(table.text(row, "nurse").split()), table.place(row, "nurse")
        number = numbers.get(name.casefold())
        if number is None:
            raise InputError(unknown("nurse", name, (n.name for n in instance.nurses)), path, place)
        if number in rows:
            raise InputError(f"{name} has a second row.", path, place)
        _check_department(table, row, instance.nurses[number], path)
        rows[number] = [_shift(table, row, day, path) for day in days]
    for number, nurse in enumerate(instance.nurses):
        if number not in rows:
            raise InputError(f"it has no row for the nurse {nurse.name}.", path)
    return np.array([rows[number] for number in sorted(rows)], np.int32).ravel()


def _check_department(table: Table, row: Row, nurse: Nurse, path: str | Path) -> None:
    written = " ".join(table.text(row, "department").split())
    if written and written.casefold() != nurse.department.casefold():
        cause = f"the instance has {nurse.name} in {nurse.department!r}, not in {written!r}."
        raise InputError(cause, path, table.place(row, "department"))


def _shift(table: Table, row: Row, day: str, path: str | Path) -> int:
    try:
        return shift_code(table.text(row, day))
    except ValueError as error:
        raise InputError(str(error), path, table.place(row, day)) from None

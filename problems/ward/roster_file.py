"""Rosters as the benchmark's `.roster` XML, or as a CSV grid. Days count from 0 in both."""

from pathlib import Path
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.saxutils import escape, quoteattr
from xml.sax.xmlreader import AttributesImpl

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from hyperheuristic.errors import InputError, unknown
from hyperheuristic.inputs.limits import MAX_NESTING
from hyperheuristic.inputs.tables import format_table, parse_table
from hyperheuristic.inputs.text import FilePath, read_text
from hyperheuristic.problem import Genes
from problems.timetable import OFF
from problems.ward import objective
from problems.ward.fields import Names, day_number
from problems.ward.instance import Instance

_EMPLOYEE = ["Roster", "Employee"]
_ASSIGN = [*_EMPLOYEE, "Assign"]
_PARTS = ("Day", "Shift")


def format_xml(instance: Instance, genes: Genes) -> str:
    verdict = objective.check(instance, genes)
    broken = ", ".join(f"{rule} {count}" for rule, count in verdict.violations.items() if count)
    state = "Feasible" if verdict.feasible else f"INFEASIBLE ({broken})"
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f"<!-- {state}. Cost {verdict.objective:.0f}. -->",
        '<Roster xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
        ' xsi:noNamespaceSchemaLocation="Roster.xsd">',
    ]
    period = "".join(filter(str.isprintable, Path(instance.file).name))
    lines.append(f"  <SchedulingPeriodFile>{escape(period)}</SchedulingPeriodFile>")
    for nurse, row in zip(instance.nurses, objective.split(instance, genes)[0], strict=True):
        lines.append(f"  <Employee ID={quoteattr(nurse.name)}>")
        lines += [
            f"    <Assign><Day>{day}</Day><Shift>{escape(instance.shifts[s].name)}</Shift></Assign>"
            for day, s in enumerate(row)
            if s != OFF
        ]
        lines.append("  </Employee>")
    return "\n".join([*lines, "</Roster>", ""])


def format_csv(instance: Instance, genes: Genes) -> str:
    """An infeasible roster gets a last column, `infeasible`, with the rules that a row breaks."""
    header = ["nurse", *range(instance.days)]
    rows = [
        [nurse.name, *(instance.shifts[shift].name for shift in row)]
        for nurse, row in zip(instance.nurses, objective.split(instance, genes)[0], strict=True)
    ]
    if broken := list(objective.violations(instance, genes)):
        header.append("infeasible")
        rules: list[set[str]] = [set() for _ in rows]
        for violation in broken:
            rules[violation.nurse].add(violation.rule)
        rows = [[*row, " ".join(sorted(own))] for row, own in zip(rows, rules, strict=True)]
    return format_table(header, rows)


def read_roster(instance: Instance, path: FilePath) -> Genes:
    """Either format, told by its contents. Second shifts of a day follow the cells, in triples."""
    text = read_text(path)
    is_xml = text.lstrip().startswith("<")
    return _read_xml(instance, text, path) if is_xml else _read_csv(instance, text, path)


def _names(instance: Instance) -> tuple[Names, Names]:
    return (
        Names("nurse", (nurse.name for nurse in instance.nurses)),
        Names("shift", (shift.name for shift in instance.shifts[1:]), first=1),
    )


def _read_csv(instance: Instance, text: str, path: FilePath) -> Genes:
    table = parse_table(text, path, ["nurse", "0"])
    days = [str(day) for day in range(instance.days)]
    for title in filter(str.isdecimal, table.header):
        day_number(title, instance.days, path, "the header")
    columns = {title: column for column, title in enumerate(table.header)}
    if missing := [day for day in days if day not in columns]:
        raise InputError(f"day {missing[0]} has no column.", path, "the header")
    nurses, shifts = _names(instance)
    rows: dict[int, list[int]] = {}
    for row in table.rows:
        name, place = table.text(row, "nurse"), table.place(row, "nurse")
        nurse = nurses.number(name, path, place)
        if nurse in rows:
            raise InputError(f"{name} has a second row.", path, place)
        cells = ((day, row.cells[columns[day]]) for day in days)
        rows[nurse] = [shifts.number(s, path, table.place(row, d)) if s else OFF for d, s in cells]
    if absent := [nurse.name for at, nurse in enumerate(instance.nurses) if at not in rows]:
        raise InputError(f"it has no row for the nurse {absent[0]}.", path)
    return np.array([rows[nurse] for nurse in sorted(rows)], np.int32).ravel()


def _read_xml(instance: Instance, text: str, path: FilePath) -> Genes:
    parser = create_parser()
    reader = _XmlReader(instance, path, text[: len(text) - len(text.lstrip())].count("\n"))
    parser.setContentHandler(reader)
    reader.setDocumentLocator(parser)
    try:
        parser.feed(text.lstrip())  # As text, so that a stale encoding in the prolog is ignored.
        parser.close()
    except DefusedXmlException:
        cause = "XML entities and external references are not allowed in a roster."
        raise InputError(cause, path, reader.place) from None
    except SAXParseException as error:
        place = f"line {(error.getLineNumber() or 1) + reader.blank_lines}"
        raise InputError(
            f"this is not well-formed XML: {error.getMessage()}.", path, place
        ) from None
    return np.concatenate([reader.rows.ravel(), np.array(reader.seconds, np.int32)])


class _XmlReader(ContentHandler):
    """Reads Roster/Employee/Assign. Other elements, such as `Violations`, are passed over."""

    def __init__(self, instance: Instance, path: FilePath, blank_lines: int) -> None:
        super().__init__()
        self.rows = np.zeros((len(instance.nurses), instance.days), np.int32)
        self.seconds: list[int] = []
        self.blank_lines = blank_lines
        self._path, self._days = path, instance.days
        self._nurses, self._shifts = _names(instance)
        self._open: list[str] = []
        self._text: list[str] = []
        self._parts: dict[str, int] = {}
        self._nurse = 0

    @property
    def place(self) -> str:
        return f"line {self._locator.getLineNumber() + self.blank_lines}"  # type: ignore[attr-defined]

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self._path, self.place)

    def startElement(self, name: str, attrs: AttributesImpl) -> None:  # noqa: N802
        if not self._open and name != "Roster":
            raise self._error(f"a roster's outermost element is Roster, not {name[:80]}.")
        if self._open == _EMPLOYEE and name != "Assign":
            raise self._error(unknown("element", name[:80], ["Assign"]))
        self._open.append(name)
        self._text = []
        if len(self._open) > MAX_NESTING:
            raise self._error(f"elements are nested more than {MAX_NESTING} deep.")
        if name == "Assign" and self._open != _ASSIGN:
            raise self._error("an Assign belongs in an Employee, and that in the Roster.")
        if self._open == _EMPLOYEE:
            if "ID" not in attrs:
                raise self._error("this Employee has no ID.")
            self._nurse = self._nurses.number(attrs["ID"], self._path, self.place)

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:  # noqa: N802
        if self._open == _ASSIGN:
            self._assign()
        self._open.pop()
        if self._open == _ASSIGN and name in _PARTS:
            if name in self._parts:
                raise self._error(f"this Assign has a second {name}.")
            text = "".join(self._text).strip()
            if name == "Day":
                self._parts[name] = day_number(text, self._days, self._path, self.place)
            else:
                self._parts[name] = self._shifts.number(text, self._path, self.place)

    def _assign(self) -> None:
        for part in _PARTS:
            if part not in self._parts:
                raise self._error(f"this Assign has no {part}.")
        day, shift = self._parts.pop("Day"), self._parts.pop("Shift")
        if self.rows[self._nurse, day] == OFF:
            self.rows[self._nurse, day] = shift
        else:
            self.seconds += [self._nurse, day, shift]

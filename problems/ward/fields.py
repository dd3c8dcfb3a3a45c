"""Names and days as the ward's files give them, with a message for each that is wrong."""

from collections.abc import Iterable

from hyperheuristic.errors import InputError, unknown
from hyperheuristic.inputs.text import FilePath, integer


class Names:
    """Numbers by name. Case and spacing count only where two names differ by nothing else."""

    def __init__(self, what: str, names: Iterable[str], first: int = 0) -> None:
        self._what = what
        self._exact = {name: number for number, name in enumerate(names, first)}
        self._loose: dict[str, list[int]] = {}
        for name, number in self._exact.items():
            self._loose.setdefault(_loosely(name), []).append(number)

    def number(self, name: str, file: FilePath, place: str) -> int:
        if name in self._exact:
            return self._exact[name]
        matches = self._loose.get(_loosely(name), [])
        if len(matches) != 1:
            raise InputError(unknown(self._what, name[:80], self._exact), file, place)
        return matches[0]


def _loosely(name: str) -> str:
    return " ".join(name.split()).casefold()


def day_number(text: str, days: int, file: FilePath, place: str) -> int:
    day = integer(text, file, place, "the day")
    if not 0 <= day < days:
        cause = f"day {day} is outside the horizon, whose {days} days run from 0 to {days - 1}."
        raise InputError(cause, file, place)
    return day

"""The numbered lines of an instance file, and the numbers on them.

`vrplib` trusts its input: it drops node numbers unread, takes a file that is cut short, and passes
over keys that change the problem. So each reader vets the lines, and hands it a clean copy.
"""

from dataclasses import dataclass

from hyperheuristic.errors import InputError
from hyperheuristic.inputs.text import integer, number
from hyperheuristic.problem import Source
from problems.vrp.instance import MAX_VALUE


@dataclass(frozen=True)
class Line:
    file: str
    place: str
    text: str

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.file, self.place)

    def value(self, word: str, what: str, whole: bool = False) -> float:
        value = (integer if whole else number)(word, self.file, self.place, what)
        if abs(value) > MAX_VALUE:
            raise self.error(f"{what} {value:g} is too large: the limit is {MAX_VALUE:,}.")
        return value

    def count(self, word: str, what: str) -> int:
        """A whole number of at least 1."""
        value = int(self.value(word, what, whole=True))
        if value < 1:
            raise self.error(f"{what} must be at least 1, not {value}.")
        return value

    def words(self, columns: tuple[str, ...]) -> list[str]:
        """One for each column."""
        words = self.text.split()
        if len(words) != len(columns):
            hint = " Is the file cut short?" if len(words) < len(columns) else ""
            raise self.error(
                f"{len(columns)} values are needed ({', '.join(columns)}), not {len(words)}.{hint}"
            )
        return words


def lines_of(source: Source) -> list[Line]:
    """All but blank lines and comments."""
    return [
        Line(source.file, f"line {place}", text)
        for place, line in enumerate(source.text.split("\n"), 1)
        if (text := line.strip()) and not text.startswith("#")
    ]

"""What a study says on standard error while it works."""

import contextlib
import datetime
import time
from collections.abc import Callable, Iterator

from rich import progress as bars
from rich.console import Console
from rich.text import Text

from studies.names import printable

_LOG_SECONDS = 5  # Between the first lines of a log. The gap then grows with the time spent.


class Progress:
    """A live bar on a terminal, and now and then a line in a log."""

    def __init__(self, shown: bool = True) -> None:
        self._shown = shown
        self._console = Console(stderr=True, highlight=False, soft_wrap=True)
        self._live = self._console.is_terminal or self._console.is_jupyter

    def note(self, text: str) -> None:
        if self._shown:
            self.warn(text)

    def warn(self, text: str) -> None:
        """Say something even when progress is not shown."""
        self._console.print(Text(printable(text)))

    @contextlib.contextmanager
    def stage(self, text: str) -> Iterator[None]:
        """Work whose length is not known."""
        if self._shown and self._console.is_terminal:
            with self._console.status(Text(printable(text))):
                yield
        else:
            self.note(f"{text} …")
            yield

    @contextlib.contextmanager
    def runs(self, total: int, stored: int) -> Iterator[Callable[[int], None]]:
        """Gives the function to call with each number of runs that have finished."""
        tally = _Tally(total, stored)
        columns = (bars.BarColumn(), bars.TextColumn("{task.description}", markup=False))
        live = self._shown and self._live
        bar = bars.Progress(*columns, console=self._console, refresh_per_second=4, disable=not live)
        task = bar.add_task(str(tally), total=total, completed=stored)

        def advance(runs: int) -> None:
            tally.add(runs)
            bar.update(task, completed=tally.done, description=str(tally))
            if not live and tally.is_worth_a_line():
                self.note(str(tally))

        with bar if live else contextlib.nullcontext():
            yield advance


class _Tally:
    """The pace is taken from the first finished run on, so that start-up does not skew it."""

    def __init__(self, total: int, done: int) -> None:
        self.total, self.done = total, done
        self._started = time.monotonic()
        self._next_line = self._started + _LOG_SECONDS
        self._first: tuple[float, int] | None = None

    def add(self, runs: int) -> None:
        self.done += runs
        self._first = self._first or (time.monotonic(), self.done)

    def is_worth_a_line(self) -> bool:
        now = time.monotonic()
        if now < self._next_line and self.done < self.total:
            return False
        self._next_line = now + max(_LOG_SECONDS, (now - self._started) / 10)
        return True

    def __str__(self) -> str:
        count = f"{self.done:,}/{self.total:,} runs"
        if self.done >= self.total:
            return f"{count} in {_clock(time.monotonic() - self._started)}"
        if self._first is None or self.done == self._first[1]:
            return count
        seconds_each = (time.monotonic() - self._first[0]) / (self.done - self._first[1])
        return f"{count}, {_clock(seconds_each * (self.total - self.done))} left"


def _clock(seconds: float) -> str:
    return str(datetime.timedelta(seconds=round(seconds)))

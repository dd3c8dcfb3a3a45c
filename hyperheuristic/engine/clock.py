"""The time limit, progress and Ctrl-C, served by calls from the compiled loop into Python."""

import math
import time
from collections.abc import Callable

from hyperheuristic.engine.cpu_time import CpuTime, Waiting
from hyperheuristic.engine.engine import Engine

OnProgress = Callable[[float, float], object]

_PERIOD = 0.001
_LONGEST_STRIDE = 4096  # Evaluations differ in cost, so even cheap ones are trusted only so far.


class Clock:
    """Sets its own next reading, in evaluations, to come about once a millisecond."""

    def __init__(
        self,
        engine: Engine,
        seconds: float | None,
        whole_process: bool,
        on_progress: OnProgress | None,
    ) -> None:
        self.limit = seconds or math.inf
        self._engine = engine
        self._on_progress = on_progress
        self._stride = 1
        self._waiting = Waiting() if seconds else None
        self.cpu = CpuTime(whole_process)
        self._started = self._read = self._reported = time.perf_counter()

    def wall_seconds(self) -> float:
        return time.perf_counter() - self._started

    def note_share(self, share: float) -> None:
        """Bring the progress up to this share of the time limit."""
        self._engine.other_share = min(1.0, max(self._engine.other_share, share))

    def read(self) -> None:
        engine, run, now = self._engine, self._engine.run, time.perf_counter()
        fitting = self._stride * _PERIOD / max(now - self._read, 1e-9)
        self._stride = max(1, int(min(fitting, 4 * self._stride, _LONGEST_STRIDE)))
        self._read = now
        run.next_reading = run.evaluations + self._stride
        if self._waiting:
            cpu = self.cpu.seconds()
            share = (cpu + self._waiting.seconds(now, cpu)) / self.limit
            self.note_share(share)
            if share >= 1:
                run.stopped = True
        if self._on_progress and now - self._reported >= _PERIOD:
            self._reported = now
            used = max(engine.other_share, run.evaluations * engine.share_per_evaluation)
            self._on_progress(min(1.0, used), engine.history.objective)

    def report(self, share: float, best: float) -> None:
        """Pass on the progress of a run that other software makes."""
        if self._on_progress:
            self._on_progress(min(1.0, share), best)

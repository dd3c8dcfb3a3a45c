"""Wall time of short commands, with compiled code in the cache: the median of five."""

import statistics

from benchmarks import common


def main(settings: common.Settings) -> None:
    common.header("command", "seconds")
    for words in ("--help", "solve hospital:rnd1"):
        times = [common.command(*words.split())[1] for _ in range(6)]
        common.row(f"`{words}`", f"{statistics.median(times[1:]):.2f}")

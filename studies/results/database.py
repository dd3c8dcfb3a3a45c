"""`runs.sqlite`, where a transaction stores each run whole or not at all."""

import contextlib
import sqlite3
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hyperheuristic.errors import InputError

DATABASE = "runs.sqlite"
_BUSY_SECONDS = 120

SCHEMA = """
BEGIN;
CREATE TABLE IF NOT EXISTS runs (
    strategy TEXT NOT NULL, instance TEXT NOT NULL, repetition INTEGER NOT NULL,
    seed INTEGER NOT NULL, status TEXT NOT NULL,
    objective REAL, feasible INTEGER, success INTEGER,
    evaluations INTEGER, seconds REAL, generations INTEGER,
    error TEXT, heuristics TEXT, genes BLOB, trace BLOB, usage BLOB,
    PRIMARY KEY (instance, strategy, repetition)
);
CREATE TABLE IF NOT EXISTS pictures (instance TEXT PRIMARY KEY, picture TEXT NOT NULL);
COMMIT;
"""

COLUMNS = (
    *("strategy", "instance", "problem", "repetition", "seed", "status", "objective"),
    *("feasible", "success", "evaluations", "seconds", "options", "generations"),
)


def connect(folder: Path, create: bool = False) -> sqlite3.Connection:
    """Even a reader opens it for writing if it may, to undo a killed process's last write."""
    address = f"{(folder / DATABASE).absolute().as_uri()}?mode={'rwc' if create else 'rw'}"
    return sqlite3.connect(address, uri=True, timeout=_BUSY_SECONDS)


@contextlib.contextmanager
def reading(folder: Path) -> Iterator[sqlite3.Connection]:
    """A connection whose faults are reported as the folder's."""
    try:
        with contextlib.closing(connect(folder)) as connection:
            yield connection
    except (sqlite3.Error, zlib.error, ValueError, TypeError) as error:
        raise damaged(folder, error) from None


def damaged(folder: Path, error: Exception) -> InputError:
    """The error for a database that cannot be read."""
    cause = f"the stored runs cannot be read: {error}. Restore the file, or use another folder."
    return InputError(cause, folder / DATABASE)


def run_rows(connection: sqlite3.Connection, study: dict[str, Any]) -> list[tuple[Any, ...]]:
    """The rows of `runs.csv`, in the study's order whatever the order in which they were run."""
    instances = study["instances"]
    strategy_at = {name: place for place, name in enumerate(study["strategies"])}
    instance_at = {name: place for place, name in enumerate(instances)}
    stored = connection.execute(
        "SELECT strategy, instance, repetition, seed, status, objective, feasible, success,"
        " evaluations, seconds, generations FROM runs"
    )
    rows = [
        _row(run, instances[run[1]])
        for run in stored
        if run[0] in strategy_at and run[1] in instance_at
    ]
    rows.sort(key=lambda row: (strategy_at[row[0]], instance_at[row[1]], row[3]))
    return rows


def _row(run: tuple[Any, ...], instance: dict[str, Any]) -> tuple[Any, ...]:
    *keys, objective, feasible, success, evaluations, seconds, generations = run
    keys.insert(2, instance["problem"])
    outcome = (objective, _truth(feasible), _truth(success), evaluations, seconds)
    return (*keys, *outcome, instance["options_text"], generations)


def _truth(stored: int | None) -> bool | None:
    return None if stored is None else bool(stored)

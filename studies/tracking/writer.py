"""The process that writes to MLflow. Requests come as lines of JSON, and end with the driver."""

import contextlib
import importlib
import json
import os
import queue
import sqlite3
import sys
import tempfile
import threading
import uuid
from pathlib import Path
from typing import Any

from studies.results import open_results
from studies.tracking.store import sqlite_store, tracking_store

_LONGEST_ERROR = 300


class Writer:
    """Each public method is a request."""

    def __init__(self) -> None:
        self._client: Any = None
        self._artifacts: Path | None = None

    def connect(self, uri: str) -> None:
        from mlflow import MlflowClient

        if self._client:
            return
        if file := tracking_store(uri).file:
            _create_whole(file)
            with contextlib.closing(sqlite3.connect(file, timeout=30)) as trial:
                trial.execute("SELECT 1 FROM sqlite_master")  # MLflow would retry for minutes.
            self._artifacts = file.parent / "mlartifacts"
        self._client = MlflowClient(uri)

    def write_runs(self, folder: str, repetitions: bool) -> None:
        from studies.tracking import contents
        from studies.tracking.experiment import Experiment

        self._results = open_results(folder)
        self._experiment = Experiment(self._client, self._results, self._artifacts)
        for run in contents.runs(self._results, repetitions):
            self._experiment.update(run)

    def write_summary(self, comparison: dict[str, Any] | None, files: list[str]) -> str:
        from studies.tracking import contents

        self._experiment.update(contents.summary(self._results, comparison, list(map(Path, files))))
        self._experiment.remove_the_rest()
        return self._experiment.id


def _create_whole(file: Path) -> None:
    """A store whose migrations are cut short never opens again, so it is built aside."""
    from mlflow import MlflowClient

    file.parent.mkdir(parents=True, exist_ok=True)
    os.chdir(file.parent)  # The store's default folder for artifacts follows from it.
    if file.exists():
        return
    with tempfile.TemporaryDirectory(prefix="hyperheuristic-") as scratch:
        built = Path(scratch, "mlflow.db")
        MlflowClient(sqlite_store(built).uri).search_experiments(max_results=1)
        draft = file.with_name(f"{file.name}.{uuid.uuid4().hex}")
        try:
            draft.write_bytes(built.read_bytes())
            with contextlib.suppress(FileExistsError):  # Another study was quicker.
                os.link(draft, file)
        except OSError:
            if draft.stat().st_size != built.stat().st_size:
                raise
            draft.rename(file)  # This file system has no links.
        finally:
            draft.unlink(missing_ok=True)


def _listen(requests: "queue.Queue[bytes]") -> None:
    for line in sys.stdin.buffer:
        requests.put(line)
    os._exit(0)  # The driver is gone, and the next one must not find a second writer.


def main() -> None:
    """Serve requests. The one reply follows `write_summary`."""
    replies, sys.stdout = sys.stdout, sys.stderr
    requests: queue.Queue[bytes] = queue.Queue()
    threading.Thread(target=_listen, args=[requests], daemon=True).start()
    importlib.import_module("mlflow")
    writer = Writer()
    reply: dict[str, Any] = {}
    request = None
    while request != "write_summary":
        request, arguments = json.loads(requests.get())
        if "error" not in reply:
            try:
                reply = {"experiment": getattr(writer, request)(**arguments)}
            except Exception as error:
                reply = {"error": " ".join(str(error).split())[:_LONGEST_ERROR] or repr(error)}
    print(json.dumps(reply), file=replies, flush=True)
    os._exit(0)


if __name__ == "__main__":
    main()

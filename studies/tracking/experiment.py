"""Keeps an MLflow experiment in step with a results folder, however often it is asked to."""

import hashlib
import json
import re
import socket
import tempfile
import time
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mlflow.entities import Metric, Param, RunTag
from mlflow.exceptions import MlflowException

from studies.names import checksum
from studies.results import Results
from studies.tracking.contents import TrackedRun

_KEY, _DIGEST = "hyperheuristic.key", "hyperheuristic.digest"
_FOLDER, _PLACE = "hyperheuristic.folder", "hyperheuristic.place"
_CURVE = "best_objective"
_LONGEST_VALUE = 6000


class Experiment:
    """MLflow can change neither a param nor a curve, so a run that is out of date is replaced.

    A run's digest is written last: one that was cut short has none, and is replaced too.
    """

    def __init__(self, client: Any, results: Results, artifacts: Path | None) -> None:
        self._client = client
        self.id = _experiment_id(client, results.name, artifacts)
        # A folder keeps its runs when it moves, and a new one takes over those of its place.
        place = checksum(f"{socket.gethostname()} {results.folder}")[:16]
        self._tags = {_FOLDER: checksum(results.id)[:16], _PLACE: place}
        self._name = results.folder.name
        self._unclaimed = {run.info.run_id: run.data.tags for run in self._own_runs()}
        self._by_digest = {tags.get(_DIGEST): run for run, tags in self._unclaimed.items()}
        self._ids: dict[str, str] = {}

    def update(self, run: TrackedRun) -> None:
        """Make sure that MLflow holds this run, as it is now."""
        parent = self._ids[_short(run.parent)] if run.parent else None
        # The report and the figures follow from the tables, so drawing them again is no change.
        files = {
            name: name.endswith((".csv", ".json")) and hashlib.sha256(data).hexdigest()
            for name, data in run.files.items()
        }
        digest = _short([run.key, run.params, run.metrics, run.curve, files, parent])
        run_id = self._by_digest.get(digest) or self._create(run, digest, parent)
        self._unclaimed.pop(run_id, None)
        self._ids[_short(run.key)] = run_id

    def remove_the_rest(self) -> None:
        """Delete this folder's runs that `update` was not given."""
        for run_id in self._unclaimed:
            self._client.delete_run(run_id)

    def _own_runs(self) -> Iterator[Any]:
        for tag, value in self._tags.items():
            token = None
            while token != "":
                query = f"tags.`{tag}` = '{value}'"
                page = self._client.search_runs([self.id], query, page_token=token)
                yield from page
                token = page.token or ""

    def _create(self, run: TrackedRun, digest: str, parent: str | None) -> str:
        tags = self._tags | {_KEY: _short(run.key), "kind": run.key[0], "results": self._name}
        tags |= {"mlflow.source.name": "hyperheuristic", "mlflow.source.type": "LOCAL"}
        optional = {"mlflow.parentRunId": parent, "mlflow.note.content": run.note}
        tags |= {tag: value for tag, value in optional.items() if value}
        run_id: str = self._client.create_run(
            self.id, tags=tags, run_name=run.name[:250]
        ).info.run_id
        now = int(time.time() * 1000)
        metrics = [Metric(name, value, now, 0) for name, value in run.metrics.items()]
        metrics += [Metric(_CURVE, value, now, step) for step, value in run.curve.items()]
        params = {re.sub(r"[^\w.\- ]", "_", key): value for key, value in run.params.items()}
        listed = [Param(key, value[:_LONGEST_VALUE]) for key, value in params.items()]
        self._client.log_batch(run_id, metrics, listed)
        if run.files:
            self._upload(run_id, run.files)
        self._client.set_terminated(run_id)
        self._client.log_batch(run_id, tags=[RunTag(_DIGEST, digest)])
        return run_id

    def _upload(self, run_id: str, files: dict[str, bytes]) -> None:
        with tempfile.TemporaryDirectory(prefix="hyperheuristic-") as scratch:
            for name, data in files.items():
                Path(scratch, name).parent.mkdir(exist_ok=True)
                Path(scratch, name).write_bytes(data)
            self._client.log_artifacts(run_id, scratch)


def _short(value: Any) -> str:
    return checksum(json.dumps(value))[:16]


def _experiment_id(client: Any, name: str, artifacts: Path | None) -> str:
    found = client.get_experiment_by_name(name)
    if found is None:
        location = (artifacts / uuid.uuid4().hex[:12]).as_uri() if artifacts else None
        try:
            return str(client.create_experiment(name, location))
        except MlflowException:
            if (found := client.get_experiment_by_name(name)) is None:  # Else another was quicker.
                raise
    if found.lifecycle_stage == "deleted":
        client.restore_experiment(found.experiment_id)
    return str(found.experiment_id)

"""Starts the MLflow UI on loopback, and finds the links that land on each study's runs."""

import contextlib
import json
import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

DEFAULT_PORT = 5000
_HOST = "127.0.0.1"
_START_SECONDS = 120
_STOP_SECONDS = 3
_ON_THE_MACHINE = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
}

# Starts the server, and ends its whole process group when standard input closes. That happens
# however the parent ends, so that no server is left behind even after kill -9.
_SUPERVISOR = """
import os, signal, subprocess, sys, threading
def stop():
    os.read(0, 1)
    os.killpg(0, signal.SIGKILL)
threading.Thread(target=stop, daemon=True).start()
subprocess.call(sys.argv[1:], stdin=subprocess.DEVNULL)
os.killpg(0, signal.SIGKILL)
"""


class PortError(Exception):
    """The port that was asked for cannot be used."""


class UnreachableError(Exception):
    """MLflow does not answer."""


@dataclass(frozen=True)
class Site:
    """`links` has each experiment's address, by name. `process` is None for another's server."""

    url: str
    links: dict[str, str]
    process: subprocess.Popen[bytes] | None = None


def mlflow_environment() -> dict[str, str]:
    """This process's environment, with the settings under which MLflow calls nobody."""
    paths = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    pinned = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, paths))}
    return dict(os.environ) | pinned | _ON_THE_MACHINE


def runs_link(url: str, experiment: str) -> str:
    """Without the query, MLflow opens an experiment on an empty page about GenAI traces."""
    return f"{url.rstrip('/')}/#/experiments/{experiment}/runs?workflowType=machine_learning"


def visit(url: str) -> Site:
    """A server that is running already."""
    try:
        return Site(url, _links(url))
    except (OSError, ValueError) as error:
        raise UnreachableError(f"no MLflow server answers: {error}.") from None


@contextlib.contextmanager
def serve(store_uri: str, port: int | None = None) -> Iterator[Site]:
    """Serve a store while the block lasts. With no `port`: 5000, or any that is free."""
    url = f"http://{_HOST}:{(port := _free_port(port))}"
    command = [sys.executable, "-m", "mlflow", "server", "--backend-store-uri", store_uri]
    command += ["--host", _HOST, "--port", str(port), "--workers", "1"]
    command += ["--artifacts-destination", os.path.abspath("mlartifacts")]
    with tempfile.TemporaryDirectory() as empty, tempfile.TemporaryFile() as log:
        process = subprocess.Popen(
            [sys.executable, "-I", "-c", _SUPERVISOR, *command],
            cwd=empty,  # Python imports from there first.
            env=mlflow_environment(),
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        try:
            yield Site(url, _links_once_up(url, process, log), process)
        finally:
            process.communicate(timeout=_STOP_SECONDS)


def _free_port(wanted: int | None) -> int:
    for port in (DEFAULT_PORT, 0) if wanted is None else (wanted,):
        try:
            with socket.create_server((_HOST, port)) as trial:
                return int(trial.getsockname()[1])
        except (OSError, OverflowError) as error:
            reason = (
                os.strerror(error.errno) if isinstance(error, OSError) and error.errno else error
            )
    raise PortError(f"port {wanted} cannot be used: {reason}. Choose another.")


def _links_once_up(url: str, process: subprocess.Popen[bytes], log: IO[bytes]) -> dict[str, str]:
    deadline = time.monotonic() + _START_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(OSError, ValueError):
            return _links(url)
        time.sleep(0.2)
    log.seek(0)
    last_words = log.read().decode(errors="replace").strip().splitlines()[-3:]
    raise UnreachableError("\n".join(["MLflow did not start.", *last_words]))


def _links(url: str) -> dict[str, str]:
    """The latest experiment first, and without MLflow's own empty one."""
    direct = [urllib.request.ProxyHandler({})] if url.startswith(f"http://{_HOST}:") else []
    address = f"{url.rstrip('/')}/api/2.0/mlflow/experiments/search?max_results=1000"
    with urllib.request.build_opener(*direct).open(address, timeout=10) as reply:
        found = json.load(reply).get("experiments", [])
    found.sort(key=lambda each: -int(each.get("last_update_time", 0)))
    ids = {each["name"]: each["experiment_id"] for each in found}
    return {name: runs_link(url, number) for name, number in ids.items() if number != "0"}

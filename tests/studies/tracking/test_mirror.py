"""Real MLflow: its SQLite store, its server and its UI."""

import json
import re
import signal
import socket
import statistics
import sys

import pytest

from studies.tracking.store import tracking_store

STUDY, STRATEGY = "it's `50%` <b>", "a'b\"c"

# In a process of its own, which leaves this one's MLflow settings alone.
READ_STORE = """
import json, sys
from mlflow import MlflowClient

client = MlflowClient(sys.argv[1])
runs = client.search_runs([client.get_experiment_by_name(sys.argv[2]).experiment_id])
history, files = client.get_metric_history, client.list_artifacts
print(json.dumps([{
    "name": run.info.run_name, "id": (id := run.info.run_id), "status": run.info.status,
    "params": run.data.params, "metrics": run.data.metrics,
    "curve": sorted((point.step, point.value) for point in history(id, "best_objective")),
    "files": [file.path for file in files(id) + files(id, "figures")],
} for run in runs]))
"""


def tracked(cli, uri, experiment=STUDY):
    quiet = ["env", "MLFLOW_DISABLE_TELEMETRY=true", "MLFLOW_MODEL_CATALOG_URI="]
    runs = json.loads(
        cli(uri, experiment, program=[*quiet, sys.executable, "-c", READ_STORE]).stdout
    )
    by_name = {run["name"]: run for run in runs}
    assert len(by_name) == len(runs)
    return by_name


@pytest.fixture(scope="module")
def done(module_cli):
    """A study made while MLflow was down, and then run again with the default store."""
    cli = module_cli
    text = cli.small_study.replace('"small"', json.dumps(STUDY))
    cli.write("study.toml", text.replace('name = "random"', f"name = {json.dumps(STRATEGY)}"))
    cli.command = ("run", "study.toml", "--out", "out", "--workers", 1)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        down = f"http://user:secret@127.0.0.1:{unanswered.getsockname()[1]}"
        cli.while_down = cli(*cli.command, "--no-report", "--tracking-uri", down)
    cli.output = cli(*cli.command)
    cli.uri = f"sqlite:///{cli.folder}/mlflow.db"
    cli.runs = tracked(cli, cli.uri)
    return cli


@pytest.fixture(scope="module")
def link(done):
    server = done.start("ui")
    line = server.stdout.readline()
    assert line.startswith(STUDY), server.communicate()
    yield line.split()[-1]
    server.send_signal(signal.SIGINT)
    assert server.wait(60) == 0
    done.wait_until(lambda: not done.processes(), seconds=20)


def test_a_study_completes_while_mlflow_is_down(done):
    assert "was not updated" in done.while_down.stderr
    assert "secret" not in done.while_down.stderr
    assert "12 already stored" in done.output.stderr
    assert "hyperheuristic ui" in done.output.stdout


def test_each_strategy_on_each_instance_is_a_run(done):
    assert len(done.runs) == 2 * 2 + 1
    run = done.runs[f"{STRATEGY} on rnd2"]
    assert run["params"].items() >= {"selector": "random", "instance": "rnd2"}.items()
    rows = [r for r in done.rows("out") if (r["strategy"], r["instance"]) == (STRATEGY, "rnd2")]
    assert run["metrics"]["success_rate"] == sum(r["success"] == "true" for r in rows) / 3
    assert run["metrics"]["evaluations_median"] == statistics.median(
        int(r["evaluations"]) for r in rows
    )
    assert run["curve"][-1][1] == statistics.median(float(r["objective"]) for r in rows)
    assert run["curve"][0][1] > run["curve"][-1][1]


def test_the_summary_holds_the_tests_the_figures_and_the_report(done):
    files = done.runs["summary"]["files"]
    assert {"report.html", "tests.json", "runs.csv"} <= set(files)
    assert any(re.fullmatch(r"figures/.*\.png", file) for file in files)


def test_running_again_changes_nothing(done):
    done(*done.command)
    assert tracked(done, done.uri) == done.runs


def test_a_server_is_kept_up_to_date_as_a_study_grows(done, link, cli):
    server = link.partition("/#")[0]
    cli.write("small.toml", "track_repetitions = true\n" + cli.small_study)
    command = ("run", "small.toml", "--instances", "rnd1", "--no-report", "--tracking-uri", server)
    cli(*command, "--repetitions", 1, "--workers", 1)
    assert f"{server}/#/experiments/" in cli(*command, "--repetitions", 2, "--workers", 1).stdout
    runs = tracked(cli, server, "small")
    assert len(runs) == 2 + 2 * 2 + 1
    assert runs["vdhc on rnd1"]["metrics"]["runs"] == 2
    assert (
        runs["vdhc on rnd1, repetition 2"]["params"]["seed"] == cli.rows("results/small")[1]["seed"]
    )


def test_the_link_lands_on_the_runs_and_the_summary_opens_the_report(done, link, browser_page):
    browser_page.set_default_timeout(90_000)
    browser_page.goto(link)
    browser_page.get_by_role("link", name=f"{STRATEGY} on rnd2").wait_for()
    browser_page.goto(f"{link.partition('?')[0]}/{done.runs['summary']['id']}/artifacts")
    browser_page.get_by_text("report.html").first.click()
    assert (
        "Wilcoxon" in browser_page.frame_locator("iframe").locator("main, body").first.inner_text()
    )


def test_the_flag_comes_before_the_variable_and_that_before_the_working_directory(
    monkeypatch, tmp_path
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)
    assert tracking_store(None).uri == f"sqlite:///{tmp_path}/mlflow.db"
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "sqlite:///other.db")
    assert tracking_store(None).file == tmp_path / "other.db"
    assert tracking_store("http://127.0.0.1:5000").is_server

"""Real workers that raise, die and hang, and a real driver that is interrupted or killed."""

import os
import random
import signal
import subprocess
import time

import pytest

import studies

FAULTY_PLUGIN = """
import ctypes, os, pathlib, time
import hyperheuristic as hh

@hh.register
class Faulty(hh.Selector):
    name = "faulty"
    fault: str = "none"

    def choose(self, step):
        mark = pathlib.Path(__file__).with_name(self.fault)
        if self.fault == "raise" and not mark.with_name("mended").exists():
            raise ZeroDivisionError("[bold]on purpose")
        if self.fault == "die":
            os._exit(1)
        if self.fault == "hang-once" and not mark.exists():
            mark.touch()
            ctypes.PyDLL(None).sleep(1000)  # Holds the interpreter's lock, as compiled code does.
        while self.fault == "hang":
            pass
        return 0

    def start(self, step):
        if self.fault == "hang-once" and not PREPARED:
            PREPARED.append(self)
            time.sleep(1.5)  # So that its last sign of life is from before the search.

PREPARED = []
"""
FAULTY_STUDY = """
repetitions = {repetitions}
instances = ["hospital:rnd1"]
plugins = ["faulty.py"]
hang_seconds = 3
budget = {{ evaluations = 100 }}

[[strategy]]
name = "{{selector.fault}}"
search = "single-point"
selector = "faulty"
grid = {{ selector.fault = {faults} }}
"""


def faulty(cli, faults, repetitions=1):
    cli.write("faulty.py", FAULTY_PLUGIN)
    cli.write("faults.toml", FAULTY_STUDY.format(faults=faults, repetitions=repetitions))
    return ("run", "faults.toml", "--out", "out", *cli.bare)


def statuses(cli):
    return [(row["strategy"], row["status"]) for row in cli.rows("out")]


def test_a_run_that_raises_is_recorded_and_tried_again_next_time(cli):
    command = faulty(cli, ["raise", "none"], repetitions=2)
    output = cli(*command, "--workers", 1, status=1)
    assert "2 of 4 runs failed" in output.stderr
    assert "ZeroDivisionError: [bold]on purpose" in output.stderr
    assert statuses(cli) == [("raise", "error")] * 2 + [("none", "ok")] * 2
    assert cli.rows("out")[0]["objective"] == ""
    assert 'faulty.py", line 13, in choose' in (cli.folder / "out/errors.txt").read_text()
    cli.write("mended", "")
    assert "2 already stored" in cli(*command, "--workers", 1).stderr
    assert not (cli.folder / "out/errors.txt").exists()

    cli.write("faulty.py", FAULTY_PLUGIN.replace("return 0", "return 1"))
    assert "the plug-in faulty.py" in cli(*command, status=2).stderr


def test_workers_that_die_or_hang_are_replaced_a_bounded_number_of_times(cli):
    output = cli(*faulty(cli, ["die", "hang", "hang-once", "none"]), "--workers", 2, status=1)
    assert statuses(cli) == [
        ("die", "error"),
        ("hang", "error"),
        ("hang-once", "ok"),
        ("none", "ok"),
    ]
    assert output.stderr.count("A worker hung") == 3
    died, hung = studies.open_results(cli.folder / "out").errors().error
    assert "3 workers were lost" in died
    assert "hang_seconds" in hung
    assert "in choose" in hung
    assert cli.processes() == {}


def test_ctrl_c_ends_even_a_stuck_worker_and_a_second_process_is_refused(cli):
    command = faulty(cli, ["none", "hang-once"], repetitions=2)
    process = cli.start(*command, "--workers", 1)
    cli.wait_until((cli.folder / "hang-once").exists)
    assert "another process" in cli(*command, status=2).stderr
    os.killpg(process.pid, signal.SIGINT)
    stderr = process.communicate(timeout=60)[1]
    assert (process.returncode, cli.processes()) == (130, {})
    assert "the same command goes on" in stderr
    assert "Traceback" not in stderr
    assert ("none", "ok") in statuses(cli)


def test_a_study_killed_at_five_moments_ends_with_the_same_runs(cli):
    harder = cli.small_study.replace("rnd1", "tight4").replace("rnd2", "tight5")
    study = cli.write("small.toml", harder.replace("700", "80_000"))
    command = ("run", "small.toml", "--repetitions", 40, "--workers", 1, "--no-report")
    moments, seen = random.Random(5), []
    for kill in range(5):
        process = cli.start(*command, output=subprocess.DEVNULL)
        if kill >= 2:  # The first two fall in start-up, while folder and store are being made.
            cli.wait_until(lambda: len(cli.rows("results/small")) > len(seen))  # noqa: B023
        time.sleep(moments.uniform(0, 0.4) if kill >= 2 else moments.uniform(1.5, 5))
        process.kill()
        process.wait()
        cli.wait_until(lambda: not cli.processes(), seconds=60)
        seen = cli.rows("results/small", timings=True)
        if len(seen) == 160:
            break
    assert "was not updated" not in cli(*command).stderr
    final = cli.rows("results/small", timings=True)
    assert seen
    assert all(row in final for row in seen)
    assert len({(row["strategy"], row["instance"], row["repetition"]) for row in final}) == 160
    for row in final:
        strategy = f"{study}:{row['strategy']}"
        alone = studies.solve(f"hospital:{row['instance']}", strategy, seed=int(row["seed"]))
        assert (alone.objective, alone.evaluations) == (
            float(row["objective"]),
            int(row["evaluations"]),
        )


def test_a_full_disk_stops_the_study_and_the_same_command_finishes_it(cli, namespace):
    cli.write("small.toml", cli.small_study)
    flags = "--out disk/out --repetitions 60 --workers 1 --no-mlflow --no-report"
    run = f"'{cli.program}' run small.toml {flags}"
    script = f"""
        mkdir disk && mount -t tmpfs -o size=160k tmpfs disk || exit 77
        {run}; echo "status $?"
        mount -o remount,size=50m disk
        {run} > /dev/null; echo "status $?"
        cp -r disk/out out
    """
    process = cli.start("sh", "-c", script, program=namespace("--mount"))
    stdout, stderr = process.communicate(timeout=600)
    if process.returncode == 77:
        pytest.skip("a small file system cannot be mounted here")
    assert stdout.split() == ["status", "1", "status", "0"], stderr
    assert "Is the disk full?" in stderr
    assert "already stored" in stderr
    assert "Traceback" not in stderr
    assert [row["status"] for row in cli.rows("out")] == ["ok"] * 240

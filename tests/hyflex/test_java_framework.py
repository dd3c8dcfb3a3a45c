"""Java hyper-heuristics as strategies."""

import hashlib
import os
import pickle
import shutil
import subprocess
import sys
import zipfile

import pytest

import hyperheuristic as hh
import studies
from hyperheuristic.errors import RunError
from hyperheuristic.search import Search
from problems.hyflex import java_framework
from problems.hyflex.domains import INSTANCES
from problems.hyflex.memory import load_domain
from problems.hyflex.problem import PROBLEMS
from studies.definition.study import load_study
from studies.execution.payload import pack

pytestmark = pytest.mark.usefixtures("hyflex")

STUDY = """
instances = ["hyflex:sat-3"]
budget = { seconds = 0.1 }

[[strategy]]
name = "rival"
search = "java"
jar = "lib/rivals.jar"
class = "rivals.Descent"
"""


@pytest.fixture
def search(rivals_jar, monkeypatch):
    monkeypatch.setattr(java_framework, "GRACE_SECONDS", 0.4)

    def build(name, seconds=0.2, **budget):
        keys = {"search": "java", "jar": str(rivals_jar), "class": f"rivals.{name}"}
        strategy, limits = hh.Strategy(name=name, **keys), hh.Budget(seconds=seconds, **budget)
        return Search(PROBLEMS["sat"], INSTANCES["sat-3"], strategy, limits)

    return build


@pytest.fixture
def study(rivals_jar, tmp_path):
    (tmp_path / "a" / "lib").mkdir(parents=True)
    shutil.copy(rivals_jar, tmp_path / "a" / "lib")
    (tmp_path / "a" / "study.toml").write_text(STUDY)
    return tmp_path / "a" / "study.toml"


def descent(seed, calls):
    """The values of the first solution, and of each call of heuristic 7."""
    domain = load_domain(INSTANCES["sat-3"], seed)
    domain.initialiseSolution(0)
    return [domain.getFunctionValue(0), *(domain.applyHeuristic(7, 0, 0) for _ in range(calls))]


def test_a_run_has_its_curve_its_time_and_fresh_static_fields(search):
    built = search("Descent")
    for seed in (1, 2):
        result = built.run(seed)
        values = descent(seed, result.evaluations + 50)
        assert result.trace[0, 1] == values[0] > result.objective == result.trace[-1, 1]
        assert set(result.trace[:, 1]) <= set(values)
        assert sorted(result.trace[:, 0]) == list(result.trace[:, 0])
        assert 0.2 <= result.seconds < 1


def test_a_run_that_returns_early_has_the_domains_best(search):
    result = search("Early", seconds=30).run(3)
    assert (result.objective, result.evaluations) == (min(descent(3, 5)), 6)
    assert f"value: {result.objective}" in result.solution.text


def test_a_target_ends_the_run(search):
    result = search("Descent", seconds=60, target=200).run(1)
    assert result.success
    assert result.seconds < 30


def test_a_long_last_call_is_no_hang(search):
    assert search("Lingers").run(4).objective == descent(4, 0)[0]


def test_what_is_found_after_the_limit_does_not_count(search):
    assert search("Late").run(4).objective == descent(4, 0)[0]


@pytest.mark.parametrize(
    ("name", "message"),
    [("Throws", r"IllegalStateException: on purpose at rivals\.Throws"), ("Sleeps", "hung")],
)
def test_a_failure_is_one_message_and_the_next_run_works(search, name, message):
    with pytest.raises(RunError, match=message):
        search(name).run(1)
    assert search("Early").run(3).objective == min(descent(3, 5))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"class": "Descent"}, "Did you mean 'rivals.Descent'"),
        ({"class": ""}, "needs a class"),
        ({"jar": ""}, 'needs jar = "FILE.jar"'),
        ({"jar": "absent.jar"}, "absent.jar: the jar cannot be read"),
        ({"jar": __file__}, "this is no jar"),
        ({"class": "rivals.Stranger"}, "extends AbstractClasses.HyperHeuristic"),
        ({"class": "rivals.Fussy"}, "no constructor that takes only a `long` seed"),
        ({"selector": "random"}, "'selector' belongs to search ="),
        ({"evaluations": 5}, "knows only a time limit"),
        ({"instance": "hospital:rnd1"}, "only on HyFlex's instances"),
    ],
)
def test_bad_input_is_refused(rivals_jar, change, message):
    keys = {"search": "java", "jar": str(rivals_jar), "class": "rivals.Descent"} | change
    instance, evaluations = keys.pop("instance", "hyflex:sat-3"), keys.pop("evaluations", None)
    with pytest.raises(hh.InputError, match=message):
        studies.solve(instance, keys, seconds=0.1, evaluations=evaluations)


def test_a_jar_is_known_by_its_contents_wherever_its_study_is(study, tmp_path):
    def settings(path):
        return load_study(path).resolved()["strategies"]["rival"]["hyflex-sat"]

    before = settings(study)
    moved = study.parent.rename(tmp_path / "b")
    jar = moved / "lib" / "rivals.jar"
    assert before["jar_sha256"] == hashlib.sha256(jar.read_bytes()).hexdigest()
    assert settings(moved / "study.toml") == before
    with zipfile.ZipFile(jar, "a") as archive:
        archive.writestr("notes.txt", "changed")
    assert settings(moved / "study.toml") != before


def test_a_worker_needs_none_of_the_drivers_files(study, tmp_path):
    loaded = load_study(study)
    sent = pickle.dumps((pack(loaded), loaded.instances["sat-3"], next(loaded.groups())))
    shutil.rmtree(study.parent)
    code = (
        "import pickle, sys; from hyperheuristic.search import Search\n"
        "payload, instance, group = pickle.load(sys.stdin.buffer); payload.unpack()\n"
        "search = Search(instance.problem, instance.read(), group.strategy, group.budget)\n"
        "print(search.run(1).trace[0, 1])"
    )
    empty = os.environ | {"HYPERHEURISTIC_DATA": str(tmp_path / "empty")}
    printed = subprocess.check_output([sys.executable, "-c", code], input=sent, env=empty)
    assert float(printed) == descent(1, 0)[0]  # Java's own printing is not on standard output.

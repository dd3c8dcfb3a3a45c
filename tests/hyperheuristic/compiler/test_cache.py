import os
import subprocess
import sys

MAIN = """
from hyperheuristic import compiled
from helper import OFFSET, scale

@compiled
def answer(x):
    return scale(x) + OFFSET

print(answer(1), sum(answer.stats.cache_hits.values()))
"""
HELPER = """
from hyperheuristic import compiled
OFFSET = {}

@compiled
def scale(x):
    return x * {}
"""


def test_cached_code_follows_edits_to_other_files_and_survives_damage(tmp_path):
    def run(offset, factor, cache=tmp_path / "cache"):
        (tmp_path / "helper.py").write_text(HELPER.format(offset, factor))
        environment = os.environ | {"HYPERHEURISTIC_CACHE": str(cache)}
        command = [sys.executable, "-B", str(tmp_path / "main.py")]
        return subprocess.check_output(command, env=environment, text=True).split()

    (tmp_path / "main.py").write_text(MAIN)
    assert run(1, 10) == ["11", "0"]
    assert run(1, 10) == ["11", "1"]
    assert run(1, 20) == ["21", "0"]
    assert run(2, 20) == ["22", "0"]
    for path in (tmp_path / "cache").iterdir():
        path.write_bytes(path.read_bytes()[:500])
    assert run(2, 20) == ["22", "0"]
    assert run(2, 20, cache=tmp_path / "main.py" / "cannot-exist") == ["22", "0"]


def test_cached_code_finds_what_it_needs_of_numbas_runtime(tmp_path):
    code = """if True:
        import numpy as np
        from hyperheuristic import compiled

        @compiled
        def answer(x):
            return len(np.empty(x)), hash(x)

        print(*answer(3), sum(answer.stats.cache_hits.values()))
    """
    environment = os.environ | {"HYPERHEURISTIC_CACHE": str(tmp_path)}
    for hits in "01":
        printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
        assert printed.split() == ["3", "3", hits]

"""Time `hyperheuristic compare` on 100,000 runs: 20 strategies × 100 instances × 50 repetitions."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

BUDGET = 1_000_000


def random_runs(strategies: int = 20, instances: int = 100, repetitions: int = 50) -> pd.DataFrame:
    """Runs on five problems, with a target that some of them miss, so that every test is made."""
    random = np.random.default_rng(0)
    strategy, instance, repetition = np.indices((strategies, instances, repetitions)).reshape(3, -1)
    needed = random.lognormal(12 + strategy / strategies + instance / instances).astype(int)
    success = needed <= BUDGET
    return pd.DataFrame(
        {
            "strategy": [f"s{number}" for number in strategy],
            "instance": [f"i{number}" for number in instance],
            "problem": [f"p{number % 5}" for number in instance],
            "repetition": repetition,
            "objective": np.where(success, 0, random.uniform(1, 50, len(needed))),
            "success": success,
            "evaluations": np.minimum(needed, BUDGET),
            "seconds": needed / 1e7,
        }
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "runs.csv")
        random_runs().to_csv(path, index=False)
        command = [str(Path(sys.executable).with_name("hyperheuristic")), "compare", str(path)]
        started = time.perf_counter()
        subprocess.run([*command, "--json"], check=True, stdout=subprocess.DEVNULL)
        elapsed = time.perf_counter() - started
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"100,000 runs: {elapsed:.1f} s, of which {used.ru_utime + used.ru_stime:.1f} s of CPU")


if __name__ == "__main__":
    main()

"""The cost of an evaluation, and the peak memory of `solve`, on larger hospitals."""

import tempfile
from pathlib import Path

from benchmarks import common

SHAPES = {
    "21 nurses, 14 days": {},
    "210 nurses, 14 days": {"nurses": 210, "departments": 30},
    "21 nurses, 140 days": {"days": 140},
}


def main(settings: common.Settings) -> None:
    strategies = (common.ONE_MUTATION, common.HOSPITAL.default_strategy, common.MEMETIC)
    common.header("hospital", "M0, ns", "default, ns", "memetic, ns", "default, MB", "memetic, MB")
    smallest: list[float] = []
    for label, shape in SHAPES.items():
        costs = [1e9 / common.rate(common.imperfect(**shape), each) for each in strategies]
        smallest = smallest or costs
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "hospital.toml")
            path.write_text(common.imperfect_text(**shape))
            solved = [
                common.solve(path, "--seconds", 1, "--strategy", name)
                for name in ("default", "vdhc")
            ]
        common.row(
            label,
            *(
                f"{cost:.0f} (×{cost / base:.1f})"
                for cost, base in zip(costs, smallest, strict=True)
            ),
            *(f"{each['megabytes']:.0f}" for each in solved),
        )

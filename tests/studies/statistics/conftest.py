import pandas as pd
import pytest


@pytest.fixture
def runs_of():
    """Runs from {strategy: [each instance's objective, or several]}. None is infeasible."""

    def build(objectives):
        rows = [
            (strategy, f"i{number}", -1 if value is None else value, value is not None)
            for strategy, instances in objectives.items()
            for number, values in enumerate(instances, 1)
            for value in (values if isinstance(values, list) else [values])
        ]
        return pd.DataFrame(rows, columns=["strategy", "instance", "objective", "feasible"])

    return build

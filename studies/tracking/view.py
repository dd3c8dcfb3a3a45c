"""The columns that a link to a study shows. MLflow's own table shows no parameter or metric."""

import json
from typing import Any

from dashboards.mlflow_ui import VIEW_KEY

_TAG = f"mlflow.sharedViewState.{VIEW_KEY}"
# In pixels. With these widths the table fits a small screen, beside MLflow's side panels.
_FIXED_COLUMNS = {"attributes.`Run Name`": 150, "runDateAndNestInfo": 44}
_COLUMNS = {
    "params.`strategy`": 108,
    "params.`instance`": 90,
    "metrics.`success_rate`": 98,
    "metrics.`objective_median`": 126,
    "metrics.`feasible_rate`": 100,  # It explains a median that is missing.
}
_VIEW = json.dumps(
    {
        "selectedColumns": list(_COLUMNS),
        "columnOrder": [*_FIXED_COLUMNS, *_COLUMNS],
        "columnWidths": _FIXED_COLUMNS | _COLUMNS,
    }
)


def has_view(experiment: Any) -> bool:
    """Whether an `mlflow.entities.Experiment` has the view."""
    return _TAG in experiment.tags


def add_view(client: Any, experiment: Any) -> None:
    """Store the view in an experiment, unless it is there already."""
    if experiment.tags.get(_TAG) != _VIEW:
        client.set_experiment_tag(experiment.experiment_id, _TAG, _VIEW)

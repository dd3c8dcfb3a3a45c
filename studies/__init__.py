"""Run studies and judge them: everything that the command line does, as calls from Python."""

import importlib
from typing import TYPE_CHECKING, Any

import studies.catalogue  # noqa: F401

if TYPE_CHECKING:
    from studies.comparing import compare as compare
    from studies.errors import StudyStoppedError as StudyStoppedError
    from studies.listing import components as components
    from studies.results import Results as Results
    from studies.results import open_results as open_results
    from studies.running import report as report
    from studies.running import run as run
    from studies.solving import check as check
    from studies.solving import generate as generate
    from studies.solving import solve as solve
    from studies.tracking.ui import ui as ui

# Imported at first use, so that `--help` waits for none of them.
_HOMES = {
    "Results": "results",
    "StudyStoppedError": "errors",
    "check": "solving",
    "compare": "comparing",
    "components": "listing",
    "generate": "solving",
    "open_results": "results",
    "report": "running",
    "run": "running",
    "solve": "solving",
    "ui": "tracking.ui",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)

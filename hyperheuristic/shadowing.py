"""Detects a user's file that hides one of our packages, whose names are everyday words."""

import importlib.util
from pathlib import Path

_PACKAGES = ("problems", "low_level", "studies", "dashboards")


def check_for_shadowing() -> None:
    """Raise an ImportError that names the file to rename, if Python would import it for ours."""
    home = Path(__file__).parents[1]
    for package in _PACKAGES:
        found = _location(package)
        if found is not None and found.resolve() != (home / package).resolve():
            raise ImportError(
                f"{found} hides the package {package!r}, which is a part of hyperheuristic. "
                "Rename it, or start Python from another folder."
            )


def _location(package: str) -> Path | None:
    try:
        spec = importlib.util.find_spec(package)
    except ValueError:  # It is in sys.modules without a spec, so it came from no file.
        return None
    if spec is None:
        return None
    place = next(iter(spec.submodule_search_locations or ()), spec.origin)
    return Path(place) if place else None

"""When a run ends."""

from pydantic import Field

from hyperheuristic.inputs.toml import Settings

MOST_EVALUATIONS = 2**60
_TOLERANCE = 1e-9


class Budget(Settings):
    """A run ends at the first of these that it reaches."""

    evaluations: int | None = Field(default=None, ge=1, le=MOST_EVALUATIONS)
    seconds: float | None = Field(default=None, gt=0)
    generations: int | None = Field(default=None, ge=1, le=MOST_EVALUATIONS)
    target: float | None = None


def highest_reaching(target: float) -> float:
    """The highest objective that reaches `target`: one that differs by rounding alone does."""
    return target + _TOLERANCE * max(1.0, abs(target))

"""What is compared, in which direction, and how sure a verdict must be."""

from dataclasses import dataclass

from hyperheuristic.errors import InputError, unknown

MEASURES = ("objective", "evaluations", "seconds")


@dataclass(frozen=True)
class Criteria:
    """The user's choices. `rope` is the relative difference that is too small to matter."""

    measure: str = "objective"
    alpha: float = 0.05
    maximize: bool = False
    relative: bool = False
    rope: float = 0.01

    def __post_init__(self) -> None:
        if self.measure not in MEASURES:
            raise InputError(unknown("measure", self.measure, MEASURES))
        if not 0 < self.alpha < 1:
            raise InputError(f"alpha must lie between 0 and 1, such as 0.05, not {self.alpha}.")
        if not 0 <= self.rope < 1:
            raise InputError(f"rope must be at least 0 and below 1, such as 0.01, not {self.rope}.")

    @property
    def is_effort(self) -> bool:
        return self.measure != "objective"

    @property
    def objective_sign(self) -> int:
        """The factor that makes a lower objective the better one."""
        return -1 if self.maximize else 1

    @property
    def measure_sign(self) -> int:
        """The same for the measure. Less effort is better whichever way the objective goes."""
        return 1 if self.is_effort else self.objective_sign

    @property
    def label(self) -> str:
        return f"{self.measure} to the target" if self.is_effort else "objective"

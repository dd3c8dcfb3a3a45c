"""The contracts of selectors and acceptance rules."""

import functools
import inspect
from typing import Any, ClassVar

import pydantic

from hyperheuristic.compiler import Struct, compiled
from hyperheuristic.inputs.toml import Settings, validate
from hyperheuristic.step import Step

SEARCHES = ("memetic", "single-point")


def parameter(default: Any, help: str, **bounds: Any) -> Any:
    """A component's parameter, with a line of help and any of the bounds gt, ge, lt and le."""
    return pydantic.Field(default, description=help, **bounds)


def first_line(documented: object) -> str:
    """The line of help of a component: its docstring's first."""
    return inspect.cleandoc(documented.__doc__ or "").partition("\n")[0]


class Component(Struct):
    """Each annotated attribute that has a default is a parameter, which a study can set.

    Methods are plain Python unless marked `@compiled`. A run makes a new object for each slot.
    """

    name: ClassVar[str]
    help: ClassVar[str]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.help = first_line(cls)

    def __init__(self, **parameters: Any) -> None:
        for name, value in self.parameters(parameters).items():
            setattr(self, name, value)

    @classmethod
    def parameters(cls, given: dict[str, Any]) -> dict[str, Any]:
        """Every parameter's value: those given, validated, and the others' defaults."""
        return validate(parameter_model(cls), given, place=cls.name).model_dump()  # type: ignore[arg-type]

    def start(self, step: Step) -> None:
        """Set up state before a run. Always plain Python, so that it can make arrays."""


@functools.cache
def parameter_model(component: type[Component]) -> type[Settings]:
    """The parameters of a component, with their types, bounds and help."""
    declared: dict[str, Any] = {
        name: declaration for name, declaration in component._defaults.items() if name != "name"
    }
    return pydantic.create_model(component.__name__, __base__=Settings, **declared)


class Selector(Component):
    """Chooses the next heuristic, and is told what came of it."""

    searches: ClassVar[tuple[str, ...]] = SEARCHES
    needs_rules: ClassVar[bool] = False

    def choose(self, step: Step) -> int:
        """The number of a heuristic, in [0, step.size)."""
        raise NotImplementedError

    @compiled
    def learn(self, step: Step) -> None:
        """Take note of `step.heuristic`, `before`, `candidate`, `effort` and `outcome`."""


class Acceptance(Component):
    """Decides whether a single-point search moves to a candidate."""

    def accept(self, step: Step) -> bool:
        """Whether to leave the incumbent, of cost `step.current`, for `step.candidate`."""
        raise NotImplementedError

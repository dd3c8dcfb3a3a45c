"""Components by name. Built-in ones are imported when they are first asked for."""

import importlib
import inspect
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from hyperheuristic.errors import InputError, unknown

if TYPE_CHECKING:
    from hyperheuristic.components import Acceptance, Selector
    from hyperheuristic.heuristics import Heuristic
    from hyperheuristic.problem import Problem
    from hyperheuristic.strategy import Strategy

T = TypeVar("T")


class Table(Generic[T]):
    """The components of one sort. Names are matched in any letter case."""

    def __init__(self, what: str, module: str | None = None) -> None:
        self.what = what
        self._module = module
        self._deferred: dict[str, str] = {}
        self._built_in: dict[str, Any] = {}
        self._added: dict[str, Any] = {}

    def defer(self, name: str, module: str) -> None:
        """Promise that importing `module` registers the built-in component `name`."""
        self._deferred[name] = module

    def get(self, name: str) -> T:
        key = name.strip().casefold()
        self._load(key)
        component: T | None = self._built_in.get(key) or self._added.get(key)
        if component is None:
            raise InputError(unknown(self.what, name, self.names()))
        return component

    def names(self) -> list[str]:
        self._load()
        loaded = [*self._built_in.values(), *self._added.values()]
        return list(dict.fromkeys([*self._deferred, *(component.name for component in loaded)]))

    def __iter__(self) -> Iterator[T]:
        return map(self.get, self.names())

    def _load(self, key: str = "") -> None:
        for module in (self._module, self._deferred.get(key)):
            if module:
                importlib.import_module(module)

    def _put(self, component: Any, built_in: bool) -> None:
        name = getattr(component, "name", None)
        if not isinstance(name, str) or not name or name != name.strip():
            raise InputError(f"the {self.what} {component!r} needs a `name`, such as 'my-idea'")
        key = name.casefold()
        if not built_in:
            self._load(key)
            if key in self._built_in:
                raise InputError(f"{name!r} is a built-in {self.what}: choose another name")
        (self._built_in if built_in else self._added)[key] = component


problems: "Table[Problem]" = Table("problem")
selectors: "Table[type[Selector]]" = Table("selector", "hyperheuristic.selectors")
acceptances: "Table[type[Acceptance]]" = Table("acceptance rule", "hyperheuristic.acceptance")
strategies: "Table[Strategy]" = Table("strategy", "hyperheuristic.named_strategies")
_heuristics: "dict[str, Table[Heuristic]]" = {}


def heuristics(problem: str) -> "Table[Heuristic]":
    """The heuristics of a problem."""
    problems._load(problem.casefold())
    return _heuristics.setdefault(problem.casefold(), Table(f"{problem} heuristic"))


def register(component: T, *more: Any, built_in: bool = False) -> T:
    """Make selectors, acceptance rules, heuristics, problems or strategies known by their names.

    It also works as a class decorator. A name that is registered again means the newer component.
    """
    from hyperheuristic.components import Acceptance, Selector
    from hyperheuristic.heuristics import Heuristic
    from hyperheuristic.problem import Problem
    from hyperheuristic.strategy import Strategy

    for each in (component, *more):
        sort = each if inspect.isclass(each) else type(each)
        if isinstance(each, Heuristic):
            heuristics(each.problem)._put(each, built_in)
        elif isinstance(each, Strategy):
            strategies._put(each, built_in)
        elif issubclass(sort, Problem):
            problems._put(sort() if sort is each else each, built_in)
        elif issubclass(sort, Selector):
            selectors._put(sort, built_in)
        elif issubclass(sort, Acceptance):
            acceptances._put(sort, built_in)
        else:
            raise InputError(
                f"{each!r} is not a Selector, an Acceptance, a Heuristic, a Problem or a Strategy"
            )
    return component


def added() -> list[Any]:
    """Every component that is not built in."""
    tables: list[Table[Any]] = [problems, *_heuristics.values(), selectors, acceptances, strategies]
    return [component for table in tables for component in table._added.values()]

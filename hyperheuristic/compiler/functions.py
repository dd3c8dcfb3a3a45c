"""The decorators that compile a function or a struct's method, at first use."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.core import types
from numba.core.registry import CPUDispatcher

from hyperheuristic.compiler.cache import CodeCache
from hyperheuristic.compiler.fingerprint import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])


class _Compiled(CPUDispatcher):
    def __init__(self, function: Any, inline: bool) -> None:
        options = {
            "nopython": True,
            "error_model": "numpy",
            "no_cfunc_wrapper": True,
            "forceinline": inline,
        }
        super().__init__(function, targetoptions=options)
        self._cache = CodeCache(function, self)

    def compile(self, sig: Any) -> Any:
        # Numba names machine code after the function, so two versions of one function, cached by
        # different processes, could be taken for each other.
        self.py_func.__qualname__ = f"{self.py_func.__code__.co_qualname}_{fingerprint(self)[:8]}"
        return super().compile(sig)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(tuple(map(_widen, args)), kws)

    def __reduce__(self) -> Any:
        if self.__module__.startswith("hyperheuristic."):
            return self.py_func.__code__.co_qualname
        return _Compiled, (self.py_func, self.targetoptions["forceinline"])


def _widen(kind: Any) -> Any:
    """Compile once for all integers, where Numba would for each constant and each width."""
    if isinstance(kind, types.IntegerLiteral | types.BooleanLiteral):
        kind = kind.literal_type
    return types.int64 if isinstance(kind, types.Integer) and kind.bitwidth < 64 else kind


def compiled(function: Function) -> Function:
    """Compile with Numba, and keep the machine code on disk until anything it uses changes."""
    return cast(Function, _Compiled(function, inline=False))


def inlined(function: Function) -> Function:
    """As `compiled`, for a small helper that is to be copied into each caller."""
    return cast(Function, _Compiled(function, inline=True))

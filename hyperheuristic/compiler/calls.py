"""Calls from the compiled loops to components that are chosen at run time, compiled or not.

A call is a row of words: a machine code address or a Python callable, then its arguments. So the
loops compile once for all components, and an exception passes through them from either kind.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import typeof
from numba.core import cgutils, types
from numba.core.dispatcher import Dispatcher
from numba.extending import intrinsic

from hyperheuristic.compiler.struct import Struct
from hyperheuristic.compiler.struct_type import WORD

_ARGUMENTS = 4
_ROW = 2 + _ARGUMENTS


class CallTable:
    """Rows for `call`, and the objects that their addresses point to."""

    def __init__(self, size: int) -> None:
        self.rows = np.zeros((size, _ROW), np.int64)
        self._alive: dict[int, Any] = {}

    def bind(
        self, row: int, function: Callable[..., Any], *args: Struct | int, returns: bool = False
    ) -> None:
        """Make `call(rows, row)` mean `function(*args)`, which `returns` a whole number or not."""
        if isinstance(function, Dispatcher):
            address = _machine_code(function, tuple(map(typeof, args)), returns)
            words = [arg._address if isinstance(arg, Struct) else arg for arg in args]
            self.rows[row] = (address, 0, *words, *[0] * (_ARGUMENTS - len(args)))
            self._alive[row] = args
        else:
            self._alive[row] = _interpreted(function, args, returns)
            self.rows[row, :2] = (0, id(self._alive[row]))


@functools.cache
def _machine_code(function: Dispatcher, kinds: tuple[Any, ...], returns: bool) -> int:
    function.compile(kinds)
    result = function.overloads[kinds]
    kind = result.signature.return_type
    if not isinstance(kind, types.Integer | types.Boolean if returns else types.NoneType):
        expected = "a whole number or a boolean" if returns else "nothing"
        raise TypeError(f"{function.__name__} must return {expected}, not {kind}")
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))


def _interpreted(function: Any, args: tuple[Any, ...], returns: bool) -> Callable[[], int]:
    def perform() -> int:
        function(*args)
        return 0

    def answer() -> int:
        value = function(*args)
        if not isinstance(value, int | np.integer | np.bool_):
            raise TypeError(
                f"{function.__qualname__} must return a whole number or a boolean, not {value!r}"
            )
        return int(value)

    return answer if returns else perform


def _emit_call(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    rows = context.make_array(signature.args[0])(context, builder, args[0]).data
    row = builder.mul(context.cast(builder, args[1], signature.args[1], types.int64), WORD(_ROW))
    address, python, *words = (
        builder.load(builder.gep(rows, [builder.add(row, WORD(column))])) for column in range(_ROW)
    )
    result = cgutils.alloca_once_value(builder, WORD(0))
    with builder.if_else(cgutils.is_not_null(builder, address), likely=True) as branches:
        with branches[0]:
            _call_machine_code(context, builder, address, words, result)
        with branches[1]:
            _call_python(context, builder, python, result)
    if signature.return_type == types.boolean:  # Numba returns a boolean in one byte.
        byte = builder.load(builder.bitcast(result, ir.IntType(8).as_pointer()))
        return cgutils.is_not_null(builder, byte)
    return builder.load(result)


def _call_machine_code(context: Any, builder: Any, address: Any, words: Any, result: Any) -> None:
    # Pointers and integers travel in the same registers, and a callee ignores those it has no use
    # for, so one function type serves all. A narrow result fills the low bytes of the zeroed word.
    convention = context.call_conv
    kind = convention.get_function_type(types.int64, [types.int64] * _ARGUMENTS)
    details = cgutils.alloca_once(builder, kind.args[1].pointee)
    code = builder.call(builder.inttoptr(address, kind.as_pointer()), [result, details, *words])
    status = convention._get_return_status(builder, code, builder.load(details))
    with builder.if_then(status.is_error, likely=False):
        convention.return_status_propagate(builder, status)


def _call_python(context: Any, builder: Any, address: Any, result: Any) -> None:
    python = context.get_python_api(builder)
    value = python.call_function_objargs(builder.inttoptr(address, python.pyobj), [])
    with builder.if_then(cgutils.is_null(builder, value), likely=False):
        context.call_conv.return_exc(builder)
    builder.store(python.long_as_longlong(value), result)
    python.decref(value)


@intrinsic
def call(typing: Any, rows: Any, row: Any) -> Any:
    """Make the call in a row of a `CallTable`, and give the whole number that it returns."""
    return types.int64(rows, row), _emit_call


@intrinsic
def ask(typing: Any, rows: Any, row: Any) -> Any:
    """As `call`, for an answer of yes or no."""
    return types.boolean(rows, row), _emit_call

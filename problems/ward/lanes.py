"""A row of 16-bit costs in vector registers, for dynamic programming. For compiled code only.

LLVM maps the operations to whatever vector instructions the processor has. Its own vectoriser
gives up on loops as short as these. Nothing here checks bounds.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, register_model

LANES = 64
UNREACHED = 0xFFFF  # The highest cost. Sums stop there.

_COST = ir.IntType(16)
_VECTOR = ir.VectorType(_COST, LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("WardLanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _LanesType()


def _holds_costs(kind: Any) -> bool:
    return isinstance(kind, types.Array) and kind.layout == "C" and kind.dtype == types.uint16


def _pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), _VECTOR.as_pointer())


def _combine(builder: Any, operation: str, one: Any, other: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR, _VECTOR])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{operation}.v{LANES}i16")
    return builder.call(function, [one, other])


@intrinsic
def load(typing: Any, array: Any, start: Any) -> Any:
    """The `LANES` costs from `start` on, in a uint16 array taken as flat."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, args), align=2)

    return (_LANES(array, types.intp), emit) if _holds_costs(array) else None


@intrinsic
def store(typing: Any, array: Any, start: Any, lanes: Any) -> Any:
    """Write the lanes where `load` would read them."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _pointer(context, builder, signature, args), align=2)
        return context.get_dummy_value()

    return (types.none(array, types.intp, _LANES), emit) if _holds_costs(array) else None


@intrinsic
def spread(typing: Any, cost: Any) -> Any:
    """One cost in every lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        index = ir.IntType(32)
        first = builder.insert_element(_VECTOR(None), args[0], index(0))
        return builder.shuffle_vector(first, first, ir.VectorType(index, LANES)(None))

    return _LANES(types.uint16), emit


@intrinsic
def plus(typing: Any, one: Any, other: Any) -> Any:
    """The sum in each lane, or `UNREACHED` if that is less."""
    return _LANES(_LANES, _LANES), lambda _, builder, __, args: _combine(builder, "uadd.sat", *args)


@intrinsic
def least(typing: Any, one: Any, other: Any) -> Any:
    """The lower cost in each lane."""
    return _LANES(_LANES, _LANES), lambda _, builder, __, args: _combine(builder, "umin", *args)

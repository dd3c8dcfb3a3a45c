"""Teaches Numba to read, write and call the attributes of a struct."""

import functools
from typing import Any

from llvmlite import ir
from numba.core import cgutils, imputils, types
from numba.core.dispatcher import Dispatcher
from numba.core.typing import templates
from numba.extending import NativeValue, models, register_model, unbox
from numba.np import arrayobj

from hyperheuristic.compiler import fields
from hyperheuristic.compiler.fingerprint import fingerprint

WORD = ir.IntType(64)
_classes: dict[str, Any] = {}


class StructType(types.Type):
    """Holds a name only, so that cached code never has to import the class that it stands for."""

    @property
    def struct_class(self) -> Any:
        return _classes[self.name]


@functools.cache
def struct_type(cls: type) -> StructType:
    name = f"{cls.__name__}_{fingerprint(cls)[:16]}"
    _classes[name] = cls
    return StructType(name)


@register_model(StructType)
class _PointerModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: StructType) -> None:
        super().__init__(manager, kind, WORD.as_pointer())


@unbox(StructType)
def _unbox(kind: StructType, struct: Any, c: Any) -> NativeValue:
    address = c.pyapi.object_getattr_string(struct, "_address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)


def _type_of(field: fields.Field) -> types.Type:
    match field:
        case fields.ArrayField(layout=layout):
            return types.Array(getattr(types, layout.dtype), layout.ndim, "C")
        case fields.StructField():
            return struct_type(field.struct_class)
        case fields.FloatField():
            return types.float64
        case fields.BoolField():
            return types.boolean
    return types.int64


@templates.infer_getattr
class _Attributes(templates.AttributeTemplate):
    key = StructType

    def generic_resolve(self, kind: StructType, name: str) -> types.Type | None:
        if field := kind.struct_class._fields.get(name):
            return _type_of(field)
        if isinstance(getattr(kind.struct_class, name, None), Dispatcher):
            return _method(kind, name)
        return None


@functools.cache
def _method(kind: StructType, name: str) -> types.BoundFunction:
    function = types.Dispatcher(getattr(kind.struct_class, name))

    class Template(templates.AbstractTemplate):
        key = (kind, name)

        def generic(self, args: Any, keywords: Any) -> Any:
            return function.get_call_type(self.context, (kind, *args), keywords).as_method()

    @imputils.lower_builtin((kind, name), kind, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        implementation = context.get_function(function, signature)
        context.add_linking_libs(getattr(implementation, "libs", ()))
        return implementation(builder, args)

    return types.BoundFunction(Template, kind)


def _word(builder: Any, struct: Any, index: int, kind: Any = WORD) -> Any:
    return builder.bitcast(builder.gep(struct, [WORD(index)], inbounds=True), kind.as_pointer())


def _load_fixed(builder: Any, pointer: Any) -> Any:
    """Load a word that compiled code never changes, which LLVM may then keep in a register."""
    value = builder.load(pointer)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _load_array(context: Any, builder: Any, struct: Any, field: fields.ArrayField) -> Any:
    kind = _type_of(field)
    item = context.get_data_type(kind.dtype)
    data = _load_fixed(builder, _word(builder, struct, field.word, item.as_pointer()))
    shape = [
        _load_fixed(builder, _word(builder, struct, field.word + 1 + axis))
        for axis in range(kind.ndim)
    ]
    itemsize = WORD(context.get_abi_sizeof(item))
    strides = [itemsize]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    array = context.make_array(kind)(context, builder)
    arrayobj.populate_array(array, data, shape, strides, itemsize, meminfo=None)
    return array._getvalue()


@imputils.lower_getattr_generic(StructType)
def _get(context: Any, builder: Any, kind: StructType, struct: Any, name: str) -> Any:
    match field := kind.struct_class._fields[name]:
        case fields.ArrayField():
            return _load_array(context, builder, struct, field)
        case fields.StructField():
            return _load_fixed(builder, _word(builder, struct, field.word, WORD.as_pointer()))
        case fields.FloatField():
            return builder.load(_word(builder, struct, field.word, ir.DoubleType()))
        case fields.BoolField():
            return cgutils.is_not_null(builder, builder.load(_word(builder, struct, field.word)))
    return builder.load(_word(builder, struct, field.word))


@imputils.lower_setattr_generic(StructType)
def _set(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    (kind, value_type), (struct, value) = signature.args, args
    field = kind.struct_class._fields[name]
    if isinstance(field, fields.ArrayField | fields.StructField):
        raise TypeError(f"compiled code cannot rebind {name!r}: assign to its elements instead")
    value = context.cast(builder, value, value_type, _type_of(field))
    if isinstance(field, fields.BoolField):
        value = builder.zext(value, WORD)
    builder.store(value, _word(builder, struct, field.word, value.type))

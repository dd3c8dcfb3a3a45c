"""Everything that reaches into Numba: structs, cached compilation and calls through pointers.

Numba's internals are used nowhere else, so a change in them is mended here alone.
"""

from hyperheuristic.compiler.fields import (
    Floats,
    Floats2,
    Floats3,
    Ints,
    Ints2,
    Ints3,
    Longs,
    Longs2,
    Longs3,
    array_of,
)
from hyperheuristic.compiler.functions import compiled, inlined
from hyperheuristic.compiler.memory import copy, position, rarely
from hyperheuristic.compiler.struct import Struct

__all__ = [
    "Floats",
    "Floats2",
    "Floats3",
    "Ints",
    "Ints2",
    "Ints3",
    "Longs",
    "Longs2",
    "Longs3",
    "Struct",
    "array_of",
    "compiled",
    "copy",
    "inlined",
    "position",
    "rarely",
]

"""The inner step of a recursive convolution, written as vector instructions.

LLVM does not vectorise so short a loop well by itself, and this one rules unsteady friction. Single
precision halves its memory traffic, and is ample for terms that are fitted to 1 %.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from netsurge.compiled.compiler.lanes import picked, spread
from netsurge.compiled.intrinsics import LANES

_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_LANE = ir.IntType(32)


def _sum_of_lanes(builder: Any, vector: Any) -> Any:
    for half in (4, 2, 1):
        vector = builder.fadd(
            picked(builder, vector, range(half)), picked(builder, vector, range(half, 2 * half))
        )
    return builder.extract_element(vector, _LANE(0))


def fade(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """The code of `intrinsics.fade`."""
    terms, factors = (
        builder.bitcast(builder.extract_value(span, 0), _VECTOR.as_pointer()) for span in args[:2]
    )
    zeros = ir.Constant(_VECTOR, [-0.0] * LANES)
    change, total = spread(builder, args[3]), cgutils.alloca_once_value(builder, zeros)
    with cgutils.for_range(builder, args[2]) as loop:
        term = builder.gep(terms, [loop.index])
        pair = builder.gep(factors, [builder.add(loop.index, loop.index)])
        decay, gain = (builder.load(builder.gep(pair, [_LANE(i)]), align=4) for i in (0, 1))
        kept = builder.fmul(decay, builder.load(term, align=4), flags=["contract"])
        value = builder.fadd(kept, builder.fmul(gain, change), flags=["contract"])
        builder.store(value, term, align=4)
        builder.store(builder.fadd(builder.load(total), value), total)
    return _sum_of_lanes(builder, builder.load(total))

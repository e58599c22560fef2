"""The inner step of a recursive convolution, written as vector instructions.

LLVM does not vectorise so short a loop well by itself, and this one rules unsteady friction. Single
precision halves its memory traffic, and is ample for terms that are fitted to 1 %.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from netsurge.compiled.compiler.lanes import spread
from netsurge.compiled.intrinsics import LANES

_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_LANE = ir.IntType(32)


def fade(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """The code of `intrinsics.fade`."""
    terms = builder.bitcast(builder.extract_value(args[0], 0), _VECTOR.as_pointer())
    factors = builder.bitcast(builder.extract_value(args[1], 0), ir.FloatType().as_pointer())
    change = builder.fptrunc(args[3], _VECTOR)
    total = cgutils.alloca_once_value(builder, ir.Constant(_VECTOR, None))
    with cgutils.for_range(builder, args[2]) as loop:
        term = builder.gep(terms, [loop.index])
        pair = builder.gep(factors, [builder.add(loop.index, loop.index)])
        decay, gain = (spread(builder, builder.load(builder.gep(pair, [_LANE(i)]))) for i in (0, 1))
        past = builder.load(term, align=4)
        kept = builder.fmul(decay, past, flags=["contract"])
        value = builder.fadd(kept, builder.fmul(gain, change), flags=["contract"])
        builder.store(value, term, align=4)
        builder.store(builder.fadd(builder.load(total), past), total)
    return builder.fpext(builder.load(total), args[3].type)

"""The inner step of a recursive convolution, written as vector instructions.

LLVM does not vectorise so short a loop well by itself, and this one rules unsteady friction.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 4
_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_FUSED = ("contract",)


@intrinsic
def fade(_: Any, history: Any, coefficients: Any, chunks: Any, change: Any) -> Any:
    """``fade(history, coefficients, chunks, change)``: for `chunks` × 4 terms, set
    ``history = decay × history + gain × change``, and return their sum.

    `coefficients` holds four decays, then their four gains, and so on.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        terms, factors = (
            builder.bitcast(builder.extract_value(span, 0), _VECTOR.as_pointer())
            for span in args[:2]
        )
        lane, zeros = ir.IntType(32), ir.Constant(_VECTOR, [0.0] * LANES)
        first = ir.Constant(ir.VectorType(lane, LANES), [0] * LANES)
        spread = builder.shuffle_vector(
            builder.insert_element(zeros, args[3], lane(0)), zeros, first
        )
        total = cgutils.alloca_once_value(builder, zeros)
        with cgutils.for_range(builder, args[2]) as loop:
            term = builder.gep(terms, [loop.index])
            pair = builder.gep(factors, [builder.add(loop.index, loop.index)])
            decay, gain = (builder.load(builder.gep(pair, [lane(i)]), align=8) for i in (0, 1))
            kept = builder.fmul(decay, builder.load(term, align=8), flags=_FUSED)
            value = builder.fadd(kept, builder.fmul(gain, spread, flags=_FUSED), flags=_FUSED)
            builder.store(value, term, align=8)
            builder.store(builder.fadd(builder.load(total), value), total)
        a, b, c, d = (builder.extract_element(builder.load(total), lane(i)) for i in range(LANES))
        return builder.fadd(builder.fadd(a, c), builder.fadd(b, d))

    return types.float64(history, coefficients, types.int64, types.float64), emit

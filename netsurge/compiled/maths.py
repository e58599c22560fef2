"""Elementary functions that LLVM can turn into vector instructions, as it cannot the C library's.

`log` and `exp` are good to 1e-13 and take only normal, finite arguments and results.
"""

import math
from typing import Any

from numba import types
from numba.extending import intrinsic, overload

from netsurge.compiled.kernel import helper

_LN2 = math.log(2.0)
_ROUNDER = 1.5 * 2.0**52  # adding this leaves the nearest integer in the low bits
_ROUNDER_BITS = 0x4338000000000000
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
_ONE_BITS = 0x3FF0000000000000


@helper
def larger(a: float, b: float) -> float:
    """The greater of two numbers; `b` if either is NaN."""
    return a if a > b else b


@helper
def smaller(a: float, b: float) -> float:
    """The lesser of two numbers; `b` if either is NaN."""
    return a if a < b else b


@helper
def unmasked(x: float) -> float:
    """`x` itself, for ``a[i] = unmasked(larger(x, a[i]))``.

    LLVM would otherwise store only the lanes that changed, which triples the time on AMD cores.
    """
    return x + 0.0


def log(x: float) -> float:
    """The natural logarithm."""
    return math.log(x)


def exp(x: float) -> float:
    """The exponential."""
    return math.exp(x)


def _reinterpret(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.bitcast(args[0], context.get_value_type(signature.return_type))


@intrinsic
def _bits_of(_: Any, x: Any) -> Any:
    return types.int64(types.float64), _reinterpret


@intrinsic
def _float_of(_: Any, bits: Any) -> Any:
    return types.float64(types.int64), _reinterpret


def _series_log(x: float) -> float:
    """Write x = 2ⁿ u with u near 1; then ln u = 2 artanh z, for z = (u − 1) / (u + 1)."""
    bits = _bits_of(x)
    biased = (bits + (_ONE_BITS - _ROOT_HALF_BITS)) >> 52 & 0x7FF
    u = _float_of(bits + _ONE_BITS - (biased << 52))
    n = _float_of(_ROUNDER_BITS + biased) - (_ROUNDER + 1023.0)
    z = (u - 1.0) / (u + 1.0)
    s = z * z
    tail = 2 / 9 + s * (2 / 11 + s * (2 / 13 + s * (2 / 15)))
    head = 2.0 + s * (2 / 3 + s * (2 / 5 + s * (2 / 7)))
    return n * _LN2 + z * (head + (s * s) * (s * s) * tail)


def _series_exp(x: float) -> float:
    """Write x = n ln 2 + r with r small, and sum Taylor's series in r."""
    rounded = x * (1.0 / _LN2) + _ROUNDER
    r = x - (rounded - _ROUNDER) * _LN2
    low = 1.0 + r * (1.0 + r * (1 / 2 + r * (1 / 6)))
    middle = 1 / 24 + r * (1 / 120 + r * (1 / 720 + r * (1 / 5040)))
    high = 1 / 40320 + r * (1 / 362880 + r * (1 / 3628800 + r * (1 / 39916800)))
    fourth = (r * r) * (r * r)
    return _float_of(_bits_of(low + fourth * (middle + fourth * high)) + (_bits_of(rounded) << 52))


_INLINE = {"forceinline": True, "error_model": "numpy", "fastmath": {"contract"}}
overload(log, jit_options=_INLINE, strict=False)(lambda x: _series_log)
overload(exp, jit_options=_INLINE, strict=False)(lambda x: _series_exp)

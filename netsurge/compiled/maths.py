"""Small functions in the forms that compile well."""

from netsurge.compiled.intrinsics import bits_of, float_of
from netsurge.compiled.kernel import helper

_ONE_BITS = 0x3FF0000000000000
_WITHIN_PART = (1 << 48) - 1
OCTAVE_PARTS = 16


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


@helper
def octave_part(x: float) -> tuple[int, float]:
    """Write a positive x as ``2ⁿ (1 + h / 16 + t)``, with h whole. Return 16 n + h, and t."""
    bits = bits_of(x)
    return (bits - _ONE_BITS) >> 48, float_of(bits & _WITHIN_PART | _ONE_BITS) - 1.0

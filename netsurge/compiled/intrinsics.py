"""What kernels can do that Python cannot. `compiler.instructions` gives each its machine code."""

from typing import Any

import numpy as np

from netsurge.compiled.struct import Floats, Ints, Singles

LANES = 8
"""How many numbers `lanes` and `fade` take at once."""


def _compiled_only() -> Any:
    raise TypeError("This can be called only within a kernel.")


def load(address: int) -> float:
    """The float stored there."""
    return _compiled_only()


def store(address: int, value: float) -> None:
    """Put a float there."""
    _compiled_only()


def run(function: int, state: int, argument: Any) -> None:
    """Call the kernel and struct at two addresses."""
    _compiled_only()


def evaluate(function: int, state: int, x: float) -> tuple[float, float]:
    """As `run`, for a kernel that gives a value and a slope."""
    return _compiled_only()


def call(function: int) -> None:
    """Call a C function that takes nothing."""
    _compiled_only()


def bits_of(x: float) -> int:
    """The same 64 bits, as an integer."""
    return _compiled_only()


def float_of(bits: int) -> float:
    """The reverse of `bits_of`."""
    return _compiled_only()


def latest(counters: Ints, index: int) -> int:
    """A counter that other threads change. All that they did before is then seen too."""
    return _compiled_only()


def increment(counters: Ints, index: int) -> None:
    """Add one to such a counter."""
    _compiled_only()


def claim(counters: Ints, index: int, expected: int) -> bool:
    """Add one to it if it is still `expected`, and say whether it was."""
    return _compiled_only()


def lanes(values: Floats | Singles, first: int) -> Any:
    """`LANES` items as one number, which takes +, −, × and abs. The array must be `padded`."""
    return _compiled_only()


def put_lanes(values: Floats, first: int, number: Any) -> None:
    """The reverse of `lanes`."""
    _compiled_only()


def lesser_lanes(a: Any, b: Any) -> Any:
    """The lesser of each pair; that of `b` if either is NaN."""
    return _compiled_only()


def greater_lanes(a: Any, b: Any) -> Any:
    """Likewise the greater."""
    return _compiled_only()


def any_below(a: Any, b: Any) -> bool:
    """Whether any lane of `a` is less than that of `b`."""
    return _compiled_only()


def any_outside(number: Any, low: Any, high: Any) -> bool:
    """Whether any lane is less than that of `low`, or greater than that of `high`."""
    return _compiled_only()


def fade(history: Singles, coefficients: Singles, terms: int, change: Any) -> Any:
    """For `LANES` points, give the sum of their `terms`, and then set each term to
    ``decay × history + gain × change``. `history` holds the first term of all the points, then the
    second, and so on. `coefficients` holds each term's decay and gain."""
    return _compiled_only()


def total(values: Floats) -> float:
    """The sum of an array, added up in any order so that it vectorises."""
    result = 0.0
    for i in range(len(values)):
        result += values[i]
    return result


def aligned_zeros(count: int, kind: type = np.float64) -> Any:
    """Zeros that begin on a cache line, so that no vector straddles two."""
    room: Any = np.zeros(count + 16, kind)
    first = -room.ctypes.data % 64 // room.itemsize
    return room[first : first + count]


def padded(values: np.ndarray, filler: float = 0.0) -> Any:
    """An aligned copy, with enough `filler` beyond its end for `lanes` to begin at any item."""
    room = aligned_zeros(len(values) + LANES, values.dtype.type)
    room[: len(values)], room[len(values) :] = values, filler
    return room[: len(values)]

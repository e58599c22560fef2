"""Hazen and Williams's power of the flow, in a form that suits many points at once.

The C library's ``pow`` takes one number at a time. A floating-point number is stored as
``x = 2ⁿ m``, with n whole and m from 1 to 2. So with p = 0.852,

    xᵖ = 2^(p n) × mᵖ = 2ᵏ × 2ᶠ × mᵖ

where k is the whole part of p n, and f is the rest. The first factor is put together from its bits,
and the other two are polynomials. The product is good to 1e-7.
"""

from collections.abc import Callable

import numpy as np

from netsurge.compiled import Floats, helper
from netsurge.compiled.intrinsics import bits_of, float_of
from netsurge.physics.friction import HAZEN_WILLIAMS_POWER

_POWER = HAZEN_WILLIAMS_POWER - 1.0
_PLACES, _BIAS = 52, 1023
"""The lowest 52 bits of a number hold m − 1, and the next hold n + 1023."""
_WHOLE = 2.0**_PLACES
"""Added to a small whole number, this leaves that number in the lowest bits."""


def _fitted(function: Callable[[Floats], Floats], terms: int) -> tuple[float, ...]:
    """A polynomial that meets it at Chebyshev's points from 0 to 1. The highest power is first."""
    t = (1 - np.cos(np.pi * (np.arange(terms) + 0.5) / terms)) / 2
    return tuple(np.linalg.solve(np.vander(t), function(t)).tolist())


_OF_MANTISSA, _OF_FRACTION = _fitted(lambda t: (1 + t) ** _POWER, 8), _fitted(np.exp2, 7)


@helper
def _polynomial(coefficients: tuple[float, ...], t: float) -> float:
    value = coefficients[0]
    for coefficient in coefficients[1:]:
        value = value * t + coefficient
    return value


@helper
def quick_growth(x: float) -> float:
    """``x ** 0.852``, for an x that is positive and finite."""
    bits = bits_of(x)
    mantissa = float_of(bits & ((1 << _PLACES) - 1) | bits_of(1.0))
    exponent = _POWER * (float_of(bits >> _PLACES | bits_of(_WHOLE)) - (_WHOLE + _BIAS))
    whole = np.floor(exponent)
    return (
        float_of(bits_of(whole + (_WHOLE + _BIAS)) << _PLACES)
        * _polynomial(_OF_FRACTION, exponent - whole)
        * _polynomial(_OF_MANTISSA, mantissa - 1.0)
    )

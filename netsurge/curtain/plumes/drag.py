"""The drag coefficient of a bubble, by its Reynolds and Eötvös numbers.

The laws are as Kim (2017) gives them, but that his Morsi-Alexander has Re³ for Re².
"""

import math

from netsurge.compiled import helper, larger, smaller

LAWS = ("morsi-alexander", "clift", "xia", "tomiyama")

_MORSI_ALEXANDER = (
    (0.1, 0.0, 24.0, 0.0),
    (1.0, 3.69, 22.73, 0.0903),
    (10.0, 1.222, 29.1667, -3.8889),
    (100.0, 0.6167, 46.5, -116.67),
    (1000.0, 0.3644, 98.33, -2778.0),
    (5000.0, 0.357, 148.62, -47500.0),
    (10000.0, 0.46, -490.546, 578700.0),
    (math.inf, 0.5191, -1662.5, 5416700.0),
)
"""Up to each Reynolds number: a₁, a₂ and a₃."""
_CRISIS = 3.38e5


@helper
def morsi_alexander(reynolds: float) -> float:
    """A rigid sphere's ``a₁ + a₂ / Re + a₃ / Re²``."""
    row = 0
    while reynolds >= _MORSI_ALEXANDER[row][0] and row < len(_MORSI_ALEXANDER) - 1:
        row += 1
    _, first, second, third = _MORSI_ALEXANDER[row]
    return first + (second + third / reynolds) / reynolds


@helper
def clift(reynolds: float) -> float:
    """The standard curve of Clift, Grace and Weber for a rigid sphere. It is held from the drag
    crisis on, which a bubble does not have."""
    if reynolds < 0.01:
        return 3 / 16 + 24 / reynolds
    w = math.log10(smaller(reynolds, _CRISIS))
    if reynolds < 20.0:
        return 24 / reynolds * (1 + 0.1315 * reynolds ** (0.82 - 0.05 * w))
    if reynolds < 260.0:
        return 24 / reynolds * (1 + 0.1935 * reynolds**0.6305)
    if reynolds < 1500.0:
        power = 1.6435 + w * (-1.1242 + 0.1558 * w)
    elif reynolds < 1.2e4:
        power = -2.4571 + w * (2.5558 + w * (-0.9295 + 0.1049 * w))
    elif reynolds < 4.4e4:
        power = -1.9181 + w * (0.6370 - 0.0636 * w)
    else:
        power = -4.3390 + w * (1.5809 - 0.1546 * w)
    return math.exp(math.log(10.0) * power)


@helper
def xia(eotvos: float) -> float:
    """``⅔ √(Eo / 3)``, for large, distorted bubbles."""
    return 2 / 3 * math.sqrt(eotvos / 3)


@helper
def tomiyama(reynolds: float, eotvos: float) -> float:
    """For slightly contaminated water, and bubbles of any shape."""
    # The two viscous terms cross at Re = 43.4.
    viscous = 72.0 if reynolds > 44.0 else smaller(24 * (1 + 0.15 * reynolds**0.687), 72.0)
    return larger(viscous / reynolds, 8 / 3 * eotvos / (eotvos + 4))


@helper
def drag_coefficient(law: int, reynolds: float, eotvos: float) -> float:
    """By the law's place in `LAWS`."""
    if law == 0:
        return morsi_alexander(reynolds)
    if law == 1:
        return clift(reynolds)
    return xia(eotvos) if law == 2 else tomiyama(reynolds, eotvos)

"""Steady wall friction."""

import math

from netsurge.compiled import Floats, helper
from netsurge.physics.conditions import FOOT

LAMINAR_LIMIT = 2000.0
TURBULENT_LIMIT = 4000.0
HAZEN_WILLIAMS_POWER = 1.852
_HALF_LN10 = math.log(10.0) / 2


@helper
def swamee_jain(reynolds: float, roughness: float) -> tuple[float, float]:
    """The Darcy factor f of turbulent flow, and d ln f / d ln Re, for a relative `roughness`.

    ``f = 0.25 / log₁₀²(ε / 3.7 + 5.74 / Re^0.9)``, Swamee and Jain's fit to Colebrook's law.

    >>> round(swamee_jain(1e5, 1e-4)[0], 5)
    0.01845
    """
    viscous = 5.74 * reynolds**-0.9
    total = roughness * (1 / 3.7) + viscous
    inverse = 1.0 / (math.log(total) * total)
    return (_HALF_LN10 * total * inverse) ** 2, 1.8 * viscous * inverse


@helper
def colebrook(reynolds: float, roughness: float) -> tuple[float, float]:
    """The Darcy factor f of turbulent flow, and d ln f / d ln Re, for a relative `roughness`.

    ``1/√f = −2 log₁₀(ε / 3.7 + 2.51 / (Re √f))``. With ``x = ln 10 / (2 √f)`` that reads
    ``x + ln(rough + x) = smooth``, and two of Halley's steps solve it to 1e-11 from Re = 4000 up.

    >>> round(colebrook(1e5, 1e-4)[0], 5)
    0.01851
    """
    scaled = reynolds * (_HALF_LN10 / 2.51)
    rough, smooth = scaled * roughness * (1 / 3.7), math.log(scaled)
    x = _halley(_halley(smooth - 2.0, rough, smooth), rough, smooth)
    return (_HALF_LN10 / x) ** 2, -2.0 / (rough + x + 1.0)


@helper
def _halley(x: float, rough: float, smooth: float) -> float:
    inner = rough + x
    error = x + math.log(inner) - smooth
    return x - error * inner * (inner + 1.0) / ((inner + 1.0) ** 2 + 0.5 * error)


@helper
def poiseuille_number(reynolds: float, factor: float, steepness: float) -> float:
    """The product f Re in any regime, given the turbulent law at Re or at 4000, whichever is more.

    It is 64 up to Re = 2000. From there to 4000, f is the cubic in Re that matches both laws in
    value and slope, as in EPANET.
    """
    t = reynolds * (1 / LAMINAR_LIMIT) - 1.0
    laminar, slope = 64.0 / LAMINAR_LIMIT, 0.5 * factor * steepness
    square = 3.0 * factor - laminar - slope
    cube = laminar - 2.0 * factor + slope
    between = laminar + t * (-laminar + t * (square + t * cube))
    product = reynolds * (between if t < 1.0 else factor)
    return product if t > 0.0 else 64.0


@helper
def hazen_williams_growth(flow: float) -> float:
    """``flow ** 0.852``: how the loss per flow grows with a flow that is not negative."""
    return flow ** (HAZEN_WILLIAMS_POWER - 1.0)


def hazen_williams_gradient(coefficient: Floats, diameter: Floats) -> Floats:
    """The head lost per metre at 1 m³/s: EPANET's ``4.727 Q^1.852 / (C^1.852 d^4.871)`` in feet."""
    return 4.727 / ((coefficient * FOOT**3) ** HAZEN_WILLIAMS_POWER * (diameter / FOOT) ** 4.871)


def manning_gradient(n: Floats, diameter: Floats, *, rounded: bool) -> Floats:
    """The head lost per metre at 1 m³/s, ``(n v)² / R^(4/3)`` with hydraulic radius R = d / 4.

    If `rounded`, it is worked in feet with 1.49 and 1.333, as EPANET does: 0.6 % less.
    """
    velocity = 4 / (math.pi * diameter**2)
    if rounded:
        return (n * velocity / FOOT / 1.49) ** 2 / (diameter / FOOT / 4) ** 1.333
    return (n * velocity) ** 2 / (diameter / 4) ** (4 / 3)

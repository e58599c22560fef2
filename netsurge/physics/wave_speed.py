"""The speed of pressure waves in an elastic pipe."""

import math
from typing import Literal, NamedTuple

from netsurge.physics.fluids import Liquid

Anchoring = Literal["throughout", "upstream", "joints"]


class Material(NamedTuple):
    """The elastic constants of a wall."""

    youngs_modulus: float
    poisson_ratio: float


# Typical handbook values, not checked against a standard. Those of plastics are short-term, and
# vary by a third with grade and temperature.
MATERIALS = {
    "steel": Material(207e9, 0.30),
    "ductile iron": Material(172e9, 0.28),
    "cast iron": Material(100e9, 0.25),
    "copper": Material(120e9, 0.34),
    "concrete": Material(30e9, 0.15),
    "asbestos cement": Material(24e9, 0.30),
    "grp": Material(20e9, 0.30),
    "pvc": Material(3.0e9, 0.45),
    "hdpe": Material(1.1e9, 0.45),
}


def elastic_wave_speed(
    liquid: Liquid, diameter: float, thickness: float, wall: Material, anchoring: Anchoring
) -> float:
    """Korteweg's wave speed, in m/s, for a wall of any thickness.

    ``a² = (K / ρ) / (1 + c K D / (E e))`` with ``c = 2 (e / D)(1 + ν) + c₀ D / (D + e)``, from
    Lamé's stresses in a cylinder. c₀ is 1 − ν² for a pipe anchored throughout, 1 − ν / 2 for one
    anchored only upstream, and 1 with expansion joints. For a thin wall, c tends to c₀.

    >>> from netsurge.physics.fluids import water
    >>> round(elastic_wave_speed(water(), 0.5, 0.01, MATERIALS["steel"], "throughout"))
    1210
    """
    nu = wall.poisson_ratio
    thin = {"throughout": 1 - nu**2, "upstream": 1 - nu / 2, "joints": 1.0}[anchoring]
    restraint = 2 * thickness / diameter * (1 + nu) + thin * diameter / (diameter + thickness)
    stretch = restraint * liquid.bulk_modulus * diameter / (wall.youngs_modulus * thickness)
    return math.sqrt(liquid.bulk_modulus / liquid.density / (1 + stretch))

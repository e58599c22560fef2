"""What holds throughout a network, and the potential that follows from it.

The solvers work in mass flow and a potential. For a liquid that is the piezometric pressure
``p + ρ g z`` in Pa, with ``p`` gauge.
"""

import math
from typing import Literal, TypeVar

from netsurge.compiled import Floats
from netsurge.component import Component, parameter
from netsurge.physics.fluids import Liquid, water

Amount = TypeVar("Amount", float, Floats)

FOOT = 0.3048
_EPANET_MINOR_GRAVITY = 8 / (math.pi**2 * 0.02517) * FOOT  # its loss is 0.02517 K Q²/d⁴ in feet


class Conditions(Component):
    """The options of a `Network`."""

    fluid: Liquid = parameter(water(), doc="What flows: `water(temperature=...)` or a `Liquid`.")
    gravity: float = parameter(9.80665, unit="m/s²", gt=0, doc="Acceleration of gravity.")
    atmospheric_pressure: float = parameter(
        101325.0, unit="Pa", gt=0, doc="Absolute pressure that gauge pressures are measured from."
    )
    friction_law: Literal["colebrook", "swamee-jain", "epanet"] = parameter(
        "colebrook",
        doc="Turbulent friction factor. `epanet` is Swamee-Jain's, with EPANET's rounded "
        "constants in the Manning and minor losses.",
    )
    convective: Literal[False] = parameter(
        False, doc="The convective terms are left out: a liquid moves far slower than its waves."
    )
    default_wave_speed: float | None = parameter(
        None, unit="m/s", gt=0, doc="Wave speed of pipes that give neither their own nor a wall."
    )
    flow_factor: float = parameter(
        1.0,
        gt=0.99,
        lt=1.01,
        doc="Multiplies the flow in every loss law, to match EPANET's rounded flow units.",
    )

    @property
    def weight(self) -> float:
        """The potential of one metre of head, ρ g."""
        return self.fluid.density * self.gravity

    def datum(self, elevation: Amount) -> Amount:
        """The potential at which the gauge pressure at `elevation` is zero."""
        return self.weight * elevation

    @property
    def boiling_pressure(self) -> float:
        """The gauge pressure at which the liquid boils."""
        return self.fluid.vapour_pressure - self.atmospheric_pressure

    def velocity_head(self, diameter: Amount) -> Amount:
        """The potential ρ v² / 2 in a bore of `diameter`, per mass flow squared."""
        return self.flow_factor**2 / (2 * self.fluid.density * bore_area(diameter) ** 2)

    def minor_resistance(self, diameter: Amount) -> Amount:
        """The potential lost per mass flow squared, for a loss coefficient of one."""
        rounded = self.gravity / _EPANET_MINOR_GRAVITY if self.friction_law == "epanet" else 1.0
        return rounded * self.velocity_head(diameter)


def bore_area(diameter: Amount) -> Amount:
    """The area of a circle."""
    return math.pi / 4 * diameter * diameter

"""What flows in the pipes."""

import math

from numpy.polynomial.polynomial import polyval

from netsurge.component import Component, parameter
from netsurge.errors import InputError


class Liquid(Component):
    """A liquid of constant properties."""

    density: float = parameter(unit="kg/m³", gt=0, doc="Mass per volume.")
    viscosity: float = parameter(unit="Pa s", gt=0, doc="Dynamic viscosity.")
    bulk_modulus: float = parameter(unit="Pa", gt=0, doc="Isentropic bulk modulus.")
    vapour_pressure: float = parameter(unit="Pa", ge=0, doc="Absolute pressure at which it boils.")


# Our fits, in powers of (°C / 100), to the IAPWS formulations at 101.325 kPa as CoolProp evaluates
# them. The worst errors from 0 to 100 °C are 4e-6, 7e-6, 1.5e-4 and 3e-6.
_DENSITY = (999.84662, 6.5479676, -87.426246, 81.57343, -72.331059, 39.957323, -9.821113)
_SOUND_SPEED = (1402.3914, 503.81406, -583.83243, 355.41666, -200.88335, 85.161799, -18.916349)
_LOG_VISCOSITY = (-6.3247006, -3.4754865, 3.502869, -3.9543126, 3.5717447, -1.9718778, 0.47676934)
_LOG_VAPOUR = (6.4154442, 7.2669864, -2.9947437, 1.1481356, -0.41232689, 0.12503599, -0.021527966)


def water(*, temperature: float = 293.15) -> Liquid:
    """Fresh water at a `temperature` in kelvin, from freezing to boiling.

    >>> round(water(temperature=293.15).density, 1)
    998.2
    """
    if not 273.15 <= temperature <= 373.15:
        raise InputError(
            f"temperature is {temperature:g} K, and water is known here from 273.15 to 373.15 K. "
            "If that is in °C, add 273.15; otherwise describe the fluid with Liquid."
        )
    x = (temperature - 273.15) / 100
    density = float(polyval(x, _DENSITY))
    return Liquid(
        density=density,
        viscosity=math.exp(polyval(x, _LOG_VISCOSITY)),
        bulk_modulus=density * float(polyval(x, _SOUND_SPEED)) ** 2,
        vapour_pressure=math.exp(polyval(x, _LOG_VAPOUR)),
    )

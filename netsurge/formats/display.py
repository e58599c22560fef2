"""The units in which results are written and shown."""

import re
from typing import Any, NamedTuple

from netsurge.errors import InputError
from netsurge.physics.conditions import FOOT
from netsurge.physics.fluids import STANDARD_GRAVITY

_POUND, _INCH = 0.45359237, 0.0254
_POUND_FORCE, _GALLON = _POUND * STANDARD_GRAVITY, 231 * _INCH**3


class Unit(NamedTuple):
    """A label, and how many of it make the SI unit."""

    label: str
    scale: float = 1.0

    def header(self, name: object) -> str:
        """``name [label]``, in plain letters."""
        return f"{name} [{self.label.replace('³', '3')}]" if self.label else str(name)


class _Kind(NamedTuple):
    pattern: str
    si: str
    readable: Unit | None = None
    us: Unit | None = None


_KINDS = (
    _Kind("air_margin|share|running|opening|evenness|mach_number|(^|_)speed$", ""),
    _Kind("per_metre", "m³/s/m", Unit("m³/min/m", 60), Unit("cfm/ft", 60 / FOOT**2)),
    _Kind("mass_(flow|outflow|demand)|discharge$", "kg/s", None, Unit("lb/s", 1 / _POUND)),
    _Kind("(free_air|normal)_flow", "m³/s", Unit("m³/min", 60), Unit("cfm", 60 / FOOT**3)),
    _Kind("diameter", "m", Unit("mm", 1e3), Unit("in", 1 / _INCH)),
    _Kind(
        "pressure|allowed|excess|surge",
        "Pa",
        Unit("kPa", 1e-3),
        Unit("psi", _INCH**2 / _POUND_FORCE),
    ),
    _Kind("volume|spilled", "m³", None, Unit("ft³", FOOT**-3)),
    _Kind("flow$|flow_(start|end)|demand", "m³/s", Unit("L/s", 1e3), Unit("gpm", 60 / _GALLON)),
    _Kind("velocity", "m/s", None, Unit("ft/s", 1 / FOOT)),
    _Kind("time", "s"),
    _Kind("temperature", "K", None, Unit("°R", 1.8)),
    _Kind(
        "head|level|elevation|distance|length|depth|height|thickness|spacing|^[xy]$",
        "m",
        None,
        Unit("ft", 1 / FOOT),
    ),
    _Kind("line_pack|mass$", "kg", None, Unit("lb", 1 / _POUND)),
    _Kind("power", "W", Unit("kW", 1e-3), Unit("hp", 1 / (550 * FOOT * _POUND_FORCE))),
    _Kind("force", "N", Unit("kN", 1e-3), Unit("lbf", 1 / _POUND_FORCE)),
)
"""The first pattern that a quantity's name holds gives its unit."""


class Units:
    """``SI`` or ``US``. For `reading` rather than for files, SI has kPa, L/s and the like."""

    def __init__(self, system: Any, *, reading: bool = False) -> None:
        if str(system).upper() not in ("SI", "US"):
            raise InputError(f'units is {system!r}, and must be "SI" or "US".')
        self.is_us, self._reading = system.upper() == "US", reading

    def __call__(self, quantity: str) -> Unit:
        """The unit of a result's column."""
        kind = next((k for k in _KINDS if re.search(k.pattern, quantity)), _Kind("", ""))
        chosen = kind.us if self.is_us else kind.readable if self._reading else None
        return chosen or Unit(kind.si)

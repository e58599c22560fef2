"""The air valve: it lets air in below atmospheric pressure, and out again above it."""

from typing import Any, ClassVar

from netsurge.compiled import helper, kernel, larger
from netsurge.core import ranges
from netsurge.core.component import parameter
from netsurge.devices.base import Clock, NodeDevice, NodeState, Site
from netsurge.errors import InputError
from netsurge.physics.conditions import bore_area
from netsurge.physics.fluids import AIR_HEAT_RATIO, AIR_MOLAR_MASS, GAS_CONSTANT
from netsurge.physics.gas_orifice import mass_flux

_LEAST_PRESSURE = 100.0
"""Pa, absolute. A trial may lie below it, and the air's volume then follows its tangent there."""
_ROUNDING_STEPS = 100
"""The steps over which the liquid is given the room that rounding has kept from it."""


class AirValveState(NodeState):
    datum: float
    atmospheric: float
    energy: float
    """R T: the air's absolute pressure over its density."""
    density: float
    inflow_area: float
    outflow_area: float
    earlier_mass: float
    earlier_volume: float
    air_mass: float
    air_volume: float
    air_mass_flow: float
    most_air: float
    rounded_off: float
    """The volume that `air_valve_commit` has taken from the air, and the liquid has yet to fill."""
    filling: float
    """How much of that it fills in a step."""


@helper
def _air_inflow(valve: AirValveState, gauge: float) -> float:
    """By the nozzle law. A chord within 0.01 Pa of atmospheric keeps its slope finite."""
    size, outside = larger(abs(gauge), 1e-2), valve.atmospheric
    if gauge < 0.0:
        flux = valve.inflow_area * mass_flux(outside, outside - size, valve.energy, AIR_HEAT_RATIO)
    else:
        flux = valve.outflow_area * mass_flux(outside + size, outside, valve.energy, AIR_HEAT_RATIO)
    return -flux * gauge / size


@kernel
def air_valve_law(valve: AirValveState, potential: float) -> tuple[float, float]:
    """The air in the pipe is isothermal, ``p V = m R T``, and liquid takes the room that it leaves.

    So the liquid that leaves the node in a step is ρ × the fall in V. Its slope is ρ × the
    `compliance` −dV/dp, which has one part from compression and one from the air that is vented.
    """
    gauge, step = potential - valve.datum, valve.time_step
    if step == 0.0:
        return 0.0, 0.0
    mass = compliance = volume = 0.0
    if gauge < 0.0 or valve.earlier_mass > 0.0:
        inflow = _air_inflow(valve, gauge)
        mass = larger(valve.earlier_mass + step * inflow, 0.0)
        if mass > 0.0:
            pressure = larger(valve.atmospheric + gauge, _LEAST_PRESSURE)
            small_rise = 1e-6 * larger(abs(gauge), 1e-2)
            vented_per_pascal = (
                step * (inflow - _air_inflow(valve, gauge + small_rise)) / small_rise
            )
            volume = mass * valve.energy / pressure
            compliance = (volume + vented_per_pascal * valve.energy) / pressure
            if pressure == _LEAST_PRESSURE:
                volume += compliance * (pressure - valve.atmospheric - gauge)
    valve.air_mass, valve.air_volume = mass, volume
    valve.air_mass_flow = (mass - valve.earlier_mass) / step
    filled = valve.earlier_volume - volume + valve.filling
    return valve.density * filled / step, valve.density * compliance / step


@kernel
def air_valve_commit(valve: AirValveState, clock: Clock) -> None:
    """Round the last of the air to a whole number of steps, so that the slam is one clean front.

    Air that ran out within a step would give that step a pressure half way up the front. Such a
    value does not reflect as the front does, and comes back as a spike one step long. The volume
    that is rounded off is made good over the next steps, so mass is conserved.
    """
    valve.rounded_off -= valve.filling
    if abs(valve.rounded_off) < 0.5 * abs(valve.filling):
        valve.rounded_off = valve.filling = 0.0
    kept, vented = 1.0, -valve.air_mass_flow * valve.time_step
    if 0.0 < valve.air_mass < 1.5 * vented:
        kept = 0.0 if valve.air_mass < 0.5 * vented else vented / valve.air_mass
        valve.rounded_off += (1.0 - kept) * valve.air_volume
        valve.filling = valve.rounded_off / _ROUNDING_STEPS
    valve.earlier_mass, valve.earlier_volume = kept * valve.air_mass, kept * valve.air_volume
    valve.most_air = larger(valve.air_volume, valve.most_air)


class AirValve(NodeDevice):
    """An air valve. The air that it admits stays at its node until it is let out."""

    law = air_valve_law
    commit = air_valve_commit
    quantities: ClassVar = {"air_volume": "m³", "air_mass": "kg", "air_mass_flow": "kg/s"}

    inflow_diameter: float = parameter(
        unit="m", gt=0, usual=ranges.ORIFICE, doc="The diameter of the orifice that lets air in."
    )
    outflow_diameter: float = parameter(
        unit="m",
        ge=0,
        usual=ranges.ORIFICE,
        doc="The diameter of the orifice that lets air out; 0 for a vacuum breaker.",
    )
    discharge_coefficient: float = parameter(
        0.6, gt=0, le=1, doc="The discharge coefficient of both orifices."
    )
    temperature: float = parameter(
        293.15,
        unit="K",
        ge=200,
        usual=ranges.KELVIN,
        doc="The temperature of the air, both outside and in the pipe.",
    )

    def state(self, site: Site) -> AirValveState:
        return AirValveState(
            datum=site.datum,
            atmospheric=site.conditions.atmospheric_pressure,
            energy=GAS_CONSTANT / AIR_MOLAR_MASS * self.temperature,
            density=site.conditions.density,
            inflow_area=self.discharge_coefficient * bore_area(self.inflow_diameter),
            outflow_area=self.discharge_coefficient * bore_area(self.outflow_diameter),
        )

    def check(self, site: Site, potential: float) -> None:
        if potential - site.datum < -1e-3:
            raise InputError(
                f"the steady pressure is {(potential - site.datum) / 1e3:.4g} kPa, so the "
                "AirValve would "
                "let air in without end. The pipe would not run full there."
            )

    def capacity(self, state: Any) -> float:
        """Air that has a way out is gone before it can swing."""
        trapped = 0.0 if self.outflow_diameter else state.air_volume
        return state.density * trapped / state.atmospheric

    def air_in_pipe(self, state: Any) -> tuple[float, float]:
        return state.air_volume, state.most_air

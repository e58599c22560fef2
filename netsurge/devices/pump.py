"""The pump: it follows its speed, and a check valve stops reverse flow."""

import math
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from netsurge.compiled import Floats, helper, kernel, larger, smaller
from netsurge.component import Pairs, parameter
from netsurge.devices.base import DeviceState, Duty, LinkDevice, Passage, Site
from netsurge.physics.conditions import FOOT, Conditions
from netsurge.physics.pump_curve import fit_curve
from netsurge.physics.tables import interpolate

STALLING_HEAD = 1e4
"""A constant-power pump that would need more metres than this has nowhere to deliver."""
_EPANET_LIFT_PER_WATT = 8.814 * FOOT**4 / 745.7  # its head is 8.814 hp / Q in feet


class PumpState(DeviceState):
    """The curve is held at full speed, as a rise in potential against mass flow."""

    speed: float
    isolated: bool
    power: float
    """Rise × flow for a constant-power pump, otherwise zero."""
    shutoff: float
    runout: float
    """The flow at which the rise is zero."""
    exponent: float
    flows: Floats
    rises: Floats
    overrun: float
    """Beyond this flow, which is not less than `runout`, the curve gives way to a square loss."""


@helper
def rated_rise(pump: PumpState, flow: float) -> tuple[float, float]:
    """The rise at full speed, and its slope. A table is level before its first point."""
    if pump.power > 0.0:
        knee = larger(flow, pump.power / pump.shutoff)
        slope = -pump.power / knee**2
        return pump.power / knee + slope * (flow - knee), slope
    if len(pump.flows) > 0:
        if flow < pump.flows[0]:
            return pump.shutoff, 0.0
        return interpolate(pump.flows, pump.rises, flow)
    near = larger(flow, 1e-9 * pump.runout)
    slope = -pump.shutoff * (near / pump.runout) ** pump.exponent / near
    return pump.shutoff + slope * flow, pump.exponent * slope if flow == near else slope


@kernel
def pump_law(pump: PumpState, passage: Passage) -> None:
    """``end − start = s² H(Q / s)`` at speed s, by the affinity laws."""
    passage.least = 0.0
    if pump.isolated:
        passage.most = 0.0
        return
    speed, flow = larger(pump.speed, 1e-12), passage.flow
    on_curve = smaller(flow / speed, pump.overrun)
    rise, slope = rated_rise(pump, on_curve)
    rise, slope = speed * speed * rise, speed * slope
    if on_curve == pump.overrun:
        resistance = pump.shutoff / pump.runout**2
        rise -= resistance * (flow**2 - (speed * on_curve) ** 2)
        slope = -2.0 * resistance * flow
    passage.residual = passage.start + rise - passage.end
    passage.by_flow = slope
    # From the level top of a curve, Newton's step would overshoot without limit.
    passage.most = smaller(passage.most, larger(2.0 * flow, pump.runout))


def _fit(pump: PumpState, points: Floats) -> None:
    """Set the curve from rows of (mass flow, rise)."""
    law = fit_curve([(flow, rise) for flow, rise in points])
    if law is not None:
        pump.shutoff, pump.runout, pump.exponent = law
        return
    pump.flows, pump.rises = points.T
    (flow, rise), (last_flow, last_rise) = points[-2:]
    pump.shutoff = points[0, 1]
    pump.runout = max(last_flow, flow + rise * (last_flow - flow) / (rise - last_rise))


def rate_at(pump: PumpState, flow: float) -> None:
    """Replace constant power by the one-point curve through its duty at a full-speed `flow`."""
    _fit(pump, np.array([[flow, pump.power / flow]]))
    pump.power, pump.overrun = 0.0, pump.runout


class Pump(LinkDevice):
    """A pump that lifts from its start node to its end node."""

    law = pump_law
    quantities = ("speed",)

    curve: Pairs | None = parameter(
        None,
        unit="m³/s, m",
        doc="(flow, head) at full speed: one duty point, three points from zero flow, or a table.",
    )
    power: float | None = parameter(
        None, unit="W", gt=0, doc="Constant power given to the liquid, if there is no curve."
    )
    speed: float = parameter(1.0, ge=0, doc="Share of full speed.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("curve", "power")
        if self.curve is not None:
            fit_curve(self.curve)
        return self

    @property
    def shut(self) -> bool:
        return self.closed or self.speed == 0

    def _rise_times_flow(self, conditions: Conditions) -> float:
        power = (self.power or 0.0) * conditions.fluid.density / conditions.flow_factor
        if conditions.friction_law == "epanet":
            return power * _EPANET_LIFT_PER_WATT * conditions.weight
        return power

    def state(self, start: Site, end: Site) -> PumpState:
        conditions = start.conditions
        pump = PumpState(speed=0.0 if self.shut else self.speed, isolated=self.shut)
        pump.overrun = math.inf
        if self.curve is None:
            pump.power = self._rise_times_flow(conditions)
            pump.shutoff, pump.runout = STALLING_HEAD * conditions.weight, math.inf
        else:
            _fit(pump, np.array(self.curve) * (conditions.fluid.density, conditions.weight))
        return pump

    def first_flow(self, conditions: Conditions) -> float:
        if self.curve is None:
            return self._rise_times_flow(conditions) / (100 * conditions.weight)
        return self.speed * conditions.fluid.density * self.curve[len(self.curve) // 2][0]

    def status(self, state: Any, duty: Duty) -> str:
        beaten = duty.flow == 0 and duty.end - duty.start > state.speed**2 * state.shutoff + 1e-2
        return "closed" if state.isolated or beaten else "open"

    def release(self, state: Any, duty: Duty) -> str | None:
        if self.curve is not None:
            state.overrun = max(state.runout, duty.flow / state.speed if duty.flow else 0.0)
        elif duty.flow > 0:
            rate_at(state, duty.flow / state.speed)
            return "Constant-power pumps follow EPANET's one-point curve through their duty point"
        else:
            state.isolated, state.speed = True, 0.0
        return None

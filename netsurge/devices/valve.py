"""The in-line valve: plain, or any of EPANET's seven types."""

import math
from typing import Any, Self

from pydantic import model_validator

from netsurge.compiled import Floats, helper, kernel, larger, smaller
from netsurge.component import Pairs, parameter
from netsurge.devices.base import Duty, LinkDevice, Passage, Site
from netsurge.devices.trim import SHUT, Trim, TrimState, present_loss, throttle
from netsurge.physics.tables import interpolate, rises

_TRICKLE = 1e-6
"""kg/s: too little flow to tell a valve's opening from."""
_THROTTLING = 1e-2
"""A regulating valve counts as active once it takes this many Pa more than it would fully open."""


class ValveState(TrimState):
    unit_resistance: float
    """Potential lost per mass flow squared, at a loss coefficient of one."""
    least_flow: float
    most_flow: float
    highest_end: float
    lowest_start: float
    least_drop: float
    fixed_drop: float
    curve_flows: Floats
    curve_drops: Floats


@helper
def _add_curve(valve: ValveState, passage: Passage) -> None:
    """Add a tabulated loss, which opposes the flow and may jump where that changes direction."""
    forward = passage.flow > 0.0 if passage.flow != 0.0 else passage.residual >= 0.0
    drop, slope = interpolate(valve.curve_flows, valve.curve_drops, abs(passage.flow))
    if drop > 0.0:
        passage.residual -= drop if forward else -drop
        passage.by_flow -= larger(slope, 0.0)
    if forward:
        passage.least = larger(passage.least, 0.0)
    else:
        passage.most = smaller(passage.most, 0.0)


@helper
def _regulate(valve: ValveState, passage: Passage) -> None:
    """Let a pressure setting take over where it allows less flow than the open valve would."""
    if valve.highest_end - passage.end < passage.residual:
        passage.residual = valve.highest_end - passage.end
        passage.by_start = passage.by_flow = 0.0
    elif passage.start - valve.lowest_start < passage.residual:
        passage.residual = passage.start - valve.lowest_start
        passage.by_end = passage.by_flow = 0.0


@kernel
def valve_law(valve: ValveState, passage: Passage) -> None:
    """``start − end = K ρ v |v| / 2``, within the valve's settings."""
    resistance = present_loss(valve) * valve.unit_resistance
    if resistance == math.inf:
        passage.least = passage.most = 0.0
        return
    passage.least = larger(passage.least, valve.least_flow)
    passage.most = smaller(passage.most, valve.most_flow)
    drop = passage.start - passage.end - valve.fixed_drop
    per_flow = resistance * abs(passage.flow)
    passage.residual = drop - per_flow * passage.flow
    if len(valve.curve_flows) > 0:
        passage.by_flow = -2.0 * per_flow
        _add_curve(valve, passage)
    elif per_flow * abs(passage.flow) < valve.least_drop:
        passage.residual, passage.by_flow = drop - valve.least_drop, 0.0
    else:
        # The chord to the flow that this drop would drive. It is the tangent at the solution, and
        # unlike the tangent it stays sensible when the valve has just shut or just opened.
        passage.by_flow = -per_flow - math.sqrt(resistance * abs(drop))
        _regulate(valve, passage)


class Valve(Trim, LinkDevice):
    """A valve between two nodes."""

    law = valve_law
    quantities = ("opening",)

    diameter: float = parameter(unit="m", gt=0, doc="Its bore.")
    check_valve: bool = parameter(False, doc="Whether it passes flow only from start to end.")
    downstream_pressure: float | None = parameter(
        None, unit="Pa", doc="Reduce the pressure at its end node to this (PRV)."
    )
    upstream_pressure: float | None = parameter(
        None, unit="Pa", doc="Sustain this pressure at its start node (PSV)."
    )
    flow_limit: float | None = parameter(None, unit="m³/s", ge=0, doc="Pass at most this (FCV).")
    pressure_drop: float | None = parameter(
        None, unit="Pa", ge=0, doc="Take at least this drop from start to end (PBV)."
    )
    loss_curve: Pairs | None = parameter(
        None, unit="m³/s, m", doc="A table of (flow, head loss), added to its other loss (GPV)."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        settings = ("downstream_pressure", "upstream_pressure", "flow_limit", "pressure_drop")
        self.one_of(*settings, "loss_curve", required=False)
        curve = self.loss_curve
        if curve is not None and not (len(curve) > 1 and rises([flow for flow, _ in curve])):
            raise ValueError(
                "loss_curve needs two or more (flow, head loss) points, by rising flow."
            )
        by_capacity = self.capacity_curve is not None or self.characteristic == "linear"
        if by_capacity and self.loss_coefficient == 0:
            raise ValueError(
                "a linear characteristic or a capacity_curve scales the open loss, so "
                "loss_coefficient must be greater than 0."
            )
        return self

    @property
    def shut(self) -> bool:
        return self.closed or self.opening <= SHUT

    @property
    def regulates(self) -> bool:
        """Whether it sets its own opening, to hold a pressure or a flow."""
        settings = (self.downstream_pressure, self.upstream_pressure, self.flow_limit)
        return settings != (None, None, None)

    def state(self, start: Site, end: Site) -> ValveState:
        conditions = start.conditions
        density = conditions.fluid.density
        reduces, sustains = self.downstream_pressure, self.upstream_pressure
        one_way = self.check_valve or reduces is not None or sustains is not None
        valve = ValveState(
            unit_resistance=conditions.minor_resistance(self.diameter),
            least_flow=0.0 if one_way else -math.inf,
            most_flow=math.inf if self.flow_limit is None else density * self.flow_limit,
            highest_end=math.inf if reduces is None else end.datum + reduces,
            lowest_start=-math.inf if sustains is None else start.datum + sustains,
            least_drop=self.pressure_drop or 0.0,
        )
        if self.loss_curve is not None:
            valve.curve_flows = [density * flow for flow, _ in self.loss_curve]  # type: ignore[assignment]
            valve.curve_drops = [conditions.weight * head for _, head in self.loss_curve]  # type: ignore[assignment]
        self.fit(valve, self.loss_coefficient, 0.0 if self.closed else self.opening)
        return valve

    def status(self, state: Any, duty: Duty) -> str:
        drop = duty.start - duty.end
        barred = drop < -_THROTTLING if not self.regulates else abs(drop) > _THROTTLING
        if self.shut or (duty.flow == 0 and barred):
            return "closed"
        extra = drop - present_loss(state) * state.unit_resistance * duty.flow * abs(duty.flow)
        return (
            "active" if (self.regulates or self.pressure_drop) and extra > _THROTTLING else "open"
        )

    def release(self, state: Any, duty: Duty) -> str | None:
        if not (self.regulates or self.pressure_drop):
            return None
        status, drop = self.status(state, duty), duty.start - duty.end
        unit_drop = state.unit_resistance * duty.flow * abs(duty.flow)
        state.highest_end, state.lowest_start, state.most_flow = math.inf, -math.inf, math.inf
        state.least_drop = 0.0
        if self.pressure_drop and status == "active" and duty.flow < _TRICKLE:
            state.fixed_drop = drop - present_loss(state) * unit_drop
            return "Pressure-breaker valves with no forward flow keep their drop"
        if status != "open":
            throttle(state, drop / unit_drop if unit_drop else math.inf)
        return None if self.shut else "Control valves hold their steady opening"

"""Ties each event to what it acts on, adding any valve, hole or table that it needs."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netsurge.devices.nozzle import Nozzle
from netsurge.devices.pump import rate_at
from netsurge.errors import InputError
from netsurge.hydraulics.balance import solve_balance
from netsurge.model import events as ev
from netsurge.model.targets import Target, targets_of
from netsurge.physics.conditions import bore_area
from netsurge.schemes.wounds import Wound, WoundState
from netsurge.transient.moment import Fitted, Moment


@dataclass
class Control:
    """An event, and what it acts on."""

    event: ev.Event
    target: Target
    state: Any = None
    """The state of the device that it moves, if any."""
    rundown_time: float = 0.0
    """Of a pump that it trips."""


def greatest(event: ev.Event) -> float:
    """The most that an event takes its setting to from zero."""
    times = [event.start + time for time, _ in event.schedule or ()]
    return float(event.course(0.0, np.array([*times, event.finish])).max())


def _hole(moment: Moment, burst: ev.Burst, node: int) -> Any:
    layout, diameter = moment.layout, burst.diameter
    if diameter is None and burst.area is None:
        beside = np.flatnonzero((layout.start == node) | (layout.end == node)).tolist()
        bore = max((getattr(layout.links[link], "diameter", 0.0) for link in beside), default=0.0)
        if not bore:
            raise InputError(f"{burst.label}: no pipe meets there, so give the hole's diameter.")
        diameter = bore / 2
        moment.assumptions.append(
            f"The burst at {burst.node} is a hole of {500 * bore:.0f} mm, half the widest "
            "bore there."
        )
    size = {"diameter": diameter, "area": burst.area}
    nozzle = layout.adapted(
        Nozzle(name="burst", discharge_coefficient=burst.discharge_coefficient, **size)
    )
    state = nozzle.state(layout.site(node))
    state.opening = 0.0
    moment.fitted.append(Fitted(node, nozzle, state))
    return state


def _rate_idle_pump(moment: Moment, event: ev.Event, link: int, state: Any) -> None:
    """A constant-power pump that is off has no duty point: find the one that it would run at."""
    speed = greatest(event)
    flow = solve_balance(moment.layout, started=(link, speed)).flow[link] / speed
    if flow <= 0:
        raise InputError(
            "it has a power but no curve, and nowhere to deliver, so its shut-off head is "
            "unknown. Give it a curve."
        )
    rate_at(state, flow)
    moment.layout.links[link].tabulate(state, flow)
    moment.assumptions.append(
        f"Constant-power pump {event.element} follows EPANET's one-point curve through the duty "
        "point that it would have if running."
    )


def time_rundown(moment: Moment, control: Control) -> None:
    """Set the time scale of a trip that coasts, once its pump has a curve."""
    event, state, link = control.event, control.state, control.target.number
    if not (isinstance(event, ev.TripPump) and event.coasts) or state.power:
        return
    pump, density = moment.layout.links[link], moment.layout.conditions.density
    pump.tabulate(state, moment.balance.flow[link] / (pump.speed or 1.0))
    control.rundown_time, assumed = pump.rundown(state, density, event.inertia, event.rpm)
    if assumed and not state.isolated:
        moment.assumptions.append(f"Pump {event.pump} runs down with {assumed}.")


def _pump_control(moment: Moment, event: ev.Event, target: Target) -> Control:
    control = Control(event, target, moment.link_states[target.number])
    if control.state.power and isinstance(event, ev.SetSpeed) and greatest(event) > 0:
        _rate_idle_pump(moment, event, target.number, control.state)
    time_rundown(moment, control)
    return control


def _wound(moment: Moment, event: ev.Rupture | ev.BlockHoles, link: int) -> WoundState:
    pipe, state = moment.layout.links[link], WoundState()
    if isinstance(event, ev.BlockHoles):
        start, end = event.between or (0.0, pipe.length)
        moment.wounds.append(Wound(link, start, end, 0.0, state))
        return state
    where = event.distance_along(pipe.length)
    area = bore_area(event.diameter) if event.diameter else 2 * bore_area(pipe.diameter)
    moment.wounds.append(Wound(link, where, where, event.discharge_coefficient * area, state))
    if event.diameter is None:
        moment.assumptions.append(
            f"{event.hose} parts {where:,.4g} m from its start, leaving both bores open."
        )
    return state


def prepare(moment: Moment, event: ev.Event) -> list[Control]:
    """Find what `event` acts on, and change `moment` so that it is ready for it."""
    return [_control(moment, event, target) for target in targets_of(moment.layout, event)]


def _control(moment: Moment, event: ev.Event, target: Target) -> Control:
    if isinstance(event, ev.Rupture | ev.BlockHoles):
        return Control(event, target, _wound(moment, event, target.number))
    if isinstance(event, ev.StartCompressor) and "duration" not in event.model_fields_set:
        compressor: Any = moment.layout.node_devices[target.number][1]
        ramp = 0.0 if event.schedule else compressor.start_time
        event = event.model_copy(update={"duration": ramp})
    if isinstance(event, ev.Burst):
        return Control(event, target, _hole(moment, event, target.number))
    if isinstance(event, ev.SetSpeed | ev.TripPump):
        try:
            return _pump_control(moment, event, target)
        except InputError as error:
            raise InputError(*error.within(moment.layout.link_place(target.number))) from None
    if target.kind == "gate":
        return Control(event, target, moment.gate(target.number, target.side))
    if target.kind == "device":
        return Control(event, target, moment.fitted[target.number].state)
    return Control(
        event, target, moment.link_states[target.number] if target.kind == "link" else None
    )

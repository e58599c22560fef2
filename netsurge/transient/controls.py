"""Ties each event to the number that it changes, and works out that number step by step."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from netsurge.compiled import Floats
from netsurge.devices.nozzle import Nozzle
from netsurge.devices.pump import rate_at
from netsurge.devices.trim import fit_characteristic, present_loss, throttle
from netsurge.errors import InputError
from netsurge.hydraulics.balance import solve_balance
from netsurge.model import events as ev
from netsurge.model.targets import Target, target_of
from netsurge.transient.machine import Machine
from netsurge.transient.moment import Fitted, Moment


@dataclass
class Control:
    """An event, and what it acts on."""

    event: ev.Event
    target: Target
    state: Any = None
    """The state of the device that it moves, if any."""


def _greatest(event: ev.Event) -> float:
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
    nozzle = Nozzle(
        name="burst",
        discharge_coefficient=burst.discharge_coefficient,
        diameter=diameter,
        area=burst.area,
    )
    state = nozzle.state(layout.site(node))
    state.opening = 0.0
    moment.fitted.append(Fitted(node, nozzle, state))
    return state


def _rate_idle_pump(moment: Moment, event: ev.SetSpeed, link: int) -> None:
    """A constant-power pump that is off has no duty point: find the one that it would run at."""
    speed = _greatest(event)
    running = solve_balance(moment.layout, started=(link, speed))
    if running.flow[link] <= 0:
        raise InputError(
            f"{moment.layout.link_place(link)}: it has a power but no curve, and nowhere to "
            "deliver, so its shut-off head is unknown. Give it a curve."
        )
    rate_at(moment.link_states[link], running.flow[link] / speed)  # type: ignore[arg-type]
    moment.assumptions.append(
        f"Constant-power pump {event.pump} follows EPANET's one-point curve through the duty point "
        "that it would have if running."
    )


def prepare(moment: Moment, event: ev.Event) -> Control:
    """Find what `event` acts on, adding to `moment` any valve or hole that it needs."""
    target = target_of(moment.layout, event)
    if isinstance(event, ev.Burst):
        return Control(event, target, _hole(moment, event, target.number))
    if target.kind == "gate":
        return Control(event, target, moment.gate(target.number, target.side))
    if target.kind == "device":
        return Control(event, target, moment.fitted[target.number].state)
    if target.kind == "node":
        return Control(event, target)
    state = moment.link_states[target.number]
    if isinstance(event, ev.SetSpeed) and state.power and _greatest(event) > 0:
        _rate_idle_pump(moment, event, target.number)
    return Control(event, target, state)


@dataclass
class _Running:
    event: ev.Event
    cell: Floats
    scale: float
    """Turns the event's setting into the number in `cell`."""
    initial: float
    last_step: int


class Timetable:
    """The events of a run, begun as the clock reaches them."""

    def __init__(self, machine: Machine, controls: Sequence[Control]) -> None:
        self.machine, self._time_step = machine, machine.grid.time_step
        self._waiting = sorted(controls, key=lambda control: control.event.start)
        self._running: dict[int, _Running] = {}

    def _step_at(self, time: float) -> int:
        """The last step that is not after `time`."""
        return math.floor(min(time / self._time_step * (1 + 1e-12), 1e18))

    def _take_over(self, control: Control) -> tuple[Floats, float]:
        """Free the event's number from whatever else moves it. Return its memory and its scale."""
        event, state, node = control.event, control.state, control.target.number
        junctions, conditions = self.machine.junctions, self.machine.layout.conditions
        if isinstance(event, ev.SetHead):
            return junctions.level[node : node + 1], conditions.weight
        if isinstance(event, ev.SetDemand):
            pressure = max(junctions.potential[node] - junctions.datum[node], 0.0)
            junctions.demand[node] += junctions.orifice[node] * math.sqrt(pressure)
            junctions.orifice[node], self.machine.start.is_set[node] = 0.0, True
            return junctions.demand[node : node + 1], conditions.fluid.density
        if isinstance(event, ev.SetSpeed):
            state.isolated &= _greatest(event) == 0
            return state.view("speed"), 1.0
        if characteristic := getattr(event, "characteristic", None):
            self._running.pop(state.address("opening"), None)
            loss = present_loss(state)
            fit_characteristic(state, characteristic)
            throttle(state, loss)
        return state.view("opening"), 1.0

    def _begin(self, control: Control) -> None:
        event, (cell, scale) = control.event, self._take_over(control)
        initial = float(cell[0]) / scale
        if earlier := self._running.get(cell.ctypes.data):
            initial = float(earlier.event.course(earlier.initial, np.array([event.start]))[0])
        last_step = self._step_at(event.finish) + 1
        self._running[cell.ctypes.data] = _Running(event, cell, scale, initial, last_step)

    def ahead(self, most: int) -> tuple[list[int], Floats]:
        """The addresses that change in the coming steps, and a row of values for each step.

        There are at most `most` rows, and they stop where another event begins.
        """
        step = self.machine.clock.step
        self._running = {key: run for key, run in self._running.items() if run.last_step > step}
        while self._waiting and self._step_at(self._waiting[0].event.start) <= step:
            self._begin(self._waiting.pop(0))
        if self._waiting:
            most = min(most, self._step_at(self._waiting[0].event.start) - step)
        values = np.empty((most, len(self._running)))
        for column, run in enumerate(self._running.values()):
            times = (step + 1 + np.arange(most, dtype=np.float64)) * self._time_step
            values[:, column] = run.scale * run.event.course(run.initial, times)
        return list(self._running), values

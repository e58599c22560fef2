"""Begins events as the clock reaches them, and works out their settings step by step."""

import bisect
import math
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from netsurge.compiled import Floats
from netsurge.devices import rotor
from netsurge.devices.trim import fit_characteristic, present_loss, throttle
from netsurge.model import events as ev
from netsurge.transient.controls import Control, greatest, time_rundown
from netsurge.transient.machine import Machine


@dataclass
class _Running:
    control: Control
    initial: float
    last_step: int


class Timetable:
    """The events of a run that are under way or still to come."""

    def __init__(self, machine: Machine) -> None:
        self.machine, self._time_step = machine, machine.grid.time_step
        self._waiting: list[Control] = []
        self._running: list[_Running] = []
        self.idle_trips: list[Hashable] = []
        """The pumps that were not running when they were tripped."""

    def add(self, control: Control) -> None:
        """Put an event in its place."""
        bisect.insort(self._waiting, control, key=lambda waiting: waiting.event.start)

    def _step_at(self, time: float) -> int:
        """The last step that is not after `time`."""
        return math.floor(min(time / self._time_step * (1 + 1e-12), 1e18))

    def _cell(self, control: Control) -> Floats:
        """The memory of the number that an event sets."""
        if control.state is not None:
            return control.state.view(control.event.moves)
        junctions, node = self.machine.junctions, control.target.number
        by_node = junctions.demand if isinstance(control.event, ev.SetDemand) else junctions.level
        return by_node[node : node + 1]

    def _course(self, run: _Running, times: Floats) -> Floats:
        """That number at these times."""
        event = run.control.event
        unit, zero = event.scale(self.machine.layout.conditions)
        return zero + unit * event.course((run.initial - zero) / unit, times)

    def _take_over(self, control: Control) -> None:
        """Free the event's number from whatever else moves it."""
        event, state, node = control.event, control.state, control.target.number
        if isinstance(event, ev.SetDemand):
            junctions = self.machine.junctions
            pressure = max(junctions.potential[node] - junctions.datum[node], 0.0)
            junctions.demand[node] += junctions.orifice[node] * math.sqrt(pressure)
            junctions.orifice[node], self.machine.start.is_set[node] = 0.0, True
        elif isinstance(event, ev.SetSpeed | ev.TripPump):
            state.isolated &= greatest(event) == 0
            time_rundown(self.machine.start, control)  # It may have been idle until now.
            state.tripped = bool(control.rundown_time)
        elif hasattr(state, "regulating"):
            state.regulating = False
        if characteristic := getattr(event, "characteristic", None):
            loss = present_loss(state)
            fit_characteristic(state, characteristic)
            throttle(state, loss)

    def _begin(self, control: Control) -> None:
        event, state, cell = control.event, control.state, self._cell(control)
        if isinstance(event, ev.TripPump) and state.isolated:
            self.idle_trips.append(event.pump)
            return
        for run in [r for r in self._running if np.shares_memory(self._cell(r.control), cell)]:
            cell[0] = self._course(run, np.array([event.start]))[0]
            self._running = [other for other in self._running if other is not run]
        self._take_over(control)
        if not control.rundown_time:
            self._running.append(_Running(control, cell[0], self._step_at(event.finish) + 1))
        else:
            state.rundown_time = control.rundown_time
            state.torque = rotor.suter(state, state.torques, state.speed, state.mass_flow)[0]
            rotor.coast(state)

    def ahead(self, most: int) -> tuple[list[int], Floats]:
        """The addresses that change in the coming steps, and a row of values for each step.

        There are at most `most` rows, and they stop where another event begins.
        """
        step = self.machine.clock.step
        self._running = [run for run in self._running if run.last_step > step]
        while self._waiting and self._step_at(self._waiting[0].event.start) <= step:
            self._begin(self._waiting.pop(0))
        if self._waiting:
            most = min(most, self._step_at(self._waiting[0].event.start) - step)
        values, addresses = np.empty((most, len(self._running))), []
        for column, run in enumerate(self._running):
            times = (step + 1 + np.arange(most, dtype=np.float64)) * self._time_step
            values[:, column] = self._course(run, times)
            addresses.append(self._cell(run.control).ctypes.data)
        return addresses, values

"""A run under way: a machine, its events and its recorder."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from netsurge.errors import SolverError
from netsurge.model.events import Event, SetDemand
from netsurge.model.run import Settings
from netsurge.results.result import Result
from netsurge.results.summary import vapour_warnings
from netsurge.transient import notes, outcome
from netsurge.transient.controls import Timetable, prepare
from netsurge.transient.grid import Grid
from netsurge.transient.machine import Machine
from netsurge.transient.moment import Moment
from netsurge.transient.recorder import MemorySink, Recorder, write_row
from netsurge.transient.scheduler import march, schedule_of
from netsurge.transient.size import check_size
from netsurge.transient.step import automatic_step

_SLICE = 0.1
"""Seconds of computing between returns to Python, where progress shows and Ctrl-C acts."""
_MOST_STEPS_IN_A_SLICE = 20_000


class Run:
    """Takes over `moment`, and advances it."""

    def __init__(self, moment: Moment, events: Sequence[Event], settings: Settings) -> None:
        self.events, self.settings = tuple(events), settings
        controls = [prepare(moment, event) for event in events]
        if settings.time_step is None:
            time_step, self.step_reason = automatic_step(moment, controls, settings.duration)
        else:
            time_step, self.step_reason = settings.time_step, "as given"
        check_size(moment.layout, settings, time_step)
        self.steps = math.ceil(settings.duration / time_step * (1 - 1e-12))
        scheduled = [c.target.number for c in controls if isinstance(c.event, SetDemand)]
        grid = Grid(moment.balance, time_step, settings.friction)
        self.machine = machine = Machine(moment, grid, settings, scheduled)
        self.timetable = Timetable(machine, controls)
        self.recorder = recorder = Recorder(machine, settings.record)
        self.sink = MemorySink(self.steps // recorder.tape.every + 1, recorder.width)
        self._hooks = [*machine.hooks(), recorder.hook]
        self._schedule = schedule_of(machine.clock, self._hooks)
        recorder.thread(self.sink, 0, 0)
        write_row(recorder.tape, machine.clock)

    def _take(self, most: int) -> int:
        clock, schedule = self.machine.clock, self._schedule
        schedule.settings, values = self.timetable.ahead(most)  # type: ignore[assignment]
        schedule.values = values
        self.recorder.thread(self.sink, clock.step + 1, clock.step + len(values))
        march(schedule, len(values))
        return len(values)

    def advance(self, last_step: int, progress: Callable[[float], None] | None = None) -> None:
        """Step on to `last_step`. On failure, the error's ``result`` holds the run so far."""
        clock, size = self.machine.clock, 1 + 2_000_000 // (self.machine.grid.points.count + 1000)
        while clock.step < last_step:
            sound, began = clock.step, time.perf_counter()
            taken = self._take(min(size, last_step - clock.step))
            pace = taken * _SLICE / max(time.perf_counter() - began, 1e-6)
            size = max(1, int(min(pace, 10 * size, _MOST_STEPS_IN_A_SLICE)))
            try:
                self.machine.check()
            except SolverError as error:
                error.result = self._result(clock.step - 1 if clock.halted else sound, str(error))
                raise
            if progress:
                progress(clock.step / self.steps)

    def _result(self, step: int, failure: str | None = None) -> Result:
        machine, layout, conditions = (
            self.machine,
            self.machine.layout,
            self.machine.layout.conditions,
        )
        table = self.sink.table[: step // self.recorder.tape.every + 1]
        result = Result(
            envelope=outcome.node_envelope(machine),
            grid=outcome.grid_frame(machine),
            time_step=machine.grid.time_step,
            duration=round(step * machine.grid.time_step, 12),
            events=self.events,
            assumptions=tuple(notes.assumptions(machine, self.settings)),
            warnings=(),
            _step_reason=self.step_reason,
            _histories=outcome.histories(self.recorder, table),
            _points=outcome.point_envelope(machine),
            _links=outcome.link_frame(layout),
            _is_source=layout.is_source,
            _probe_elevations=outcome.probe_elevations(layout, self.settings.record.probes),
            _conditions=conditions,
            _moment=None if failure else machine.moment(),
        )
        warnings = [f"The run is incomplete. {failure}"] if failure else []
        warnings += vapour_warnings(result)
        warnings += notes.run_warnings(machine, self.events, self.settings.duration)
        return replace(result, warnings=tuple(warnings))

    def result(self) -> Result:
        """The run so far."""
        result = self._result(self.machine.clock.step)
        if not np.isfinite(result._moment.field.values["potential"]).all():
            raise SolverError("The heads in a pipe grew without limit. Use a shorter time step.")
        return result

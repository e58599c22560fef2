"""The compiled time loop. At each step it calls kernels, and knows nothing else.

A step is a list of phases, and a phase a list of tasks that touch no memory in common. One thread
takes them in order. Several share them out, a phase at a time.
The tasks are the same either way, and so are the results.
"""

import ctypes
import multiprocessing
import os
import sys
import threading

import numpy as np

from netsurge.compiled import Floats, Ints, Rows, Struct, helper, kernel, run, store
from netsurge.compiled.intrinsics import aligned_zeros, call, claim, increment, latest
from netsurge.schemes.base import Clock, Hook

Phase = list[list[Hook]]

_POINTS_A_THREAD, _MOST_THREADS = 20_000, 8
_APART = 8
"""Counts lie so far apart, each on a cache line of its own."""
_SPINS = 2000
"""So many looks for a task come before a thread offers its core to others."""


class Call(Struct):
    function: int
    state: int


class EventSettings(Struct):
    settings: Ints
    """The addresses of what events are changing."""
    values: Floats
    """A row of those settings for each step to come."""
    used: int


class Task(Struct):
    first_call: int
    last_call: int
    after: int
    before: int
    """Its phase is the step's tasks from `after` up to this."""


class StepPlan(Struct):
    clock: Clock
    calls: Rows[Call]
    tasks: Rows[Task]
    seats: int
    counts: Ints
    """That of all the tasks done; and then for each, of the steps in which it has been taken."""
    give_way: int
    """The address of the system's function for that."""


@kernel
def tick(events: EventSettings, clock: Clock) -> None:
    """Begin a step."""
    clock.step += 1
    clock.time = clock.step * clock.time_step
    for address in events.settings:
        store(address, events.values[events.used])
        events.used += 1


@kernel
def march(agenda: StepPlan, steps: int) -> None:
    """Take `steps` steps, unless a kernel halts the clock."""
    clock = agenda.clock
    for _ in range(steps):
        for each in agenda.calls:
            run(each.function, each.state, clock)
            if clock.halted:
                return


@helper
def _work_through(agenda: StepPlan, phase: Task, step: int, seat: int) -> None:
    """A thread takes its own share first, whose memory is still in its cache from the last step.
    Then it helps the others, from the far ends of their shares."""
    clock, counts, size = agenda.clock, agenda.counts, phase.before - phase.after
    first, last = seat * size // agenda.seats, (seat + 1) * size // agenda.seats
    for turn in range(size):
        place = first + turn if turn < last - first else (last - 1 - turn) % size
        number = phase.after + place
        taken = _APART * (1 + number)
        if latest(counts, taken) == step and claim(counts, taken, step):
            task = agenda.tasks[number]
            for each in agenda.calls[task.first_call : task.last_call]:
                if not clock.halted:
                    run(each.function, each.state, clock)
            increment(counts, 0)


@kernel
def march_together(agenda: StepPlan, steps: int, seat: int) -> None:
    """The same, for a thread in each seat. None waits for another that holds no task."""
    width, begun, idle = len(agenda.tasks), -1, 0
    while True:
        done = latest(agenda.counts, 0)
        if done >= steps * width or agenda.clock.halted:
            return
        step, phase, idle = done // width, agenda.tasks[done % width], idle + 1
        if step * width + phase.after > begun:
            _work_through(agenda, phase, step, seat)
            begun, idle = step * width + phase.after, 0
        elif idle > _SPINS:
            call(agenda.give_way)


def calls_of(hooks: list[Hook]) -> Rows[Call]:
    """The addresses of `hooks`. The caller keeps their states alive."""
    functions = [hook.kernel.address for hook in hooks]
    return Rows(Call, len(hooks), function=functions, state=[h.state.address() for h in hooks])


def threads_allowed(asked: int | None) -> int:
    """The most that a run may use. Unless told, a run that is itself one of several workers takes
    one."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    is_worker = multiprocessing.parent_process() or (
        threading.current_thread() is not threading.main_thread()
    )
    setting = os.environ.get("OMP_NUM_THREADS", "")
    usual = 1 if is_worker else int(setting) if setting.isdecimal() else _MOST_THREADS
    return max(1, min(asked or usual, cores))


def thread_count(asked: int | None, points: list[int]) -> int:
    """As many of those as schemes of so many `points` each can keep busy."""
    busy = min(sum(points) // _POINTS_A_THREAD, round(sum(points) / max([1, *points])))
    return max(1, min(threads_allowed(asked), busy))


def _give_way() -> int:
    if sys.platform == "win32":
        function = ctypes.windll.kernel32.SwitchToThread
    else:
        function = ctypes.CDLL(None).sched_yield
    return ctypes.cast(function, ctypes.c_void_p).value or 0


class Schedule:
    """Takes steps that are made of these `phases`. The first is one task, begun by the clock."""

    def __init__(self, clock: Clock, phases: list[Phase], threads: int) -> None:
        self._tick, self._threads = EventSettings(), threads
        opening = [Hook(tick, self._tick), *(hook for task in phases[0] for hook in task)]
        phases = [[task for task in phase if task] for phase in [[opening], *phases[1:]]]
        self.hooks = [hook for phase in phases for task in phase for hook in task]
        sizes = np.array([len(task) for phase in phases for task in phase])
        widths = np.array([len(phase) for phase in phases])
        tasks = Rows(
            Task,
            len(sizes),
            first_call=sizes.cumsum() - sizes,
            last_call=sizes.cumsum(),
            after=np.repeat(widths.cumsum() - widths, widths),
            before=np.repeat(widths.cumsum(), widths),
        )
        self._agenda = StepPlan(clock=clock, calls=calls_of(self.hooks), tasks=tasks)
        if threads > 1:
            self._agenda.counts = aligned_zeros(_APART * (1 + len(tasks)), np.int64)
            self._agenda.seats, self._agenda.give_way = threads, _give_way()

    def take(self, settings: list[int], values: Floats) -> None:
        """A step for each row of `values`, which go to the addresses `settings`."""
        self._tick.settings, self._tick.values = np.array(settings, np.int64), values
        self._tick.used, work = 0, (self._agenda, len(values))
        if self._threads == 1:
            march(*work)
            return
        self._agenda.counts[:] = 0
        others = [
            threading.Thread(target=march_together, args=(*work, seat))
            for seat in range(1, self._threads)
        ]
        try:
            for thread in others:
                thread.start()
            march_together(*work, 0)
        finally:
            for thread in filter(threading.Thread.is_alive, others):
                thread.join()

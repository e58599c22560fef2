"""Watches every node for what a time step may fail to follow: steep fronts, and short peaks.

A collapsing cavity, an air valve's slam, a check valve that closes and a short pipe that rings all
show in the same way, as a large change of potential within one step.
"""

import math

import numpy as np

from netsurge.compiled import Floats, Struct, helper, kernel, larger, unmasked
from netsurge.results.pulses import LONGEST_PULSE, PULSE_DEPTH
from netsurge.schemes.base import Clock

_NEW_PEAK = 1.0
"""Pa by which a peak must pass the last, to be timed anew."""
_MOST_ROWS = 2001


class Sharpness(Struct):
    """By node, but for `recent`."""

    potential: Floats
    initial: Floats
    steepest: Floats
    """The greatest change of potential in one step."""
    peak: Floats
    due: Floats
    """The step at which the peak lies in the middle of `recent`, and is timed."""
    pulse: Floats
    """How long the peak lasted; zero if that was too long to call it a pulse."""
    recent: Floats
    """The potentials of the last `rows` steps. Each step overwrites the oldest row."""
    rows: int


def sharpness_at(potential: Floats, time_step: float) -> Sharpness:
    """A watch over these nodes, from now on."""
    rows = min(2 * math.ceil(LONGEST_PULSE / time_step) + 1, _MOST_ROWS)
    return Sharpness(
        potential=potential,
        initial=potential.copy(),
        peak=potential.copy(),
        recent=np.tile(potential, rows),
        rows=rows,
        **{name: np.zeros(len(potential)) for name in ("steepest", "due", "pulse")},
    )


def take_over(watch: Sharpness, earlier: Sharpness) -> None:
    """Go on from all that an `earlier` watch over the same nodes has seen."""
    for name in ("initial", "steepest", "peak", "due", "pulse", "recent"):
        setattr(watch, name, getattr(earlier, name))


@helper
def _steps_above(watch: Sharpness, node: int, level: float, middle: int, way: int) -> int:
    """For how many steps on one side of the `middle` row a node stayed above a level."""
    for steps in range(watch.rows // 2):
        row = (middle + way * (steps + 1) + watch.rows) % watch.rows
        if watch.recent[row * len(watch.potential) + node] < level:
            return steps
    return watch.rows


@helper
def _time_peak(watch: Sharpness, node: int, clock: Clock) -> None:
    level = watch.peak[node] - PULSE_DEPTH * (watch.peak[node] - watch.initial[node])
    middle = (clock.step - watch.rows // 2) % watch.rows
    steps = 1 + _steps_above(watch, node, level, middle, -1)
    steps += _steps_above(watch, node, level, middle, 1)
    if steps < watch.rows and steps * clock.time_step <= LONGEST_PULSE:
        watch.pulse[node] = steps * clock.time_step


@kernel
def watch_nodes(watch: Sharpness, clock: Clock) -> None:
    count, step, due = len(watch.potential), float(clock.step), 0
    before = watch.recent[(clock.step - 1) % watch.rows * count :]
    now, later = watch.recent[clock.step % watch.rows * count :], step + watch.rows // 2
    for node in range(count):
        change = abs(watch.potential[node] - before[node])
        watch.steepest[node] = unmasked(larger(change, watch.steepest[node]))
    for node in range(count):
        now[node] = watch.potential[node]
    for node in range(count):
        rose = watch.potential[node] > watch.peak[node] + _NEW_PEAK
        watch.peak[node] = unmasked(watch.potential[node] if rose else watch.peak[node])
        watch.due[node] = unmasked(later if rose else watch.due[node])
        due += watch.due[node] == step
    for node in range(count if due else 0):
        if watch.due[node] == step:
            watch.pulse[node] = 0.0
            _time_peak(watch, node, clock)


def pulses(watch: Sharpness, step: int) -> Floats:
    """The length of each node's peak, if it is a pulse. One that has just come is not known."""
    return np.where(watch.due <= step, watch.pulse, 0.0)

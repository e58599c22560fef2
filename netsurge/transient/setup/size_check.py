"""Refuses, before any work, a run that could not fit in memory or could never end."""

import contextlib
import logging
from pathlib import Path

import numpy as np
import psutil

from netsurge.errors import InputError
from netsurge.model.layout import Layout
from netsurge.model.settings import Method
from netsurge.transient.recording.recorder import steps_per_row
from netsurge.transient.setup.grid import travel_times

_BYTES_PER_POINT = 240
"""At the peak, while the grid is filled or read out."""
_BYTES_PER_RING = 64
_MOST_STEPS = 2e9
_LONG_RUN, _UPDATES_A_SECOND = 2e11, 1e9
"""Grid points × steps: from how many a run is announced, and a round figure for its speed."""
_LOG = logging.getLogger("netsurge.run")
_MOST_NUMBERS, _FEWEST_ROWS = 30_000_000, 500


def available_memory() -> float:
    """Bytes that are free on this machine, or allowed to this container if that is less."""
    free = psutil.virtual_memory().available
    for file in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        with contextlib.suppress(OSError, ValueError):
            free = min(free, int(Path(file).read_text()))
    return free


def _width(layout: Layout, method: Method) -> int:
    record = method.record
    nodes = len(layout.nodes if record.nodes is None else record.nodes)
    links = len(layout.links if record.links is None else record.links)
    devices = min(nodes, len(layout.node_devices)) + min(links, len(layout.link_devices))
    return (
        3 * (nodes + links)
        + (links + 2 * devices) * layout.conditions.is_gas
        + 2 * (len(record.probes) + devices)
    )


def rows_that_fit(layout: Layout, method: Method) -> int:
    """The most to keep of a run that finds its own duration."""
    return max(_MOST_NUMBERS // max(_width(layout, method), 1), _FEWEST_ROWS)


def announce_if_long(points: int, steps: int) -> None:
    """Say so at once, and wherever the output goes, if a run will take many minutes."""
    if (work := float(points) * steps) >= _LONG_RUN:
        seconds = work / _UPDATES_A_SECOND
        amount = f"{seconds / 3600:,.1f} hours" if seconds > 5400 else f"{seconds / 60:.0f} minutes"
        _LOG.warning(
            "This run has %s grid points and %s steps, which may take %s or more. Twice the time "
            "step would take a quarter as long.",
            *(f"{points:,}", f"{steps:,}", amount),
        )


def check_steps(time_step: float, duration: float) -> None:
    """Raise an `InputError` if the run could never end."""
    if (steps := duration / time_step) > _MOST_STEPS:
        raise InputError(
            f"A duration of {duration:g} s takes {steps:.3g} steps of {time_step:.3g} s, "
            "more than memory or time allow. Shorten the duration, or lengthen the time step."
        )


def check_size(
    layout: Layout, method: Method, time_step: float, duration: float, *, streams: bool = False
) -> None:
    """Raise an `InputError` that says what to change, if the run is too large."""
    free, steps = available_memory(), duration / time_step
    points = travel_times(layout).sum() / time_step
    grid, width = (
        _BYTES_PER_POINT * (1 if method.friction == "steady" else 2) * points,
        _width(layout, method),
    )
    for link, (model, _) in layout.special.items():
        cells = layout.links[link].length / layout.wave_speed[np.searchsorted(layout.pipes, link)]
        rings = getattr(model, "rings", 0) * (not layout.is_shut[link])
        grid += _BYTES_PER_RING * rings * np.nan_to_num(cells) / time_step
        width += rings * (
            method.record.links is None or layout.link_names[link] in method.record.links
        )
    rows = steps / steps_per_row(method.record, time_step)
    recording = 8 * rows * (width + 2 * bool(width))
    short = f"and {free / 1e9:.3g} GB of memory is free"
    if grid > free:
        raise InputError(
            f"A time step of {time_step:.3g} s needs {points:.3g} grid points and {grid / 1e9:.3g} "
            f"GB, {short}. Use a time step of at least {2 * time_step * grid / free:.1g} s."
        )
    check_steps(time_step, duration)
    if grid + recording > free and not streams:
        interval = 4 * duration / rows * recording / (free - grid)
        raise InputError(
            f"Recording {width:,} series at {rows:,.0f} times needs {recording / 1e9:.3g} GB, "
            f"{short}. "
            f"Shorten the duration, or record less, as in Record(interval={interval:.1g}) or "
            "Record(nodes=[...], links=[]). Envelopes are always kept in full. Or give save_to, "
            "and the histories go to the disk."
        )

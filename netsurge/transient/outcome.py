"""Reads a machine out as frames."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from netsurge.compiled import Floats
from netsurge.model.layout import Layout, kind_of
from netsurge.results.frames import names_index
from netsurge.transient.machine import Machine
from netsurge.transient.recorder import Recorder


def histories(recorder: Recorder, table: Floats) -> dict[tuple[str, str], pd.DataFrame]:
    """A time × element frame for each quantity. They share the memory of `table`."""
    rows = len(table) if recorder.width else 0
    interval = recorder.tape.every * recorder.machine.grid.time_step
    time = pd.Index(np.round(np.arange(rows) * interval, 12), name="time")
    return {
        key: pd.DataFrame(table[:rows, columns], time, names_index(names, key[0]), copy=False)
        for key, (names, columns) in recorder.columns.items()
    }


def node_envelope(machine: Machine) -> pd.DataFrame:
    """A row a node."""
    layout, watch, weight = machine.layout, machine.watch, machine.layout.conditions.weight
    real, datum = slice(len(layout.nodes)), layout.conditions.datum(layout.elevation)
    columns = {
        "elevation": layout.elevation,
        "initial_head": machine.start.potential / weight,
        "min_head": watch.lowest[real] / weight,
        "max_head": watch.highest[real] / weight,
        "min_pressure": watch.lowest[real] - datum,
        "max_pressure": watch.highest[real] - datum,
        "time_of_min": watch.time_of_lowest[real].round(12),
        "time_of_max": watch.time_of_highest[real].round(12),
    }
    return pd.DataFrame(columns, index=names_index(layout.node_names, "node"))


def point_envelope(machine: Machine) -> pd.DataFrame:
    """A row a grid point, pipe after pipe."""
    layout, grid, weight = machine.layout, machine.grid, machine.layout.conditions.weight
    length = layout.column["length"][layout.open_pipes]
    lowest, highest = machine.pipework.extremes(machine.watch.lowest, machine.watch.highest)
    columns = {
        "distance": grid.points.between(np.zeros_like(length), length),
        "elevation": grid.points.between(*(ends[grid.links] for ends in layout.end_elevation)),
        "initial_head": machine.start.field.resampled(grid.points).values["potential"] / weight,
        "min_head": lowest / weight,
        "max_head": highest / weight,
    }
    return pd.DataFrame(columns, copy=False)


def grid_frame(machine: Machine) -> pd.DataFrame:
    """A row an open pipe."""
    layout, grid = machine.layout, machine.grid
    length, speed = layout.column["length"][layout.open_pipes], layout.wave_speed[layout.open_pipes]
    columns = {
        "length": length,
        "wave_speed": speed,
        "travel_time": length / speed,
        "reaches": grid.reaches,
        "fraction": grid.delay,
        "points": grid.points.reaches + 1,
    }
    return pd.DataFrame(columns, index=names_index(layout.name_links(grid.links), "link"))


def link_frame(layout: Layout) -> pd.DataFrame:
    """A row a link: its kind and its nodes."""
    columns = {
        "kind": [kind_of(link) for link in layout.links],
        "start": layout.name_nodes(layout.start),
        "end": layout.name_nodes(layout.end),
    }
    return pd.DataFrame(columns, index=names_index(layout.link_names, "link"))


def probe_elevations(layout: Layout, probes: dict[str, tuple[Hashable, float]]) -> dict[str, float]:
    """The height of the pipe at each probe."""
    elevations = {}
    for name, (pipe, distance) in probes.items():
        link = layout.link_number[pipe]
        start, end = (float(ends[link]) for ends in layout.end_elevation)
        elevations[name] = start + (end - start) * distance / layout.links[link].length
    return elevations

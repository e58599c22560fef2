"""Reads a machine out as a `Result`."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from netsurge.model.layout import Layout, kind_of
from netsurge.results.frames import names_index
from netsurge.results.result import Result
from netsurge.results.summary import vapour_warnings
from netsurge.transient.machine import Machine
from netsurge.transient.moment import Moment

_LIMITS = ("pressure_rating", "least_pressure")


def _nodes(machine: Machine, origin: Moment) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The envelope, and what else the result needs to know of each node."""
    layout, weight = machine.layout, machine.layout.conditions.weight
    found = {
        name: values[: len(layout.nodes)].copy() for name, values in machine.extremes().items()
    }
    datum, index = layout.conditions.datum(layout.elevation), names_index(layout.node_names, "node")
    envelope = {
        "elevation": layout.elevation,
        "initial_head": origin.potential / weight,
        "min_head": found["lowest"] / weight,
        "max_head": found["highest"] / weight,
        "min_pressure": found["lowest"] - datum,
        "max_pressure": found["highest"] - datum,
        "time_of_min": found["time_of_lowest"].round(12),
        "time_of_max": found["time_of_highest"].round(12),
        "max_cavity_volume": found["largest"],
    }
    others = {"is_source": layout.is_source, "parted_at": found["parted_at"].round(12)}
    others |= {name: layout.limits(name)[0] for name in _LIMITS}
    return pd.DataFrame(envelope, index), pd.DataFrame(others, index)


def _points(machine: Machine, origin: Moment) -> pd.DataFrame:
    grid, weight = machine.grid, machine.layout.conditions.weight
    found = machine.pipework.extremes(machine.extremes())
    columns = {
        "distance": grid.points.between(np.zeros_like(grid.length), grid.length),
        "elevation": grid.elevation,
        "initial_head": origin.field.resampled(grid.points).values["potential"] / weight,
        "min_head": found["lowest"] / weight,
        "max_head": found["highest"] / weight,
        "max_cavity_volume": found["largest"],
        "parted_at": found["parted_at"],
    }
    return pd.DataFrame(columns, copy=False)


def _pipes(machine: Machine) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The grid, and what else the result needs to know of each open pipe."""
    layout, grid, density = machine.layout, machine.grid, machine.layout.conditions.fluid.density
    speed, index = (
        layout.wave_speed[layout.open_pipes],
        names_index(layout.name_links(grid.links), "link"),
    )
    columns = {
        "length": grid.length,
        "wave_speed": speed,
        "travel_time": grid.length / speed,
        "reaches": grid.reaches,
        "fraction": grid.delay,
        "points": grid.points.reaches + 1,
    }
    others = {
        "area": grid.area,
        "linear_loss": grid.matched.table["linear"] * density,
        "quadratic_loss": grid.matched.table["quadratic"] * density**2,
        "start_valve": machine.pipework.face[0] >= len(layout.nodes),
        "end_valve": machine.pipework.face[1] >= len(layout.nodes),
    }
    others |= {name: layout.limits(name)[1] for name in _LIMITS}
    return pd.DataFrame(columns, index), pd.DataFrame(others, index)


def _links(layout: Layout) -> pd.DataFrame:
    columns = {
        "kind": [kind_of(link) for link in layout.links],
        "start": layout.name_nodes(layout.start),
        "end": layout.name_nodes(layout.end),
    }
    return pd.DataFrame(columns, index=names_index(layout.link_names, "link"))


def _probe_elevations(
    layout: Layout, probes: dict[str, tuple[Hashable, float]]
) -> dict[str, float]:
    return {
        name: float(np.interp(distance, *layout.course(layout.link_number[pipe])))
        for name, (pipe, distance) in probes.items()
    }


def result_of(machine: Machine, origin: Moment, warnings: list[str], **given: Any) -> Result:
    """The result of a run that began at `origin`. What the machine does not know is `given`."""
    (envelope, nodes), (grid, pipes) = _nodes(machine, origin), _pipes(machine)
    result = Result(
        envelope=envelope,
        grid=grid,
        time_step=machine.grid.time_step,
        warnings=(),
        _nodes=nodes,
        _pipes=pipes,
        _points=_points(machine, origin),
        _links=_links(machine.layout),
        _probe_elevations=_probe_elevations(machine.layout, machine.method.record.probes),
        _conditions=machine.layout.conditions,
        **given,
    )
    boiled = vapour_warnings(
        result, "A source's head is set that low" if machine.grid.cavities else "Cavitation is off"
    )
    return replace(result, warnings=(*boiled, *warnings))

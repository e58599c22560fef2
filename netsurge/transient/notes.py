"""What a run assumed, and what its user should be warned of."""

from collections.abc import Sequence

import numpy as np

from netsurge.errors import counted, listing
from netsurge.hydraulics.steady import pressure_warnings
from netsurge.model.events import Event
from netsurge.model.run import Settings
from netsurge.transient.machine import INFLOW_HEAD, Machine

_TANK_MOVEMENT = 0.1
_FRICTION = {
    "steady": "Friction is steady: each pipe keeps the factor of its initial flow.",
    "quasi-steady": "Friction is quasi-steady: it follows each pipe's law at the present flow.",
}
_DEMANDS = {
    "pressure-dependent": "Demands follow the square root of their pressure, unless an event "
    "sets them.",
    "fixed": "Demands are fixed.",
}


def assumptions(machine: Machine, settings: Settings) -> list[str]:
    """The choices behind the numbers that the user did not make."""
    layout, grid = machine.layout, machine.grid
    defaulted = int(np.isnan(layout.own_wave_speed[layout.open_pipes]).sum())
    closed = layout.name_links(layout.pipes[layout.is_shut[layout.pipes]])
    lumped = layout.name_links(grid.links[grid.lumped > 0])
    unplaced = layout.name_nodes(np.flatnonzero(layout.is_unplaced))
    speed = layout.conditions.default_wave_speed or 0
    notes = [
        defaulted and f"The wave speed is taken as {speed:g} m/s in {counted(defaulted, 'pipe')}.",
        _FRICTION[settings.friction],
        machine.start.demand.any() and _DEMANDS[settings.demands],
        *machine.start.assumptions,
        layout.tanks and "Tanks hold their level.",
        unplaced
        and "Pipes meet a reservoir with no elevation at the lower of its level and their other "
        f"end: {listing(unplaced)}.",
        closed and f"Closed pipes are shut at both ends: {listing(closed)}.",
        lumped
        and f"Nearly blocked pipes have part of their friction at their ends: {listing(lumped)}.",
        *layout.origin.notes,
    ]
    return [note for note in notes if isinstance(note, str)]


def _tank_warnings(machine: Machine) -> list[str]:
    layout = machine.layout
    volumes = machine.watch.most_stored * machine.grid.time_step / layout.conditions.fluid.density
    moved = {
        layout.node_names[node]: volume / max(tank.area, 1e-9)
        for (node, tank), volume in zip(layout.tanks.items(), volumes.tolist(), strict=True)
        if volume > _TANK_MOVEMENT * tank.area
    }
    if not moved:
        return []
    return [
        f"The level of tank {listing(moved)} was held, but would have moved by up to "
        f"{max(moved.values()):.2g} m."
    ]


def _demand_warnings(machine: Machine) -> list[str]:
    failed = machine.shortfall.nodes[machine.shortfall.failed > 0]
    blocked = machine.watch.highest[failed] > machine.junctions.ceiling[failed] - 1.0
    starved, stopped = (listing(machine.layout.name_nodes(failed[m])) for m in (~blocked, blocked))
    notes = [
        starved and f"The fixed demand at {starved} could not be supplied, and fell to what could.",
        stopped
        and f"The fixed inflow at {stopped} had no way out, and was cut back once it had raised "
        f"the head by {INFLOW_HEAD:g} m. Model it as a pump to get its true head.",
    ]
    return [note for note in notes if note]


def run_warnings(machine: Machine, events: Sequence[Event], duration: float) -> list[str]:
    """The reservations on a finished run, but for those on its lowest pressures."""
    balance = machine.start.balance
    late = [e.label for e in events if e.finish > duration or e.start >= duration]
    return [
        *balance.warnings,
        *pressure_warnings(balance),
        *([f"The run ends before {listing(late)} does. Lengthen its duration."] if late else []),
        *_demand_warnings(machine),
        *_tank_warnings(machine),
    ]

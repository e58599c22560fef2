"""Gas cavities at nodes. The junction solve sizes them; this finds the nodes that need it, and
carries their volumes from step to step."""

import math

import numpy as np

from netsurge.compiled import Floats, Rows, Struct, kernel, larger, smaller
from netsurge.hydraulics.junctions import Junctions, Outlet, settle
from netsurge.physics.cavity import PARTED
from netsurge.schemes.base import Clock
from netsurge.transient.pipework import Pipework

_LEAST_GAS = 1e-9
"""m³ Pa, at a node with no pipe: enough to keep its pressure above vapour pressure."""


class Voids(Struct):
    junctions: Junctions
    alarm: Floats
    """The potential below which a node outside any cluster needs its cavity."""
    weighting: float
    room: float
    """The volume that stands for a kg/s of void."""
    volume: Floats
    largest: Floats
    parted_at: Floats
    no_outlets: Rows[Outlet]


@kernel
def boil(voids: Voids, clock: Clock) -> None:
    """Solve again, with its cavity, each node that the closed form left below its alarm."""
    junctions, low = voids.junctions, 0
    for node in range(len(voids.alarm)):
        low += junctions.potential[node] < voids.alarm[node]
    for node in range(len(voids.alarm) if low else 0):
        if junctions.potential[node] < voids.alarm[node]:
            admittance = junctions.admittance[node]
            free = junctions.supply[node] / admittance
            potential, outflow, _ = settle(
                junctions, node, voids.no_outlets, free, free, admittance
            )
            junctions.potential[node], junctions.outflow[node] = potential, outflow


@kernel
def carry(voids: Voids, clock: Clock) -> None:
    junctions, handed_on = voids.junctions, (1.0 - voids.weighting) / voids.weighting
    if not junctions.stirred:
        return
    junctions.stirred, clock.last_cavity = False, clock.step
    for node in range(len(voids.alarm)):
        swell, pressure = junctions.swell[node], junctions.potential[node] - junctions.vapour[node]
        if swell == 0.0 and voids.volume[node] == 0.0:
            continue
        size = larger(junctions.void[node] + swell, 0.0) if pressure < junctions.reach else 0.0
        junctions.void[node] = larger(size + handed_on * swell, 0.0) if size > 0.0 else 0.0
        junctions.swell[node], voids.volume[node] = 0.0, voids.room * size
        junctions.stirred |= size > 0.0
        voids.largest[node] = larger(voids.volume[node], voids.largest[node])
        if pressure < PARTED:
            voids.parted_at[node] = smaller(clock.time, voids.parted_at[node])
        if voids.alarm[node] > -math.inf:
            voids.alarm[node] = math.inf if size > 0.0 else junctions.vapour[node] + junctions.reach


def voids_at(junctions: Junctions, pipework: Pipework, steady: Floats) -> Voids:
    """Give `junctions` the gas of the half reaches beside them, in balance with their
    potentials."""
    grid, count = pipework.grid, len(junctions.potential)
    layout = grid.layout
    junctions.vapour = np.where(np.isnan(junctions.level), pipework.vapour(steady), -np.inf)
    junctions.void, junctions.swell, volume, largest = np.zeros((4, count))
    voids = Voids(
        junctions=junctions, volume=volume, largest=largest, parted_at=np.full(count, np.inf)
    )
    if grid.cavities is None:
        return voids
    voids.weighting = grid.cavities.weighting
    voids.room = voids.weighting * grid.time_step / layout.conditions.density
    gas = np.bincount(pipework.node.ravel(), np.tile(grid.gas / 2, 2), count)
    junctions.gas = np.maximum(gas, _LEAST_GAS) / voids.room
    junctions.reach = grid.cavities.reach(layout.conditions.atmospheric_pressure)
    pressure = np.maximum(junctions.potential - junctions.vapour, 1.0)
    junctions.void[:] = junctions.gas * np.maximum(1 / pressure - 1 / junctions.reach, 0.0)
    volume[:] = voids.room * junctions.void
    return voids


def arm(voids: Voids, clustered: np.ndarray) -> None:
    """Set the alarms and begin the record, once the voids are final."""
    junctions = voids.junctions
    alarm = np.where(voids.volume > 0, np.inf, junctions.vapour + min(junctions.reach, 1e300))
    alarm[clustered] = -np.inf
    voids.alarm = alarm
    voids.largest[:] = voids.volume
    voids.parted_at[junctions.potential - junctions.vapour < PARTED] = 0.0

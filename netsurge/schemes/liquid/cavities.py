"""Column separation inside pipes, by the discrete gas cavity model of Wylie (1984).

Each point holds a trace of isothermal gas, of volume V at the pressure p above vapour pressure. The
flows on its two sides may differ, and the gas fills the room that they leave:

    p V = constant
    ρ dV/dt = ṁ downstream − ṁ upstream

These are equations 7 and 8 of Bergant and others (2018). By C⁺ and C⁻, the flows differ by
2 × lift / B, where `lift` is how far the potential stands above ``free = c_plus + c_minus``, which
the liquid alone would have. A volume is held as a `size` in Pa, ``V = size × 2 Δt / (ρ B)``. With
the `weighting` ψ of a step's end, one step is then a quadratic in p:

    size = carried + ψ × lift,    where carried = (size + (1 − ψ) × lift) of the step before
    size = gas × (1 / p − 1 / gas_range)

`gas_range` is the pressure above which the gas is left out. So the main loop only has to notice the
points that fall below their `alarm`, and this module solves those alone. Cavities at nodes are in
`junctions.node_balance`.

The model differs from the paper's in two more ways. A cavity's continuity spans one step, not the
staggered grid's two. The two interleaved grids then share one cavity, and cannot drift apart.

Also, a front that closes a row of cavities is a shock, and closing each at a stroke would send a
pulse back from every point. So a viscosity that acts only in compression spreads the front over a
few points: the quadratic one of von Neumann and Richtmyer (1950) for slow fronts, and a limit on
shrinkage for fast ones. Both conserve mass.

A front that stayed a few points thick would shed ripples of the same height at any step, and the
highest pressure would creep up as more of them met. So once a reach is shorter than a few bores,
which no one-dimensional model can resolve, a cavity closes no faster than it would with reaches of
that length. The front then spreads over more points, and the ripples die out as the step shrinks.
"""

import math

import numpy as np

from netsurge.compiled import (
    Floats,
    Ints,
    Rows,
    Struct,
    helper,
    kernel,
    larger,
    padded,
    seldom_used,
    smaller,
)
from netsurge.compiled.intrinsics import LANES
from netsurge.physics.cavity import PARTED, gas_pressure
from netsurge.schemes.base import CavityInputs, Clock
from netsurge.schemes.liquid.characteristics import Waves, aligned

_VISCOSITY = 2.0
"""A cavity that shrinks by d in a step bears ``_VISCOSITY × d² / size`` beyond its gas pressure."""
_MOST_SHRINKAGE = 0.3
"""The share of its size that a cavity may lose in one step."""
_LEAST_SIZE = 0.01
"""Pa. A smaller cavity closes freely."""


class Cavity(Struct):
    """Sizes are in Pa: the rise in potential that would open so much room in one step."""

    size: float
    carried: float
    """Its size, and the growth that this step hands on to the next."""
    lift: float
    """How far it has raised the potential."""
    pipe: int


class CavityRecord(Struct):
    """What has happened so far at a point that has held a cavity. The waves' own `lowest` stops
    at the alarm there."""

    seen: bool
    lowest: float
    highest: float
    largest: float
    parted_at: float


class Cavities(Struct):
    waves: Waves
    cavities: Rows[Cavity]
    records: Rows[CavityRecord]
    vapour: Floats
    gas_range: float
    weighting: float
    gas: Floats
    """By pipe: size × pressure."""
    room: Floats
    """By pipe: m³ per size."""
    fineness: Floats
    """By pipe: `CavityInputs.fineness`."""
    volume: Floats
    """By pipe: of all its cavities now."""
    open: Ints
    """Their count, and then the points that hold one."""


@helper
def _pipe_of(waves: Waves, point: int) -> int:
    low, high = 0, len(waves.joint) >> 1
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if waves.joint[middle] < point else (low, middle)
    return low


@helper
def _next_state(state: Cavities, pipe: int, size: float, free: float) -> tuple[float, float]:
    """A cavity's next pressure and size, where the liquid alone would have the pressure `free`."""
    gas, pressure = state.gas[pipe], free - size / state.weighting
    if pressure < state.gas_range:
        pressure = gas_pressure(
            pressure - gas / (state.weighting * state.gas_range), gas / state.weighting
        )
    squeeze = free - gas / (size + gas / state.gas_range)
    if size > _LEAST_SIZE and squeeze > 0.0:
        share = size / state.fineness[pipe]
        given = 2.0 * squeeze / (1.0 + math.sqrt(1.0 + 4.0 * _VISCOSITY * squeeze / share))
        given = smaller(given, _MOST_SHRINKAGE * share)
        if free - given > pressure:
            return free - given, size - state.weighting * given
    return pressure, gas * larger(1.0 / pressure - 1.0 / state.gas_range, 0.0)


@helper
def _size_cavity(state: Cavities, point: int, free: float, time: float) -> float:
    """Return the lift at a point where the liquid alone would have the potential `free`."""
    waves, cavity, record, weighting = (
        state.waves,
        state.cavities[point],
        state.records[point],
        state.weighting,
    )
    if waves.alarm[point] != math.inf:
        cavity.pipe, record.highest = _pipe_of(waves, point), waves.highest[point]
        if not record.seen:
            record.seen, record.lowest, record.parted_at = True, math.inf, math.inf
    vapour = state.vapour[point]
    pressure, cavity.size = _next_state(state, cavity.pipe, cavity.carried, free - vapour)
    potential = vapour + pressure
    cavity.lift = potential - free
    cavity.carried = (
        larger(cavity.size + (1.0 - weighting) * cavity.lift, 0.0) if cavity.size else 0.0
    )
    waves.alarm[point] = math.inf if cavity.size > 0.0 else vapour + state.gas_range
    record.lowest = smaller(potential, record.lowest)
    waves.lowest[point] = larger(np.float64(waves.alarm[point]), record.lowest)
    waves.highest[point] = record.highest = larger(potential, record.highest)
    volume = cavity.size * state.room[cavity.pipe]
    state.volume[cavity.pipe] += volume
    record.largest = larger(volume, record.largest)
    if pressure < PARTED:
        record.parted_at = smaller(time, record.parted_at)
    return cavity.lift


@kernel
def size_cavities(state: Cavities, clock: Clock) -> None:
    """Solve the points that are below their alarms. Each wave takes half of the lift, so that
    their sum is the true potential."""
    waves, count = state.waves, 0
    if not waves.alarmed[0]:
        return
    c_plus, c_minus = aligned(waves)
    for first in waves.alarmed[1 : waves.alarmed[0] + 1]:
        for i in range(first, min(first + LANES, len(waves.alarm))):
            if c_plus[i] + c_minus[i] < waves.alarm[i]:
                lift = _size_cavity(state, i, c_plus[i] + c_minus[i], clock.time)
                c_plus[i] += 0.5 * lift
                c_minus[i] += 0.5 * lift
                count += 1
                state.open[count] = i
    state.open[0], clock.last_cavity = count, clock.step


@kernel
def release(state: Cavities, clock: Clock) -> None:
    """Add the other half of the lift as the waves leave, since each carries its own side's flow."""
    c_plus, c_minus = aligned(state.waves)
    for point in state.open[1 : state.open[0] + 1]:
        cavity = state.cavities[point]
        c_plus[point] += 0.5 * cavity.lift
        c_minus[point] += 0.5 * cavity.lift
        state.volume[cavity.pipe] = 0.0
    state.open[0] = 0


def cavities_in(waves: Waves, vapour: Floats, cavity_inputs: CavityInputs) -> Cavities:
    """Cavities in balance with the present potentials. `vapour` is −∞ where there can be none."""
    count, pressure = len(vapour), np.maximum(waves.lowest - vapour, 1.0)
    state = Cavities(
        waves=waves,
        cavities=Rows.of(Cavity, seldom_used(count, Cavity.dtype)),
        records=Rows.of(CavityRecord, seldom_used(count, CavityRecord.dtype)),
        vapour=vapour,
        gas_range=cavity_inputs.gas_range,
        weighting=cavity_inputs.weighting,
        gas=cavity_inputs.gas / cavity_inputs.room,
        room=cavity_inputs.room,
        fineness=cavity_inputs.fineness,
        volume=np.zeros(len(cavity_inputs.room)),
        open=seldom_used(count + 1, np.int64),
    )
    near = np.flatnonzero(pressure < cavity_inputs.gas_range)
    pipe = np.searchsorted(waves.joint[: len(state.gas)], near) - 1
    size, table = (
        state.gas[pipe] * (1 / pressure[near] - 1 / cavity_inputs.gas_range),
        state.cavities.table,
    )
    table["pipe"][near], table["size"][near], table["carried"][near] = pipe, size, size
    state.open[: len(near) + 1] = [len(near), *near]
    waves.alarm = padded((vapour + min(cavity_inputs.gas_range, 1e30)).astype(np.float32), -np.inf)
    waves.alarm[near] = np.inf
    return state


def begin_records(state: Cavities) -> None:
    """Start the record of the points that hold a cavity at the outset."""
    held, waves = np.flatnonzero(state.waves.alarm == np.inf), state.waves
    cavities, potential = state.cavities.table[held], waves.lowest[held]
    volume = cavities["size"] * state.room[cavities["pipe"]]
    state.volume[:] = np.bincount(cavities["pipe"], volume, len(state.volume))
    parted_at = np.where(potential - state.vapour[held] < PARTED, 0.0, np.inf)
    records = Rows(
        CavityRecord,
        len(held),
        seen=True,
        lowest=potential,
        highest=potential,
        largest=volume,
        parted_at=parted_at,
    )
    state.records.table[held] = records.table
    waves.lowest[held] = np.inf

"""The compiled step of the Euler equations inside pipes: MUSCL-Hancock finite volumes.

What is reconstructed is each cell's departure from the steady state, limited wave by wave. In
that state the two sides of every face agree, and only the sources need a trim to hold it. A cell
has the number of the point at its start, and the points are the faces. Sources are over a whole
cell, like the difference of its fluxes.
"""

import math

from netsurge.compiled import Floats, Rows, Struct, helper, kernel, larger, smaller
from netsurge.physics.gas_orifice import CHORD, IDLE, jet
from netsurge.physics.medium import Medium, enthalpy, sound_speed, temperature_at
from netsurge.schemes.base import Clock
from netsurge.schemes.euler_flux import (
    Three,
    ausm,
    conserved,
    flux_of,
    get,
    hllc,
    is_sound,
    plus,
    primitive,
    put,
    total_enthalpy,
)
from netsurge.schemes.limiters import limited
from netsurge.schemes.loss import Loss, growth

OUTRAN, EMPTIED, BOILED = 1, 2, 3


class Tube(Loss):
    """One pipe. Its loss is that of one cell, times the density."""

    first: int
    cells: int
    area: float
    width: float
    pace: float
    """The time step over a cell's width."""
    conductance: float
    """The heat that a cell takes in, per area of the bore and per J/kg that it lacks."""
    fastest: float
    """The greatest Mach number so far, times `Tubes.per_mach`."""
    line_pack: float
    discharge: float
    fault: int


class Tubes(Struct):
    medium: Medium
    tubes: Rows[Tube]
    limiter: int
    flux_kind: int
    wall_enthalpy: float
    boiling: float
    per_mach: float
    amounts: Floats
    """What each cell holds per volume. The arrays down to `trim` have three numbers a point."""
    rest: Floats
    """The steady state at each face; zero if there is none."""
    departure: Floats
    """Of each cell's state from the mean of `rest` at its faces."""
    lower: Floats
    upper: Floats
    """Each cell's state at its two faces, half a step on."""
    source: Floats
    flux: Floats
    trim: Floats
    """What holds the steady state; it fades with the flow."""
    edge: Floats
    """Three by end: the state at it."""
    rest_flux: Floats
    climb: Floats
    """g Δz."""
    vacuum: Floats
    holes: Floats
    """Cd A."""
    outside: Floats
    discharge: Floats
    idle: Floats
    potential: Floats
    flow: Floats
    temperature: Floats
    coldest: Floats
    warmest: Floats
    lowest: Floats
    highest: Floats


@helper
def _rest_in(tubes: Tubes, cell: int) -> Three:
    before = get(tubes.rest, cell)
    return plus(before, 0.5, plus(get(tubes.rest, cell + 1), -1.0, before))


@helper
def _slope(tubes: Tubes, state: Three, before: Three, after: Three) -> Three:
    sound = sound_speed(tubes.medium, state[0], state[2])
    impedance, softness, limiter = state[0] * sound, 1.0 / (sound * sound), tubes.limiter
    ahead = limited(limiter, before[2] + impedance * before[1], after[2] + impedance * after[1])
    behind = limited(limiter, before[2] - impedance * before[1], after[2] - impedance * after[1])
    carried = limited(limiter, before[0] - softness * before[2], after[0] - softness * after[2])
    pressure = 0.5 * (ahead + behind)
    return carried + softness * pressure, 0.5 * (ahead - behind) / impedance, pressure


@helper
def _towards(tubes: Tubes, number: int, cell: int, way: int) -> Three:
    """The change in the departure over one cell's width, on one side of a cell."""
    tube, here, none = tubes.tubes[number], get(tubes.departure, cell), (0.0, 0.0, 0.0)
    if tube.first <= cell + way < tube.first + tube.cells:
        return plus(none, float(way), plus(get(tubes.departure, cell + way), -1.0, here))
    end, face = (number + len(tubes.tubes), cell + 1) if way > 0 else (number, cell)
    edge = plus(get(tubes.edge, end), -1.0, get(tubes.rest, face))
    return plus(none, 2.0 * way, plus(edge, -1.0, here))


@helper
def _vent(tubes: Tubes, tube: Tube, cell: int, state: Three, outflow: float, lead: float) -> float:
    """The nozzle law along its chord, at the pressure that the cell will have half a step on."""
    if tubes.holes[cell] == 0.0:
        return 0.0
    ratio, excess = tubes.medium.ratio, state[2] - tubes.outside[cell]
    energy = total_enthalpy(tubes.medium, state) * (1.0 - 1.0 / ratio)
    size, fall = larger(excess, CHORD), lead * ratio * state[2] / state[0]
    full = jet(tubes.outside[cell] + size, tubes.outside[cell], energy, ratio)[0]
    full *= tubes.holes[cell] / tube.area
    return full * larger(excess - fall * outflow, 0.0) / (size + fall * full)


@helper
def _source(tubes: Tubes, tube: Tube, cell: int, state: Three, vent: float) -> tuple[Three, float]:
    """Of friction, weight, heat and holes; and the friction per mass flux."""
    mass, total = state[0] * state[1], total_enthalpy(tubes.medium, state)
    flow = abs(mass) * tube.area
    drag = tube.linear + tube.quadratic * flow
    drag += tube.scale * growth(tube.law, tube.reynolds, tube.roughness, flow)
    drag *= tube.area / state[0]
    force = drag * mass + state[0] * tubes.climb[cell] + vent * state[1]
    heat = tube.conductance * (tubes.wall_enthalpy - total) - mass * tubes.climb[cell]
    fading = 1.0 if abs(mass) >= tubes.rest_flux[cell] else abs(mass) / tubes.rest_flux[cell]
    return plus((-vent, -force, heat - vent * total), fading, get(tubes.trim, cell)), drag


@helper
def _predict(tubes: Tubes, number: int, cell: int, lead: float) -> Three:
    """Hancock's half step, where `lead` is half the pace. Friction and heat are implicit in it,
    so neither limits the step. Return the cell's imbalance."""
    tube, medium, here = tubes.tubes[number], tubes.medium, get(tubes.departure, cell)
    state = plus(_rest_in(tubes, cell), 1.0, here)
    slope = _slope(
        tubes, state, _towards(tubes, number, cell, -1), _towards(tubes, number, cell, 1)
    )
    lower = plus(get(tubes.rest, cell), 1.0, plus(here, -0.5, slope))
    upper = plus(get(tubes.rest, cell + 1), 1.0, plus(here, 0.5, slope))
    if not (is_sound(medium, lower) and is_sound(medium, upper)):
        lower = upper = state
    gain = plus(flux_of(medium, lower), -1.0, flux_of(medium, upper))
    vent = _vent(tubes, tube, cell, state, -gain[0], lead)
    source, drag = _source(tubes, tube, cell, state, vent)
    gain = plus(gain, 1.0, source)
    cooling = lead * tube.conductance * medium.ratio / state[0]
    advected = gain[0] * (total_enthalpy(medium, state) - state[2] / state[0])
    change = (
        gain[0],
        gain[1] / (1.0 + 2.0 * lead * drag),
        (gain[2] + cooling * advected) / (1.0 + cooling),
    )
    middle = primitive(medium, plus(get(tubes.amounts, cell), lead, change))
    lower = primitive(medium, plus(conserved(medium, lower), lead, change))
    upper = primitive(medium, plus(conserved(medium, upper), lead, change))
    if not (is_sound(medium, lower) and is_sound(medium, upper) and is_sound(medium, middle)):
        lower = upper = middle = state
    put(tubes.lower, cell, lower)
    put(tubes.upper, cell, upper)
    put(tubes.source, cell, _source(tubes, tube, cell, middle, vent)[0])
    tubes.discharge[cell] = vent * tube.area
    return gain


@kernel
def predict(tubes: Tubes, clock: Clock) -> None:
    """Take half a step; or none, on a clock that has no step. The imbalances are left in `flux`."""
    share = 0.5 if clock.time_step > 0.0 else 0.0
    for number in range(len(tubes.tubes)):
        tube = tubes.tubes[number]
        for cell in range(tube.first, tube.first + tube.cells):
            put(tubes.flux, cell, _predict(tubes, number, cell, share * tube.pace))


@kernel
def meet(tubes: Tubes, clock: Clock) -> None:
    """The flux at each inner face."""
    for tube in tubes.tubes:
        for face in range(tube.first + 1, tube.first + tube.cells):
            left, right = get(tubes.upper, face - 1), get(tubes.lower, face)
            if tubes.flux_kind == 0:
                put(tubes.flux, face, hllc(tubes.medium, left, right))
            else:
                put(tubes.flux, face, ausm(tubes.medium, left, right))


@kernel
def update(tubes: Tubes, clock: Clock) -> None:
    for tube in tubes.tubes:
        for cell in range(tube.first, tube.first + tube.cells):
            gain = plus(get(tubes.flux, cell), -1.0, get(tubes.flux, cell + 1))
            gain = plus(gain, 1.0, get(tubes.source, cell))
            put(tubes.amounts, cell, plus(get(tubes.amounts, cell), tube.pace, gain))
            low = get(tubes.lower, cell)[2] + get(tubes.upper, cell)[2]
            tubes.idle[cell] += 0.5 * low - tubes.outside[cell] <= IDLE


@helper
def _inspect(tubes: Tubes, tube: Tube, state: Three) -> None:
    sound = sound_speed(tubes.medium, state[0], state[2])
    tube.fastest = larger(tubes.per_mach * abs(state[1]) / sound, tube.fastest)
    if not (is_sound(tubes.medium, state) and math.isfinite(sound + state[1])):
        tube.fault = EMPTIED
    elif state[2] < tubes.boiling:
        tube.fault = BOILED
    elif (abs(state[1]) + sound) * tube.pace > 1.0:
        tube.fault = OUTRAN


@helper
def _show(tubes: Tubes, tube: Tube, face: int, before: Three, after: Three) -> None:
    """Give a face the mean of the departures beside it, and its envelope both."""
    medium, rest = tubes.medium, get(tubes.rest, face)
    density, velocity, pressure = plus(plus(rest, 0.5, before), 0.5, after)
    tubes.potential[face] = tubes.vacuum[face] + pressure
    tubes.flow[face] = tube.area * density * velocity
    tubes.temperature[face] = temperature_at(medium, pressure, enthalpy(medium, density, pressure))
    tubes.coldest[face] = smaller(tubes.temperature[face], tubes.coldest[face])
    tubes.warmest[face] = larger(tubes.temperature[face], tubes.warmest[face])
    level = tubes.vacuum[face] + rest[2]
    tubes.lowest[face] = smaller(level + smaller(before[2], after[2]), tubes.lowest[face])
    tubes.highest[face] = larger(level + larger(before[2], after[2]), tubes.highest[face])


@kernel
def read(tubes: Tubes, clock: Clock) -> None:
    """Work out the cells' states and all that is recorded, and halt if one cannot be trusted."""
    for number in range(len(tubes.tubes)):
        tube = tubes.tubes[number]
        first, last = tube.first, tube.first + tube.cells
        tube.line_pack = tube.discharge = 0.0
        for cell in range(first, last):
            state = primitive(tubes.medium, get(tubes.amounts, cell))
            put(tubes.departure, cell, plus(state, -1.0, _rest_in(tubes, cell)))
            tube.line_pack += state[0] * tube.area * tube.width
            tube.discharge += tubes.discharge[cell]
            _inspect(tubes, tube, state)
        for face in range(first, last + 1):
            before, after = get(tubes.departure, max(face - 1, first)), get(tubes.departure, face)
            if not first < face < last:
                edge = get(tubes.edge, number + (len(tubes.tubes) if face == last else 0))
                before = after = plus(edge, -1.0, get(tubes.rest, face))
            _show(tubes, tube, face, before, after)
        if tube.fault > 0:
            clock.halted = True

"""The two-equation model of a compressible liquid, whose waves run at u ± a(p).

Equations 6.3 and 6.4 of Chandran (2021), with the wall shear τ, are

    ∂p/∂t + u ∂p/∂x + ρ a² ∂u/∂x = 0
    ∂u/∂t + u ∂u/∂x + (1 / ρ) ∂p/∂x = −4 τ / (ρ D)
    1 / a² = 1 / c² + ρ × compliance

The density ρ and the speed of sound c follow the pressure, by the liquid's equation of state. The
compliance is the wall's, for any thickness. In the code a is `speed` and u is `drift`, both in
reaches a step, and the unknowns are φ and B ṁ. Across each reach, with friction counted in Δφ,

    mass_imbalance = Δ(B ṁ)
    momentum_imbalance = (1 − u² / a²) Δφ
    strength along u + a = (momentum_imbalance + (u + a) × mass_imbalance) / (2 a)
    strength along u − a = mass_imbalance − strength along u + a

Each of these two waves changes φ by −a² × strength, and B ṁ by −(u ± a) × strength, at the point
that it runs to. The classical step would move it by exactly one reach. Here it is also moved by the
small remainder, with a limited second-order correction. So the scheme smears a front only in
proportion to that remainder, and is the classical one where it vanishes. It takes the place of the
split-coefficient scheme of Chandran (2021).
"""

import math
from dataclasses import replace

import numpy as np

from netsurge.compiled import Floats, Rows, Struct, helper, kernel, larger, smaller
from netsurge.schemes.base import Clock, Ends, Hook, PipeGroup, PipeProperties, Scheme
from netsurge.schemes.friction.damping import damped
from netsurge.schemes.friction.unsteady_models import Friction
from netsurge.schemes.limiters import monotonised_central
from netsurge.schemes.liquid.characteristics import Waves, aligned
from netsurge.schemes.liquid.classical import Classical
from netsurge.schemes.liquid.passes import PipeSlots, pipe_slots
from netsurge.schemes.pipe_model import PipeModel

_LOWEST, _SPACING, _ENTRIES = -1e7, 2.5e5, 8192
"""The table of the equation of state, by absolute pressure. It is good to 1e-6."""
_MOST_REMAINDER = 0.75


class WaveFamily(Struct):
    """The waves that run one way. Those of reach j are at j + 1."""

    strength: Floats
    speed: Floats
    """Its size."""


class CompressibleWaves(Struct):
    waves: Waves
    outer: Ends
    pipes: Rows[PipeSlots]
    wave_speed: Floats
    compliance: Floats
    vacuum: Floats
    density: Floats
    slowness: Floats
    """1 / c²; this and the density are the table."""
    c_plus: Floats
    c_minus: Floats
    """The waves as they last arrived."""
    ahead: WaveFamily
    behind: WaveFamily
    square: Floats
    """a² of each reach. This and the rest are scratch for one pipe."""
    potential_change: Floats
    b_flow_change: Floats
    outran: int
    """One more than the number of a pipe whose waves the grid cannot follow."""


@helper
def _speeds(
    state: CompressibleWaves, number: int, pressure: float, b_flow: float
) -> tuple[float, float]:
    """a and u, by ``1 / a² = 1 / c² + ρ × compliance``."""
    place = smaller(larger((pressure - _LOWEST) / _SPACING, 0.0), _ENTRIES - 1.001)
    row, grid = int(place), state.wave_speed[number]
    density = state.density[row] + (place - row) * (state.density[row + 1] - state.density[row])
    own = state.slowness[row] + (place - row) * (state.slowness[row + 1] - state.slowness[row])
    slowness = own + density * state.compliance[number]
    return 1.0 / (grid * math.sqrt(slowness)), b_flow / (density * grid * grid)


@helper
def _split(state: CompressibleWaves, number: int) -> None:
    pipe, (c_plus, c_minus) = state.pipes[number], aligned(state.waves)
    for j in range(pipe.reaches):
        slot = pipe.joint + j
        going, came = c_plus[slot], state.c_plus[slot + 1]
        returning, returned = c_minus[slot + 1], state.c_minus[slot]
        vacuum = 0.5 * (state.vacuum[pipe.point + j] + state.vacuum[pipe.point + j + 1])
        ahead, behind = 0.5 * (going + came), 0.5 * (returning + returned)
        speed, drift = _speeds(state, number, ahead + behind - vacuum, ahead - behind)
        mass_imbalance = came - going + (returned - returning)
        momentum_imbalance = (1.0 - (drift / speed) ** 2) * (came - going - (returned - returning))
        strength = (momentum_imbalance + (drift + speed) * mass_imbalance) / (2.0 * speed)
        state.ahead.strength[j + 1] = strength
        state.behind.strength[j + 1] = mass_imbalance - strength
        state.ahead.speed[j + 1], state.behind.speed[j + 1] = speed + drift, speed - drift
        state.square[j + 1] = speed * speed
        if not abs(speed - 1.0) + abs(drift) < _MOST_REMAINDER:
            state.outran = number + 1


@helper
def _carry(state: CompressibleWaves, family: WaveFamily, reaches: int, way: int) -> None:
    """Give each wave to the point that it runs to, and its remainder to the next. Point i is at
    i + 1. A fan that straddles the grid's speed is spread, as entropy demands."""
    strength, speed = family.strength, family.speed
    strength[reaches + 1], speed[0], speed[reaches + 1] = 0.0, speed[1], speed[reaches]
    for j in range(1, reaches + 1):
        remainder, jump = speed[j] - 1.0, strength[j] / speed[j]
        size = larger(abs(remainder), 0.25 * (speed[j + way] - speed[j - way]))
        upwind = j - way if remainder > 0.0 else j + way
        smooth = monotonised_central(jump, strength[upwind] / speed[upwind])
        beyond = 0.5 * ((remainder + size) * jump - size * (1.0 - size) * smooth)
        near = j + 1 if way > 0 else j
        state.potential_change[near] -= state.square[j] * (strength[j] - beyond)
        state.b_flow_change[near] -= way * speed[j] * (strength[j] - beyond)
        state.potential_change[near + way] -= state.square[j] * beyond
        state.b_flow_change[near + way] -= way * speed[j] * beyond


@kernel
def convect(state: CompressibleWaves, clock: Clock) -> None:
    """Replace the waves that leave each point by those that will arrive at the next."""
    c_plus, c_minus = aligned(state.waves)
    potential_change, b_flow_change = state.potential_change, state.b_flow_change
    for number in range(len(state.pipes)):
        pipe = state.pipes[number]
        _split(state, number)
        for i in range(pipe.reaches + 3):
            potential_change[i] = b_flow_change[i] = 0.0
        _carry(state, state.ahead, pipe.reaches, 1)
        _carry(state, state.behind, pipe.reaches, -1)
        for j in range(pipe.reaches):
            slot = pipe.joint + j
            state.c_plus[slot + 1] += 0.5 * (potential_change[j + 2] + b_flow_change[j + 2])
            state.c_minus[slot] += 0.5 * (potential_change[j + 1] - b_flow_change[j + 1])
            c_plus[slot], c_minus[slot + 1] = state.c_plus[slot + 1], state.c_minus[slot]
    if state.outran > 0:
        clock.halted = True


@kernel
def offer(state: CompressibleWaves, clock: Clock) -> None:
    """Each end's line is that of the wave that will enter, through the state that has arrived."""
    inner, outer, count = state.waves.ends, state.outer, len(state.pipes)
    for end in range(2 * count):
        number = end % count
        pipe = state.pipes[number]
        vacuum = state.vacuum[pipe.point + (pipe.reaches if end >= count else 0)]
        potential = inner.potential[inner.node[end]]
        b_flow = inner.inflow[end] / inner.admittance[end]
        speed, drift = _speeds(state, number, potential - vacuum, b_flow)
        strength = (inner.characteristic[end] - potential + b_flow) / (speed**2 + speed - drift)
        potential, b_flow = potential + speed**2 * strength, b_flow + (drift - speed) * strength
        speed, drift = _speeds(state, number, potential - vacuum, b_flow)
        slope = (speed + drift) / speed**2
        outer.characteristic[end] = potential - b_flow / slope
        outer.admittance[end] = slope * inner.admittance[end]


@kernel
def accept(state: CompressibleWaves, clock: Clock) -> None:
    """The wave that enters also changes the one that has arrived, a little."""
    waves, inner, outer = state.waves, state.waves.ends, state.outer
    for end in range(len(inner.node)):
        potential = inner.potential[inner.node[end]]
        outer.inflow[end] = outer.admittance[end] * (potential - outer.characteristic[end])
        shift = potential - outer.inflow[end] / inner.admittance[end] - inner.characteristic[end]
        inner.characteristic[end] += shift
        waves.delays.arrived[end] += shift
        arrived = state.c_plus if end >= len(state.pipes) else state.c_minus
        arrived[waves.joint[end]] += 0.5 * shift


def _compliance(scheme: Classical, properties: PipeProperties) -> Floats:
    """The wall's; or that which gives a pipe its wave speed at its mean initial pressure."""
    liquid, points = properties.conditions.liquid, scheme.points
    pressure = np.add.reduceat(
        properties.rest.values["potential"] - properties.vacuum, points.first
    )
    state = liquid.equation.at(pressure / (points.reaches + 1), liquid.temperature)
    needed = (properties.wave_speed**-2 - state.sound_speed**-2) / state.density
    return np.where(np.isnan(properties.compliance), needed, properties.compliance)


def _add_passes(scheme: Classical, properties: PipeProperties, outer: Ends) -> None:
    """Make a scheme compressible. This must be the last pass over the waves that leave."""
    liquid, points, group = properties.conditions.liquid, scheme.points, scheme.group
    table = liquid.equation.at(_LOWEST + _SPACING * np.arange(_ENTRIES), liquid.temperature)
    potential, slots = group.field.values["potential"], scheme.slots()
    b_flow = points.spread(group.impedance) * group.field.values["flow"]
    c_plus, c_minus = np.zeros((2, slots[-1] + 1))
    c_plus[np.delete(slots, points.first)] = np.delete(potential + b_flow, points.first) / 2
    c_minus[np.delete(slots, points.last)] = np.delete(potential - b_flow, points.last) / 2
    scratch = iter(np.zeros((7, points.reaches.max() + 3)))
    state = CompressibleWaves(
        waves=scheme.waves,
        outer=outer,
        pipes=pipe_slots(points),
        wave_speed=properties.wave_speed,
        compliance=_compliance(scheme, properties),
        vacuum=properties.vacuum,
        density=table.density,
        slowness=table.sound_speed**-2,
        c_plus=c_plus,
        c_minus=c_minus,
        **{n: WaveFamily(strength=next(scratch), speed=next(scratch)) for n in ("ahead", "behind")},
        **{name: next(scratch) for name in ("square", "potential_change", "b_flow_change")},
    )
    scheme.leaving.append(Hook(convect, state))
    scheme.offering.append(Hook(offer, state))
    scheme.after.insert(0, Hook(accept, state))
    scheme.memory |= {"arrived forward": c_plus, "arrived backward": c_minus}
    fault = (
        f"u + a has moved more than {_MOST_REMAINDER:.0%} from its wave speed, which Compressible "
        "cannot follow. Use the Euler model."
    )
    scheme.faults.append(lambda: (state.outran - 1, fault) if state.outran else None)


class Compressible(PipeModel):
    """Chandran's two-equation model: convective terms, and a density and a wave speed that follow
    the local pressure. A pipe's `wave_speed` is then that at its mean initial pressure."""

    about = "Convective terms count, and the wave speed follows the pressure"
    uses_equation_of_state = True

    def scheme(self, group: PipeGroup, properties: PipeProperties, friction: Friction) -> Scheme:
        scheme = damped(replace(group, ends=group.ends.inner()), properties, friction)
        _add_passes(scheme, properties, group.ends)
        scheme.line_up()
        return scheme

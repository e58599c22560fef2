"""The classical method of characteristics: its equations, and their compiled step.

The unknowns are the mass flow ṁ = ρ Q and the potential φ = p + ρ g z = ρ g H. In a pipe of
diameter D, area A and wave speed a, the water-hammer equations of continuity and momentum are

    ∂φ/∂t + (a² / A) ∂ṁ/∂x = 0
    (1 / A) ∂ṁ/∂t + ∂φ/∂x + f ṁ |ṁ| / (2 ρ D A²) = 0

With the impedance B = a / A, the first plus or minus a times the second says that φ ± B ṁ travels
along dx/dt = ±a, and changes only by friction. A reach is as long as a wave travels in one step.
So the compatibility equations give point i from its neighbours one step earlier:

    C⁺:  (φ + B ṁ)[i] = (φ + B ṁ − loss)[i − 1]
    C⁻:  (φ − B ṁ)[i] = (φ − B ṁ + loss)[i + 1]

The loss is the potential that friction takes over one reach, at the earlier flow. These are
equations 3 to 6 of Bergant and others (2018), after Wylie and Streeter (1993), times ρ g. Their
friction has one factor of the new flow, where ours is wholly explicit.
examples/plain_characteristics.py is the same step in plain NumPy, and a test compares the two.

The code holds half of each side, and calls it a wave, so that no step has to divide by two:

    c_plus = (φ + B ṁ) / 2        potential = c_plus + c_minus
    c_minus = (φ − B ṁ) / 2       b_flow = c_plus − c_minus = B ṁ
    loss = b_flow × (linear + quadratic × |b_flow|)

One step calls these in turn:

    slide     Moves c_plus one point forward and c_minus one point back. That is C⁺ and C⁻.
    advance   Updates the envelope, and takes loss / 2 from c_plus and adds it to c_minus, ready
              for the next reach. It gives each end the C of ``φ = C + B × inflow``.
    accept    Once the junctions are solved, finds each end's flow and the wave that leaves it.
    launch    Puts those waves into their pipes.

A wave needs a fraction of a step beyond its pipe's whole reaches. `delays` adds that at the end
where it arrives, and the end's C is twice the delayed wave.

For speed, the waves stay where they are in memory, and `slide` only moves the offset at which
`aligned` reads them. All pipes lie end to end in one array, which is taken `LANES` points at a
time. One pipe's end and the next one's start share a place in it, called a joint. There c_plus
belongs to the first pipe as it arrives, and to the second as it leaves; c_minus is the reverse.
"""

import math

from netsurge.compiled import (
    Floats,
    Ints,
    Singles,
    Struct,
    helper,
    kernel,
    larger,
    unmasked,
)
from netsurge.compiled.intrinsics import (
    LANES,
    any_below,
    any_outside,
    greater_lanes,
    lanes,
    lesser_lanes,
    put_lanes,
)
from netsurge.schemes.base import Clock, Ends
from netsurge.schemes.liquid.delays import Delays, delay


class ReachFriction(Struct):
    """Friction takes the share ``linear + quadratic × |B ṁ|`` of B ṁ over one reach."""

    linear: Floats
    quadratic: Floats


class Waves(Struct):
    """The state of a group of pipes."""

    c_plus: Floats
    c_minus: Floats
    slack: int
    """How far the grid can slide before the waves must be moved back."""
    slid: int
    """How far it has slid."""
    friction: ReachFriction
    like: Ints
    """By chunk of `LANES` points: where its friction lies in `friction`. Where friction is steady,
    the chunks within a pipe share theirs."""
    lowest: Floats
    highest: Floats
    alarm: Singles
    """The potential below which a point needs attention, if cavities are modelled. It is looked at
    only when the point is below `lowest`, so the cavities keep that at or above it."""
    alarmed: Ints
    """Their count, and then the first point of each chunk that has one below it."""
    ends: Ends
    joint: Ints
    """By end: where it lies in the arrays."""
    delays: Delays
    """Of the waves that leave the last reach, doubled."""
    leaving: Floats
    """By end: the wave that will enter the pipe."""
    end_friction: ReachFriction


@helper
def aligned(waves: Waves) -> tuple[Floats, Floats]:
    """`c_plus` and `c_minus`, indexed by grid point."""
    return waves.c_plus[waves.slack - waves.slid :], waves.c_minus[waves.slid :]


@helper
def _copy(source: Floats, target: Floats, count: int) -> None:
    for i in range(count):
        target[i] = source[i]


@kernel
def slide(waves: Waves, clock: Clock) -> None:
    """Move every wave on by one reach."""
    if waves.slid == waves.slack:
        count, slack = len(waves.highest), waves.slack
        _copy(waves.c_minus[slack:], waves.c_minus, count)
        for i in range(count - 1, -1, -1):
            waves.c_plus[i + slack] = waves.c_plus[i]
        waves.slid = 0
    waves.slid += 1


@helper
def _arrive(waves: Waves) -> None:
    """Give the ends their C. The wave that will arrive next has just left the point beside each."""
    (c_plus, c_minus), delays, count = aligned(waves), waves.delays, len(waves.joint) >> 1
    for start in range(count):
        first, last = waves.joint[start], waves.joint[start + count]
        delays.now[start], delays.next[start] = 2.0 * c_minus[first], 2.0 * c_minus[first + 1]
        delays.now[start + count] = 2.0 * c_plus[last]
        delays.next[start + count] = 2.0 * c_plus[last - 1]
    delay(delays, waves.ends.characteristic)


@helper
def _advance(waves: Waves, watchful: bool) -> None:
    c_plus, c_minus = aligned(waves)
    friction, lowest, highest, low = waves.friction, waves.lowest, waves.highest, 0
    # Going to and fro, each step begins with the points that are still in the cache.
    chunk, way = (len(waves.like), -1) if waves.slid & 1 else (-1, 1)
    for _ in range(len(waves.like)):
        chunk += way
        i, like = chunk * LANES, waves.like[chunk]
        plus, minus = lanes(c_plus, i), lanes(c_minus, i)
        potential, b_flow = plus + minus, plus - minus
        half_loss = (
            0.5
            * b_flow
            * (lanes(friction.linear, like) + lanes(friction.quadratic, like) * abs(b_flow))
        )
        put_lanes(c_plus, i, plus - half_loss)
        put_lanes(c_minus, i, minus + half_loss)
        least, most = lanes(lowest, i), lanes(highest, i)
        if any_outside(potential, least, most):
            put_lanes(lowest, i, unmasked(lesser_lanes(potential, least)))
            put_lanes(highest, i, unmasked(greater_lanes(potential, most)))
            if watchful and any_below(potential, lanes(waves.alarm, i)):
                low += 1
                waves.alarmed[low] = i
    waves.alarmed[0] = low
    _arrive(waves)


@kernel
def advance(waves: Waves, clock: Clock) -> None:
    """Take a reach's friction from the waves at every point, and offer the ends their lines."""
    _advance(waves, False)


@kernel
def advance_with_alarms(waves: Waves, clock: Clock) -> None:
    """The same, noting where points are below their alarms."""
    _advance(waves, True)


@kernel
def accept(waves: Waves, clock: Clock) -> None:
    """Work out the wave that leaves each end. Halt if friction would turn a flow round within a
    step, which is unstable."""
    ends, friction, unstable = waves.ends, waves.end_friction, 0
    for end in range(len(waves.leaving)):
        waves.leaving[end] = ends.potential[ends.node[end]]
    for end in range(len(waves.leaving)):
        potential = waves.leaving[end]
        b_flow = potential - ends.characteristic[end]
        ends.inflow[end] = b_flow * ends.admittance[end]
        kept = 1.0 - friction.linear[end] - friction.quadratic[end] * abs(b_flow)
        waves.leaving[end] = 0.5 * (potential + b_flow * kept)
        unstable += kept < 0.0
    if unstable:
        clock.halted = True


@kernel
def launch(waves: Waves, clock: Clock) -> None:
    """Send those waves into their pipes."""
    (c_plus, c_minus), count = aligned(waves), len(waves.joint) >> 1
    for start in range(count):
        c_plus[waves.joint[start]] = waves.leaving[start]
        c_minus[waves.joint[start + count]] = waves.leaving[start + count]


@helper
def b_flow_at(waves: Waves, point: int) -> float:
    """B ṁ at an interior point, recovered from the waves that have left it."""
    c_plus, c_minus = aligned(waves)
    place = waves.like[point // LANES] + point % LANES
    left, kept = c_plus[point] - c_minus[point], 1.0 - waves.friction.linear[place]
    square = kept * kept - 4.0 * waves.friction.quadratic[place] * abs(left)
    return 2.0 * left / (kept + math.sqrt(larger(square, 0.0)))


@helper
def b_flow_leaving(waves: Waves, end: int) -> float:
    """The B ṁ that has gone into a pipe from one of its ends, less its friction."""
    b_flow, friction = waves.ends.inflow[end] / waves.ends.admittance[end], waves.end_friction
    return b_flow * (1.0 - friction.linear[end] - friction.quadratic[end] * abs(b_flow))


class Taps(Struct):
    """Interior points whose state is read out."""

    waves: Waves
    point: Ints
    admittance: Floats
    potential: Floats
    flow: Floats


@kernel
def read(taps: Taps, clock: Clock) -> None:
    c_plus, c_minus = aligned(taps.waves)
    for i in range(len(taps.point)):
        point = taps.point[i]
        taps.potential[i] = c_plus[point] + c_minus[point]
        taps.flow[i] = taps.admittance[i] * b_flow_at(taps.waves, point)

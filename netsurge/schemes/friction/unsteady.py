"""Unsteady friction: a further loss, taken from the waves that leave each point.

The convolution models of Zielke (1968) and of Vardy and Brown (2003, 2004) add to steady friction
the pressure gradient

    (16 μ / D²) ∫ W(τ − τ′) dv(τ′),    τ = 4 ν t / D²

which is equation 10 of Bergant and others (2018). W is a sum of exponentials, so each term's
`history` needs only its last value, as in their equations 11 to 15. With `change` the change in
B ṁ at a point since the last step, and the coefficients of `unsteady_models`,

    loss = instant × change + Σ history
    history = decay × history + gain × change,    for the next step

The model of Brunone and others (1991), in the form of Vítkovský and others (2006), adds

    (k ρ / 2) (∂v/∂t + a sign(v) |∂v/∂x|)

In forward flow, that is ``loss = (k / 2) × (B ṁ − the lesser B ṁ of its neighbours a step ago)``.

Half of each loss is taken from c_plus, and half is added to c_minus. It depends only on changes in
flow, and always takes energy from a wave. A convolution's share of B ṁ falls with the root of the
step, so it stays stable as the step shrinks.
"""

import numpy as np

from netsurge.compiled import Floats, Rows, Singles, Struct, helper, kernel, larger, smaller
from netsurge.compiled.intrinsics import LANES, aligned_zeros, fade, lanes, put_lanes
from netsurge.schemes.base import Clock, Hook, PipeGroup
from netsurge.schemes.friction.unsteady_models import Unsteadiness
from netsurge.schemes.liquid.characteristics import Waves, aligned, b_flow_leaving

_TRACE = 1e-15
"""Added to every change, so that no history decays into the slow subnormal numbers."""


class PipeHistory(Struct):
    """One pipe, and where its numbers begin."""

    joint: int
    point: int
    points: int
    history: int
    coefficients: int
    terms: int
    instant: float


class FrictionHistory(Struct):
    """By point: the last B ṁ, and its past by term."""

    columns: Rows[PipeHistory]
    previous: Floats
    history: Singles
    coefficients: Singles


class Unsteady(Struct):
    waves: Waves
    memory: FrictionHistory
    halves: Floats
    """`LANES` halves, and then as many zeros for the lanes that lie beyond a pipe's end."""


@helper
def remember(memory: FrictionHistory, pipe: PipeHistory, change: float) -> float:
    """Add a change to a pipe of one point, and return the loss that this will cause next."""
    history, coefficients = memory.history[pipe.history :], memory.coefficients[pipe.coefficients :]
    loss = 0.0
    for term in range(pipe.terms):
        decay, gain = coefficients[2 * term], coefficients[2 * term + 1]
        history[term] = decay * history[term] + gain * (change + _TRACE)
        loss += history[term]
    return loss


@helper
def _convolve(friction: Unsteady, pipe: PipeHistory, c_plus: Floats, c_minus: Floats) -> None:
    """Takes `LANES` points at a time."""
    memory, points, terms, instant = friction.memory, pipe.points, pipe.terms, pipe.instant
    history, coefficients = memory.history[pipe.history :], memory.coefficients[pipe.coefficients :]
    previous = memory.previous[pipe.point :]
    for i in range(0, points, LANES):
        ahead, behind = lanes(c_plus, i), lanes(c_minus, i)
        change = ahead - behind - lanes(previous, i)
        put_lanes(previous, i, ahead - behind)
        past = fade(history[i * terms :], coefficients, terms, change + _TRACE)
        half_loss = lanes(friction.halves, max(i + LANES - points, 0)) * (past + instant * change)
        put_lanes(c_plus, i, ahead - half_loss)
        put_lanes(c_minus, i, behind + half_loss)


@helper
def _accelerate(
    memory: FrictionHistory, pipe: PipeHistory, c_plus: Floats, c_minus: Floats
) -> None:
    """``∂v/∂t + a sign(v) |∂v/∂x|`` is the greater of the changes along the two characteristics
    where the flow is forward, and the lesser where it is backward. The sign turns smoothly where
    the flow is smaller than its own differences, so that rounding cannot decide it."""
    previous, last = memory.previous[pipe.point :], pipe.points - 1
    behind = 2.0 * previous[0] - previous[1]
    for i in range(pipe.points):
        b_flow = c_plus[i] - c_minus[i]
        ahead = previous[i + 1] if i < last else 2.0 * previous[i] - behind
        flow, spread = 2.0 * (2.0 * b_flow + behind + ahead), abs(ahead - behind)
        loss = (
            0.5
            * pipe.instant
            * (b_flow + 0.5 * (larger(-spread, smaller(spread, flow)) - behind - ahead))
        )
        behind, previous[i] = previous[i], b_flow
        c_plus[i] -= loss
        c_minus[i] += loss


@helper
def _each_pipe(friction: Unsteady, convective: bool) -> None:
    waves, memory, count = friction.waves, friction.memory, len(friction.memory.columns)
    all_c_plus, all_c_minus = aligned(waves)
    for number in range(count):
        pipe = memory.columns[number]
        c_plus, c_minus, last = (
            all_c_plus[pipe.joint :],
            all_c_minus[pipe.joint :],
            pipe.points - 1,
        )
        # The joints hold other pipes' waves. Replace them, so that the ends look like other points.
        before, after = c_minus[0], c_plus[last]
        c_minus[0] = c_plus[0] - b_flow_leaving(waves, number)
        c_plus[last] = c_minus[last] - b_flow_leaving(waves, number + count)
        if convective:
            _accelerate(memory, pipe, c_plus, c_minus)
        else:
            _convolve(friction, pipe, c_plus, c_minus)
        c_minus[0], c_plus[last] = before, after


@kernel
def convolution(friction: Unsteady, clock: Clock) -> None:
    _each_pipe(friction, False)


@kernel
def brunone(friction: Unsteady, clock: Clock) -> None:
    _each_pipe(friction, True)


def memory_for(
    terms: Unsteadiness, points: np.ndarray, share: Floats, previous: Floats
) -> FrictionHistory:
    """For pipes of so many `points`, each of which stands for a `share` of a step's travel. A pipe
    of several points has room for a whole number of `LANES`."""
    room = np.where(points > 1, -(-points // LANES) * LANES, 1)
    sizes, first = room * terms.terms, np.cumsum(room) - room
    is_needed = np.arange(terms.decay.shape[1]) < terms.terms[:, None]
    columns = Rows(
        PipeHistory,
        len(points),
        joint=np.cumsum(points - 1) - (points - 1),
        point=first,
        points=points,
        history=np.cumsum(sizes) - sizes,
        coefficients=2 * (np.cumsum(terms.terms) - terms.terms),
        terms=terms.terms,
        instant=terms.instant * share,
    )
    memory = FrictionHistory(
        columns=columns,
        previous=aligned_zeros(room.sum()),
        history=aligned_zeros(sizes.sum(), np.float32),
        coefficients=np.stack([terms.decay, terms.gain * share[:, None]], axis=2)[is_needed],
    )
    gaps = np.repeat(first - (np.cumsum(points) - points), points)
    memory.previous[np.arange(len(previous)) + gaps] = previous
    return memory


def arrays_of(memory: FrictionHistory) -> dict[str, np.ndarray]:
    """What a scheme must keep of `memory` to go on later."""
    return {"previous": memory.previous, "history": memory.history}


def along(
    waves: Waves, group: PipeGroup, terms: Unsteadiness, b_flow: Floats
) -> tuple[Hook, FrictionHistory]:
    """Unsteady friction along the pipes of `group`, from the B ṁ that has left each point."""
    reaches = group.field.points.reaches
    memory = memory_for(terms, reaches + 1, 1 + group.delay / reaches, b_flow)
    friction = Unsteady(waves=waves, memory=memory, halves=np.repeat([0.5, 0.0], LANES))
    return Hook(brunone if terms.convective else convolution, friction), memory

"""Quasi-steady friction: each point's friction follows its pipe's steady law at the present flow.

The loss over a reach is ``b_flow × (linear + quadratic × |b_flow|)``, as in `characteristics`.
Before it is taken, this sets at every point

    linear = scale × growth(|ṁ|) / (B × reaches)

where `scale` and `growth` are those of `steady_loss`.

Powers and logarithms would cost ten times the rest of the step. So Darcy and Weisbach's laws are
tabulated as a quartic on every sixteenth of an octave of Re / 2000, and the bits of that
floating-point number give the row. The laws' corners at Re = 2000 and 4000 fall between octaves,
and the table is good to 1e-7. Hazen and Williams's formula needs no table, since `quick_power`
gives it as closely, and faster.
"""

import numpy as np

from netsurge.compiled import Floats, Ints, Rows, Struct, helper, kernel, larger, smaller
from netsurge.compiled.maths import OCTAVE_PARTS, octave_part
from netsurge.physics.friction import HAZEN_WILLIAMS_POWER, LAMINAR_LIMIT
from netsurge.schemes.base import Clock
from netsurge.schemes.friction.quick_power import quick_growth
from netsurge.schemes.friction.steady_loss import HAZEN_WILLIAMS, Loss, losses
from netsurge.schemes.liquid.characteristics import Waves, aligned

_TERMS = 5
_LOWEST, _HIGHEST = -1, 20
"""The table runs from Re = 2000 × 2⁻¹ to 2000 × 2²⁰."""
_TRICKLE = 2.0**-100
"""The least Re / 2000 in Hazen and Williams's formula."""


class Law(Struct):
    """The part of a `Loss` that is not polynomial, by point, in terms of B ṁ over one reach."""

    scale: Floats
    argument: Floats
    """Re / 2000 per B ṁ."""
    table: Ints
    """Where its part that begins at 1 lies in the coefficients."""


class QuasiSteady(Struct):
    waves: Waves
    points: Law
    ends: Law
    coefficients: Floats
    """Empty for Hazen and Williams's formula."""
    lowest: float


@helper
def _within_table(x: float, lowest: float) -> float:
    return smaller(larger(x, lowest), 2.0**_HIGHEST - 1.0)


@helper
def _look_up(tables: QuasiSteady, law: Law, friction: Floats) -> None:
    """Turn each Re / 2000 in `friction` into the friction."""
    coefficients = tables.coefficients
    if len(coefficients) == 0:
        for i in range(len(friction)):
            friction[i] = law.scale[i] * quick_growth(friction[i])
        return
    for i in range(len(friction)):
        part, t = octave_part(friction[i])
        c = coefficients[law.table[i] + _TERMS * part :]
        friction[i] = law.scale[i] * (c[0] + t * c[1] + t * t * (c[2] + t * (c[3] + t * c[4])))


@kernel
def update_points(tables: QuasiSteady, clock: Clock) -> None:
    (c_plus, c_minus), friction = aligned(tables.waves), tables.waves.friction.linear
    argument, lowest = tables.points.argument, tables.lowest
    for i in range(len(friction)):
        friction[i] = _within_table(abs(c_plus[i] - c_minus[i]) * argument[i], lowest)
    _look_up(tables, tables.points, friction)


@kernel
def update_ends(tables: QuasiSteady, clock: Clock) -> None:
    ends, friction = tables.waves.ends, tables.waves.end_friction.linear
    for end in range(len(friction)):
        b_flow = ends.potential[ends.node[end]] - ends.characteristic[end]
        friction[end] = _within_table(abs(b_flow) * tables.ends.argument[end], tables.lowest)
    _look_up(tables, tables.ends, friction)


def tabulate(
    pipes: Rows[Loss], impedance: Floats, reaches: Ints
) -> tuple[QuasiSteady, dict[str, np.ndarray]]:
    """The tables for pipes of one law, which those of equal roughness share; and `Law` by pipe."""
    loss, code = pipes.table, int(pipes.table["law"][0])
    per_flow = loss["reynolds"] / LAMINAR_LIMIT
    law = {"scale": loss["scale"] / (impedance * reaches), "argument": per_flow / impedance}
    if code == HAZEN_WILLIAMS:
        # Its growth is a power of the flow itself, not of the Reynolds number.
        law["scale"] *= per_flow ** (1 - HAZEN_WILLIAMS_POWER)
        return QuasiSteady(coefficients=[], lowest=_TRICKLE), law | {"table": 0 * reaches}
    roughness, table = np.unique(loss["roughness"], return_inverse=True)
    t = (1 - np.cos(np.pi * (np.arange(_TERMS) + 0.5) / _TERMS)) / (2 * OCTAVE_PARTS)  # Chebyshev's
    x = np.multiply.outer(
        2.0 ** np.arange(_LOWEST, _HIGHEST),
        np.add.outer(1 + np.arange(OCTAVE_PARTS) / OCTAVE_PARTS, t),
    ).ravel()
    unit = Rows(
        Loss, len(roughness), law=code, scale=1.0, reynolds=LAMINAR_LIMIT, roughness=roughness
    )
    flows = np.tile(x, len(unit))
    growth = losses(unit, flows, np.repeat(np.arange(len(unit)), len(x))) / flows
    coefficients = np.linalg.solve(np.vander(t, increasing=True), growth.reshape(-1, _TERMS).T).T
    law["table"] = table * len(x) - OCTAVE_PARTS * _TERMS * _LOWEST
    return QuasiSteady(coefficients=coefficients, lowest=2.0**_LOWEST), law

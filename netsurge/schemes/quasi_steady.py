"""Quasi-steady friction: each point's drag follows its pipe's law at the present flow."""

from netsurge.compiled import Floats, Struct, helper, kernel
from netsurge.schemes.base import Clock
from netsurge.schemes.loss import COLEBROOK, HAZEN_WILLIAMS, SWAMEE_JAIN, growth
from netsurge.schemes.waves import Waves, aligned


class Law(Struct):
    """The part of a `Loss` that is not polynomial, by point, in terms of B ṁ over one reach."""

    law: int
    scale: Floats
    reynolds: Floats
    roughness: Floats


class QuasiSteady(Struct):
    waves: Waves
    points: Law
    ends: Law


@helper
def _apply(code: int, law: Law, drag: Floats) -> None:
    for i in range(len(drag)):
        drag[i] = law.scale[i] * growth(code, law.reynolds[i], law.roughness[i], drag[i])


@helper
def _thrust_to_drag(law: Law, drag: Floats) -> None:
    # A loop for each law: with a constant code there is no branch left to stop it vectorising.
    if law.law == HAZEN_WILLIAMS:
        _apply(HAZEN_WILLIAMS, law, drag)
    elif law.law == SWAMEE_JAIN:
        _apply(SWAMEE_JAIN, law, drag)
    else:
        _apply(COLEBROOK, law, drag)


@kernel
def update_points(friction: QuasiSteady, clock: Clock) -> None:
    forward, backward = aligned(friction.waves)
    drag = friction.waves.drag.linear
    for i in range(len(drag)):
        drag[i] = abs(forward[i] - backward[i])
    _thrust_to_drag(friction.points, drag)


@kernel
def update_ends(friction: QuasiSteady, clock: Clock) -> None:
    ends, drag = friction.waves.ends, friction.waves.end_drag.linear
    for end in range(len(drag)):
        drag[end] = abs(ends.potential[ends.node[end]] - ends.characteristic[end])
    _thrust_to_drag(friction.ends, drag)

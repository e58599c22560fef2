"""The choice of unsteady friction, and the coefficients that it gives each pipe.

`unsteady` has the equations. `physics.weighting` gives the weighting function as
``W = Σ weight × exp(−rate × τ)``. If the flow changes evenly within a step of Δτ = 4 ν Δt / D²,
each term gives

    first = 4 × weight × (1 − exp(−rate × Δτ)) / rate
    decay = exp(−rate × Δτ),    gain = decay × first,    instant = Σ first

For Brunone's model there is no history, and `instant` is k / 2.
"""

from typing import Literal, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from netsurge.compiled import Floats, Ints
from netsurge.core.component import Choice, parameter
from netsurge.physics import weighting
from netsurge.physics.friction import LAMINAR_LIMIT

_FULLY_ROUGH = 70.0
"""The roughness in wall units from which flow is fully rough."""
_SPENT = 7.0
"""A term that decays by more than exp(−7) in a step needs no history."""


class VardyBrown(Choice):
    """Unsteady friction by Vardy and Brown's convolution."""

    wall: Literal["smooth", "rough"] | None = parameter(
        None,
        doc="Whether the wall is `smooth` or `rough`. Unless given, it is rough where the steady "
        "flow is fully rough.",
    )
    reynolds: float | None = parameter(
        None,
        ge=2000,
        le=1e8,
        doc="The Reynolds number. Unless given, it is each pipe's steady one, or 2000 if that is "
        "more.",
    )


class Brunone(Choice):
    """Unsteady friction of head gradient `(k / 2g)(∂v/∂t + a sign(v) |∂v/∂x|)`: Vítkovský's
    form."""

    coefficient: float | None = parameter(
        None,
        ge=0,
        le=0.5,
        doc="The coefficient k. Unless given, it comes from each pipe's steady Reynolds number.",
    )


class WaveDamping(Choice):
    """Chandran's pressure-wave damping, of wall shear `k ρ (D / 4) a sign(u) |∂u/∂x|`.

    With an `exponent`, k varies with the surge s, as a share of the reference: it is `m₁ s^m₂`
    upstream of a closure, and `m₁ (1 − s^m₂)` downstream.
    """

    coefficient: float = parameter(
        ge=0,
        le=0.5,
        doc="The coefficient k, or m₁ if there is an `exponent`. It must be calibrated.",
    )
    exponent: float | None = parameter(
        None, gt=0, le=5, doc="The exponent m₂. Unless it is given, k is constant."
    )
    side: Literal["upstream", "downstream"] | None = parameter(
        None,
        doc="The side of the closure that the pipe is on. Unless given, a point is `upstream` if "
        "the first surge to reach it is a rise, and `downstream` if it is a fall.",
    )
    reference_surge: float | None = parameter(
        None,
        unit="Pa",
        gt=0,
        doc="The surge of which s is a share. Unless given, it is the greatest steady ρ a u of "
        "the damped pipes, in magnitude.",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.exponent is None and (self.side or self.reference_surge):
            raise ValueError("side and reference_surge are for a k that varies. Give an exponent.")
        return self


STEADY_FRICTIONS = ("steady", "quasi-steady")
FrictionName = Literal["steady", "quasi-steady", "unsteady", "zielke", "vardy-brown", "brunone"]
Friction = FrictionName | VardyBrown | Brunone | WaveDamping


class Flows(NamedTuple):
    """The steady flow in each pipe."""

    reynolds: Floats
    factor: Floats
    """Darcy's, without minor losses; that at Re = 4000 where the flow is slower."""
    step: Floats
    """The time step as τ."""


class Unsteadiness(NamedTuple):
    """By pipe. Over one step's travel, a change Δ in B ṁ costs ``instant × Δ`` at once, and
    ``Σ gain × decayⁿ × Δ`` at n + 1 steps later."""

    instant: Floats
    decay: Floats
    gain: Floats
    terms: Ints
    """How many of its terms the pipe needs. They come first."""
    convective: bool
    """Brunone's model, which has no history but a term in ∂v/∂x."""


def _vardy_brown(model: VardyBrown, flows: Flows) -> tuple[Floats, Floats]:
    reynolds = np.clip(np.full_like(flows.reynolds, model.reynolds or flows.reynolds), 2000, 1e8)
    # The sand roughness that would give this factor, by Colebrook's law.
    root, turbulent = np.sqrt(flows.factor + 1e-12), np.maximum(flows.reynolds, 4000)
    roughness = np.clip(3.7 * (10 ** (-0.5 / root) - 2.51 / (turbulent * root)), 1e-6, 1e-2)
    rough = roughness * reynolds * root / np.sqrt(8) > _FULLY_ROUGH
    scale, decay = np.where(
        rough if model.wall is None else model.wall == "rough",
        weighting.vardy_brown_rough(reynolds, roughness),
        weighting.vardy_brown_smooth(reynolds),
    )
    rates, weights = weighting.vardy_brown_sum()
    return np.outer(decay, rates), np.outer(scale * np.sqrt(decay), weights)


def _exponentials(friction: Friction, flows: Flows) -> tuple[Floats, Floats]:
    """Rates and weights, pipe × term."""
    rates, weights = _vardy_brown(
        friction if isinstance(friction, VardyBrown) else VardyBrown(), flows
    )
    laminar = (friction == "zielke") | ((friction == "unsteady") & (flows.reynolds < LAMINAR_LIMIT))
    own, width = weighting.zielke_sum(), len(weighting.zielke_sum().rates)
    rates[laminar], weights[laminar] = own.rates[-1], 0.0
    rates[laminar, :width], weights[laminar, :width] = own
    return rates, weights


def unsteadiness(friction: Friction, flows: Flows) -> Unsteadiness | None:
    """The coefficients of the unsteady part of `friction`, if it has one."""
    count = len(flows.step)
    if friction in STEADY_FRICTIONS or isinstance(friction, WaveDamping):
        return None
    if friction == "brunone" or isinstance(friction, Brunone):
        given = getattr(friction, "coefficient", None)
        k = (
            weighting.brunone_coefficient(flows.reynolds)
            if given is None
            else np.full(count, given)
        )
        return Unsteadiness(
            k / 2, np.zeros((count, 0)), np.zeros((count, 0)), np.zeros(count, np.int64), True
        )
    rates, weights = _exponentials(friction, flows)
    per_step = rates * flows.step[:, None]
    # Each term's mean over a step, since the flow changes evenly within it.
    first = 4 * flows.step[:, None] * weights * -np.expm1(-per_step) / per_step
    terms = (per_step < _SPENT).sum(axis=1)
    decay = np.where(per_step < _SPENT, np.exp(-np.minimum(per_step, _SPENT)), 0.0)
    return Unsteadiness(first.sum(axis=1), decay, decay * first, terms, False)

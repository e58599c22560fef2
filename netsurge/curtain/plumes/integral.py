"""The integral model of Friedl and Fanneløp (2000), for a point and for a line.

The water rises at ``v exp(−r²/b²)``, and the void fraction is ``φ exp(−r²/(λ b)²)``. With A the
integral of ``exp(−r²/b²)`` over a section, which has n dimensions, and Q the gas's volume flow:

- gas: ``Q = λⁿ A φ w``, where its mean speed is ``w = v / (1 + λ²)^(n/2) + slip``
- water: ``d(A v)/dz = α v ×`` the perimeter at b
- momentum: ``d(γ A v² / 2^(n/2))/dz = g Q / w −`` what a current carries off
"""

import math
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
import scipy

from netsurge.compiled import Floats
from netsurge.curtain.plumes.sea import Sea
from netsurge.errors import SolverError

_START = 1e-9
"""The share of the depth at which integration starts. Any error there is forgotten as it rises."""
_FRONT = 0.61
"""The speed of a starting plume's front ÷ that on the steady axis (Turner, 1962)."""


class Rise(NamedTuple):
    """A row a plume, and a column a height."""

    speed: Floats
    width: Floats
    void_fraction: Floats
    bubble_speed: Floats
    travel_time: Floats
    """Of the gas, from the source."""
    front_time: Floats
    """Of a starting plume's front."""


@dataclass(frozen=True)
class Plumes:
    """Any number of one shape, in one sea. Each array has an item a plume."""

    dimensions: ClassVar[int]

    sea: Sea
    mass_flow: Floats
    depth: Floats
    current: Floats
    """Its speed across the plume."""

    def _correlation(self, gas: Floats, void_fraction: Floats) -> Floats:
        raise NotImplementedError

    def _exchange(self, width: Floats, inflow: Floats) -> tuple[Floats, Floats]:
        """The volume that it gains with height, and that which the current takes out again."""
        raise NotImplementedError

    def gas_in(self, gas: Floats, speed: Floats, area: Floats) -> tuple[Floats, Floats]:
        """w and φ, from Q, v and A."""
        ratio, n = self.sea.width_ratio, self.dimensions
        bubbles = speed / (1 + ratio**2) ** (n / 2) + self.sea.slip_speed
        return bubbles, gas / (ratio**n * area * bubbles)

    def _section(self, height: Any, state: Any) -> tuple[Floats, ...]:
        """v, b, φ, w and Q, from the logarithms of A v and of v."""
        speed, area = np.exp(state[1]), np.exp(state[0] - state[1])
        gas = self.mass_flow / self.sea.gas_density(self.depth - height)
        bubbles, void_fraction = self.gas_in(gas, speed, area)
        width = area ** (1 / self.dimensions) / math.sqrt(math.pi)
        return speed, width, void_fraction, bubbles, gas

    def _slopes(self, log_share: float, flat: Floats) -> Floats:
        """Those of ln(A v), ln v and the two times, by the logarithm of height."""
        sea, state, height = self.sea, flat.reshape(4, -1), math.exp(log_share) * self.depth
        speed, width, void_fraction, bubbles, gas = self._section(height, state)
        entrainment = sea.entrainment or self._correlation(gas, np.minimum(void_fraction, 1.0))
        gained, lost = self._exchange(width, entrainment * speed)
        volume, mean = np.exp(state[0]), speed / 2 ** (self.dimensions / 2)
        force = sea.gravity * gas / bubbles - lost * mean
        growth = gained / volume
        quickening = force / (sea.momentum_factor * volume * mean) - growth
        front = np.maximum(_FRONT * speed, sea.slip_speed)
        return (height * np.array([growth, quickening, 1 / bubbles, 1 / front])).ravel()

    def _start(self) -> Floats:
        """Near the similarity solution, with α = 0.1."""
        n, height = self.dimensions, _START * self.depth
        area = (0.2 * height) ** n
        buoyancy = self.sea.gravity * self.mass_flow / self.sea.gas_density(self.depth)
        speed = np.cbrt(2 * buoyancy * height / area)
        return np.concatenate([np.log(area * speed), np.log(speed), 0 * area, 0 * area])

    def rise(self, shares: Floats, tolerance: float = 1e-6) -> Rise:
        """The plumes at these rising shares of their depths."""
        count = len(self.depth)
        coupling = (
            scipy.sparse.kron(np.ones((4, 4)), scipy.sparse.identity(count)) if count > 1 else None
        )
        with np.errstate(all="ignore"):
            solution = scipy.integrate.solve_ivp(
                self._slopes,
                (math.log(_START), 0.0),
                self._start(),
                method="BDF",
                t_eval=np.log(shares),
                rtol=tolerance / 10,
                atol=tolerance,
                jac_sparsity=coupling,
            )
        if not (solution.success and np.isfinite(solution.y).all()):
            raise SolverError(f"The plume's equations could not be integrated: {solution.message}")
        state = solution.y.reshape(4, count, -1).transpose(0, 2, 1)
        fields = (*self._section(np.outer(shares, self.depth), state)[:4], *state[2:])
        return Rise(*(field.T for field in fields))


class RoundPlumes(Plumes):
    """From a point. The mass flow is in kg/s."""

    dimensions = 2

    def _correlation(self, gas: Floats, void_fraction: Floats) -> Floats:
        """Milgram's (1983) α, by his bubble Froude number. The constants are unchecked against his
        paper; the tests hold the result against his measurements."""
        sea = self.sea
        capillary = math.sqrt(sea.surface_tension / (sea.gravity * sea.water_density))
        froude = (gas**2 / sea.gravity) ** 0.2 * np.cbrt(void_fraction) / capillary
        return 0.165 * froude / (7.598 + froude)

    def _exchange(self, width: Floats, inflow: Floats) -> tuple[Floats, Floats]:
        """Water leaves over the arc on which the current's outward part exceeds the inflow."""
        arc = np.arccos(inflow / np.maximum(self.current, inflow))
        return 2 * math.pi * width * inflow, 2 * width * (self.current * np.sin(arc) - inflow * arc)


class LinePlumes(Plumes):
    """From a line. The mass flow is in kg/s a metre."""

    dimensions = 1

    def _correlation(self, gas: Floats, void_fraction: Floats) -> Floats:
        """``α = 0.22 q^0.15``, after Kobus (1968), with q in m²/s at the surface. The constants
        are unchecked against his paper. Beyond the rates that hoses give, α is held."""
        return 0.22 * np.clip(self.mass_flow / self.sea.gas_density(0.0), 1e-4, 0.05) ** 0.15

    def _exchange(self, width: Floats, inflow: Floats) -> tuple[Floats, Floats]:
        return 2 * inflow, np.maximum(self.current - inflow, 0.0)

"""Any fluid that CoolProp knows, as the constants that describe it near one state."""

import contextlib
import math
from typing import Any

from netsurge.errors import InputError, suggest
from netsurge.formats.extras import extra
from netsurge.physics.eos import Nasg, Tait
from netsurge.physics.fluids import ATMOSPHERE, Gas, Liquid

_WARMTH, _SQUEEZE = 20.0, 0.01
"""A fitted equation of state is trusted for so many kelvin, and this share of the bulk modulus."""


def _fitted(state: Any, exponent: float) -> Tait | Nasg:
    """The NASG equation that has the liquid's density, sound speed and Cp, and the `exponent`
    dK/dp along its isentrope. With x = 1 − b ρ, that is ``(γ + 1) / x − 1``, and
    ``γ − 1 = c² x² / (Cp T)``. Where no x solves those, Tait's equation serves."""
    density, modulus = state.rhomass(), state.rhomass() * state.speed_sound() ** 2
    known = {"lowest_temperature": state.T() - _WARMTH, "highest_temperature": state.T() + _WARMTH}
    known["highest_pressure"] = state.p() + _SQUEEZE * modulus
    heat = state.speed_sound() ** 2 / (state.cpmass() * state.T())
    square = (exponent + 1) ** 2 - 8 * heat
    free = 4 / (exponent + 1 + math.sqrt(max(square, 0.0)))
    ratio = 1 + heat * free**2
    if square < 0 or free > 1 or modulus * free / ratio <= state.p():
        own = {"stiffness": modulus / exponent, "reference_pressure": state.p()}
        own |= {"density": density, "exponent": exponent, "heat_capacity": state.cvmass()}
        return Tait(**own, **known, energy=0.0)
    return Nasg(
        heat_capacity_ratio=ratio,
        heat_capacity=state.cpmass() / ratio,
        stiffness=modulus * free / ratio - state.p(),
        covolume=(1 - free) / density,
        **known,
    )


def _liquid(library: Any, state: Any, other: Any, viscosity: float) -> Liquid:
    modulus = state.rhomass() * state.speed_sound() ** 2
    exponent = 2 * state.fundamental_derivative_of_gas_dynamics() - 1
    other.update(library.QT_INPUTS, 0.0, state.T())
    return Liquid(
        density=state.rhomass(),
        viscosity=viscosity,
        bulk_modulus=modulus,
        vapour_pressure=other.p(),
        temperature=state.T(),
        eos=_fitted(state, exponent),
    )


def real_fluid(
    name: str,
    *,
    temperature: float = 293.15,
    absolute_pressure: float = ATMOSPHERE,
    viscosity: float | None = None,
) -> Liquid | Gas:
    """The `Liquid` or `Gas` that CoolProp's fluid of this `name` is, at a working state.

    A gas has its compressibility factor there, and the γ that gives its speed of sound. Give the
    `viscosity` if CoolProp has none.
    """
    library = extra("CoolProp.CoolProp")
    try:
        state, other = (library.AbstractState("HEOS", str(name)) for _ in range(2))
    except ValueError:
        cure = suggest(name, library.FluidsList())
        raise InputError(f"CoolProp has no fluid {name!r}.{cure}") from None
    try:
        state.update(library.PT_INPUTS, absolute_pressure, temperature)
    except (ValueError, TypeError) as error:
        raise InputError(
            f"CoolProp has no state of {name} at {temperature} K and {absolute_pressure} Pa: "
            f"{error}. Temperatures are in kelvin."
        ) from None
    with contextlib.suppress(ValueError):
        viscosity = viscosity or state.viscosity()
    if not viscosity:
        raise InputError(f"CoolProp has no viscosity of {name}. Give one.")
    if state.phase() in (library.iphase_liquid, library.iphase_supercritical_liquid):
        return _liquid(library, state, other, viscosity)
    ratio = state.rhomass() * state.speed_sound() ** 2 / absolute_pressure
    if not 1 < ratio <= 1.7:
        raise InputError(
            f"{name} is too far from an ideal gas at that state, where its isentropic exponent is "
            f"{ratio:.3g}. Describe it with Gas or Liquid."
        )
    return Gas(
        molar_mass=state.molar_mass(),
        temperature=temperature,
        compressibility=state.compressibility_factor(),
        heat_capacity_ratio=min(ratio, 1.67),
        viscosity=viscosity,
    )

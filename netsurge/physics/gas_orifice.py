"""Isentropic flow of an ideal gas through an orifice."""

import math

from netsurge.compiled import helper, larger

AIR_GAS_CONSTANT = 8.314462618 / 0.0289647
AIR_HEAT_RATIO = 1.4


@helper
def mass_flux(upstream: float, downstream: float, energy: float, heat_ratio: float) -> float:
    """Mass flow per area of the jet, in kg/s/m², between two absolute pressures.

    ``p √(2γ / ((γ − 1) R T) × (r^(2/γ) − r^((γ+1)/γ)))``, where `energy` is R T upstream and r is
    the ratio of the pressures. Below the critical ratio, 0.528 for air, the flow is choked.

    >>> round(mass_flux(2e5, 1e5, 287.0 * 293.15, 1.4), 1)
    472.1
    """
    power = (heat_ratio - 1.0) / heat_ratio
    critical = (2.0 / (heat_ratio + 1.0)) ** (1.0 / power)
    log_ratio = math.log1p(larger((downstream - upstream) / upstream, critical - 1.0))
    expansion = -math.expm1(power * log_ratio)
    return (
        upstream * math.exp(log_ratio / heat_ratio) * math.sqrt(2.0 * expansion / (power * energy))
    )

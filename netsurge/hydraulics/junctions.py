"""One junction: the potential at which its outflow equals what its pipes supply."""

import math

from netsurge.compiled import Floats, Rows, Struct, evaluate, helper, larger, smaller

STIFF = 1e4
"""Stands for the infinite slope, in kg/s per Pa, of an outflow that jumps."""


class Junctions(Struct):
    """Every node. Its pipes supply the mass flow ``supply − admittance × potential``."""

    potential: Floats
    outflow: Floats
    supply: Floats
    admittance: Floats
    level: Floats
    """The potential of a source; NaN at a junction."""
    demand: Floats
    """Drawn at any potential above `floor`; if negative, let in at any below `ceiling`."""
    floor: Floats
    ceiling: Floats
    orifice: Floats
    """Draws this times the square root of the potential above `datum`."""
    datum: Floats


class Outlet(Struct):
    """A node device: the addresses of its law and its state."""

    law: int
    state: int


@helper
def draw(
    junctions: Junctions, node: int, free: float, admittance: float
) -> tuple[float, float, float]:
    """The potential, outflow and outflow's slope of a node that has only its demand.

    `free` is the potential with nothing drawn, and ``outflow = admittance × (free − potential)``.
    For an orifice that is a quadratic in the root of the pressure.
    """
    demand, orifice, datum = junctions.demand[node], junctions.orifice[node], junctions.datum[node]
    floor, ceiling = smaller(junctions.floor[node], free), larger(junctions.ceiling[node], free)
    drawn_down = free - demand / admittance
    surplus = admittance * larger(drawn_down - datum, 0.0)
    spread = orifice + math.sqrt(orifice * orifice + 4.0 * admittance * surplus)
    root = 2.0 * surplus / larger(spread, 1e-300)
    if drawn_down < floor or drawn_down > ceiling:
        limit = floor if demand > 0.0 else ceiling
        return limit, admittance * (free - limit), STIFF if limit != free else 0.0
    if surplus * orifice > 0.0:
        return datum + root * root, demand + orifice * root, smaller(0.5 * orifice / root, STIFF)
    return drawn_down, demand, 0.0


@helper
def settle(
    junctions: Junctions,
    node: int,
    outlets: Rows[Outlet],
    guess: float,
    free: float,
    admittance: float,
) -> tuple[float, float, float]:
    """As `draw`, for a node with devices as well: Newton's method, with bisection as a guard.

    Outflow never falls with potential, so there is one root, and each step shows on which side.
    """
    low, high, stride = -math.inf, math.inf, math.inf
    for _ in range(300):
        outflow = slope = 0.0
        for outlet in outlets:
            flow, by_potential = evaluate(outlet.law, outlet.state, guess)
            outflow += flow
            slope += by_potential
        total = admittance + slope
        undrawn = guess + (admittance * (free - guess) - outflow) / total
        better, drawn, by_potential = draw(junctions, node, undrawn, total)
        step, resolution = better - guess, 1e-8 + 1e-15 * (abs(guess) + abs(undrawn))
        if not abs(step) > resolution:
            return better, outflow + slope * step + drawn, slope + by_potential
        low, high = (guess, high) if step > 0.0 else (low, guess)
        if high - low <= resolution:
            return guess, admittance * (free - guess), STIFF
        if high - low < math.inf and not (low < better < high and abs(step) < 0.5 * stride):
            better = 0.5 * (low + high)
        stride, guess = abs(better - guess), better
    return math.nan, math.nan, 0.0

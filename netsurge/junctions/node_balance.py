"""Continuity at one junction: the potential at which its outflow equals what its pipes supply.

Each pipe end that meets there obeys its C⁺ or C⁻ equation, ``φ = C + B × inflow``, with the flow
counted into the pipe. All have the same potential φ, so together they supply the mass flow

    Σ (C − φ) / B = supply − admittance × φ,    supply = Σ C / B,    admittance = Σ 1 / B

If nothing were drawn, the potential would be ``free = supply / admittance``. The balance is

    admittance × (free − φ) = demand + orifice × √(φ − datum) + Σ devices(φ) − cavity_growth(φ)

`draw` solves it in closed form for a node that has only the first two terms. `settle` solves the
whole of it by Newton's method. A node's cavity obeys the equations of `schemes.liquid.cavities`.
No term on the right falls as φ rises, so there is exactly one solution.
"""

import math

from netsurge.compiled import Floats, Rows, Struct, evaluate, helper, larger, smaller
from netsurge.physics.cavity import gas_pressure

STIFF = 1e4
"""Stands for the infinite slope, in kg/s per Pa, of an outflow that jumps."""
UNLIMITED = 1e100
"""A `full_root` that no pressure reaches."""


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
    full_root: float
    """The most that this root counts for: a pressure-driven consumer then has all it wants."""
    vapour: Floats
    """The potential at which it boils; −∞ where it can hold no cavity."""
    gas_range: float
    """How far above that its gas counts."""
    gas: Floats
    cavity: Floats
    cavity_growth: Floats
    """Its cavity takes the place of the mass flow ``cavity_growth = gas × (1/p − 1/gas_range) −
    cavity``, at a pressure p above vapour pressure; the first term is zero beyond that range."""
    has_cavity: bool
    """Whether any node has a cavity to be solved in this step."""


class Outlet(Struct):
    """A node device: the addresses of its law and its state."""

    law: int
    state: int


@helper
def _root_of_pressure(orifice: float, admittance: float, surplus: float) -> float:
    """The x of ``admittance × x² + orifice × x = surplus``, in a form that does not cancel."""
    spread = orifice + math.sqrt(orifice * orifice + 4.0 * admittance * surplus)
    return 2.0 * surplus / larger(spread, 1e-300)


@helper
def has_only_orifice(junctions: Junctions, node: int) -> bool:
    """Whether `draw_by_orifice` serves for a node."""
    return (junctions.demand[node] == 0.0) & (junctions.full_root == UNLIMITED)


@helper
def draw_by_orifice(
    junctions: Junctions, node: int, free: float, admittance: float
) -> tuple[float, float, float]:
    """As `draw`, in half the time, for a node with no fixed demand and no limit to its orifice."""
    orifice, datum = junctions.orifice[node], junctions.datum[node]
    surplus = admittance * larger(free - datum, 0.0)
    root = _root_of_pressure(orifice, admittance, surplus)
    if surplus * orifice > 0.0:
        return datum + root * root, orifice * root, smaller(0.5 * orifice / root, STIFF)
    return free, 0.0, 0.0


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
    root = _root_of_pressure(orifice, admittance, surplus)
    if drawn_down < floor or drawn_down > ceiling:
        limit = floor if demand > 0.0 else ceiling
        return limit, admittance * (free - limit), STIFF if limit != free else 0.0
    if surplus * orifice > 0.0 and root > junctions.full_root:
        full = orifice * junctions.full_root
        return drawn_down - full / admittance, demand + full, 0.0
    if surplus * orifice > 0.0:
        return datum + root * root, demand + orifice * root, smaller(0.5 * orifice / root, STIFF)
    return drawn_down, demand, 0.0


@helper
def _draw_near_vapour(
    junctions: Junctions, node: int, free: float, admittance: float
) -> tuple[float, float, float]:
    """As `draw`, within the `gas_range`; `free` allows for the cavity. The outflow is that of
    the demand alone, and its slope that of the demand and the gas."""
    vapour, gas, demand = junctions.vapour[node], junctions.gas[node], junctions.demand[node]
    level, per_flow = free - vapour - gas / (junctions.gas_range * admittance), 1.0 / admittance
    pressure, drawn = gas_pressure(level - demand * per_flow, gas * per_flow), demand
    limit = (junctions.floor[node] if demand > 0.0 else junctions.ceiling[node]) - vapour
    if demand * (limit - pressure) > 0.0:
        pressure, drawn = gas_pressure(level, gas * per_flow), 0.0
        if demand * (pressure - limit) > 0.0:
            return vapour + limit, admittance * (level - limit) + gas / limit, STIFF
    slope = 0.0
    if junctions.orifice[node] > 0.0 and vapour + pressure > junctions.datum[node]:
        # Much gas, or hot water: the orifice draws too. From below, Newton's steps never overshoot.
        pressure = larger(junctions.datum[node] - vapour, 1.0)
        for _ in range(30):
            give = gas / pressure**2
            shifted = vapour + (admittance * level + 2.0 * gas / pressure) / (admittance + give)
            potential, drawn, slope = draw(junctions, node, shifted, admittance + give)
            pressure = potential - vapour
    return vapour + pressure, drawn, smaller(slope + gas / pressure**2, STIFF)


@helper
def _draw_with_cavity(
    junctions: Junctions, node: int, free: float, admittance: float
) -> tuple[float, float, float]:
    """As `draw`, with the node's cavity. Its swelling counts as a negative outflow."""
    cavity = junctions.cavity[node]
    potential, drawn, slope = draw(junctions, node, free - cavity / admittance, admittance)
    outflow, boils = drawn + cavity, potential - junctions.vapour[node] < junctions.gas_range
    if boils:
        potential, drawn, slope = _draw_near_vapour(
            junctions, node, free - cavity / admittance, admittance
        )
        outflow = admittance * (free - potential)
    junctions.cavity_growth[node] = drawn - outflow
    junctions.has_cavity |= boils or cavity > 0.0
    return potential, outflow, slope


@helper
def settle(
    junctions: Junctions,
    node: int,
    outlets: Rows[Outlet],
    guess: float,
    free: float,
    admittance: float,
) -> tuple[float, float, float]:
    """As `draw`, for a node with a cavity and devices: Newton's method, with bisection as a guard.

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
        better, drawn, by_potential = _draw_with_cavity(junctions, node, undrawn, total)
        step, resolution = better - guess, 1e-8 + 1e-15 * (abs(guess) + abs(undrawn))
        if len(outlets) == 0 or not abs(step) > resolution:
            return better, outflow + slope * step + drawn, slope + by_potential
        low, high = (guess, high) if step > 0.0 else (low, guess)
        if high - low <= resolution:
            return guess, admittance * (free - guess), STIFF
        if high - low < math.inf and not (low < better < high and abs(step) < 0.5 * stride):
            better = 0.5 * (low + high)
        stride, guess = abs(better - guess), better
    return math.nan, math.nan, 0.0

"""A short cut for the commonest cluster: one link between two nodes that have no devices.

Its balance has one unknown, which is the link's flow; or the potential at its end, if no pipe
meets there. Where that does not soon converge, or a node boils, the general solve takes over.

Each try is a chain of divisions that wait for each other. So every pair takes one part of a try
before any takes the next, which lets the processor work on several at once.
"""

import math

from netsurge.compiled import Rows, Struct, helper, kernel, larger, smaller
from netsurge.junctions.newton import Member, System, evaluate_link
from netsurge.junctions.node_balance import Junctions, draw, draw_by_orifice, has_only_orifice
from netsurge.schemes.base import Clock

_TRIES = 6


class Pair(Struct):
    """A cluster of one link, and the present try at its balance."""

    cluster: int
    branch: int
    start_node: int
    end_node: int
    is_open: bool
    """It is neither solved nor given up."""
    is_dead_end: bool
    first_flow: float
    flow: float
    at_start: float
    at_end: float
    start_outflow: float
    end_outflow: float
    start_slope: float
    end_slope: float
    """Of the potential by the inflow; or at a dead end, of the outflow by the potential."""


class PairSystem(Struct):
    system: System
    pairs: Rows[Pair]


@helper
def _fed(junctions: Junctions, node: int, inflow: float) -> tuple[float, float, float]:
    """With the link's `inflow`: a node's potential, its outflow, and the potential's slope."""
    if not math.isnan(junctions.level[node]):
        return junctions.level[node], inflow, 0.0
    admittance = junctions.admittance[node]
    give = 1.0 / admittance
    free = (junctions.supply[node] + inflow) * give
    if junctions.demand[node] == 0.0 and junctions.orifice[node] == 0.0:
        return free, 0.0, give
    if has_only_orifice(junctions, node):
        potential, outflow, slope = draw_by_orifice(junctions, node, free, admittance)
    else:
        potential, outflow, slope = draw(junctions, node, free, admittance)
    return potential, outflow, 1.0 / (admittance + slope)


@helper
def _drawn(junctions: Junctions, node: int, potential: float) -> tuple[float, float]:
    """The demand at a potential, and its slope. NaN where a fixed one would fail."""
    if not junctions.floor[node] < potential < junctions.ceiling[node]:
        return math.nan, 0.0
    if junctions.orifice[node] == 0.0 or potential <= junctions.datum[node]:
        return junctions.demand[node], 0.0
    root = math.sqrt(potential - junctions.datum[node])
    if root > junctions.full_root:
        return junctions.demand[node] + junctions.orifice[node] * junctions.full_root, 0.0
    return junctions.demand[node] + junctions.orifice[node] * root, junctions.orifice[node] / (
        2 * root
    )


@helper
def _is_pipeless(junctions: Junctions, node: int) -> bool:
    return junctions.admittance[node] == 0.0 and math.isnan(junctions.level[node])


@helper
def _is_liquid(junctions: Junctions, node: int, potential: float) -> bool:
    return (
        junctions.cavity[node] == 0.0 and potential - junctions.vapour[node] >= junctions.gas_range
    )


@helper
def _keep(junctions: Junctions, member: Member, potential: float, outflow: float) -> None:
    if math.isnan(junctions.level[member.node]):
        junctions.potential[member.node] = member.potential = potential
        junctions.outflow[member.node] = member.outflow = outflow
    else:
        junctions.outflow[member.node] += outflow


@helper
def _begin(system: System, pair: Pair) -> None:
    branch = system.branches[pair.branch]
    pair.is_open = not _is_pipeless(system.junctions, pair.start_node)
    pair.is_dead_end = _is_pipeless(system.junctions, pair.end_node)
    pair.flow = pair.first_flow = branch.flow
    pair.at_end = system.members[branch.end_member].potential
    system.clusters[pair.cluster].is_solved = False


@helper
def _balance_nodes(system: System, pair: Pair) -> None:
    junctions = system.junctions
    if pair.is_dead_end:
        before = system.members[system.branches[pair.branch].end_member].potential
        pair.end_outflow, pair.end_slope = _drawn(junctions, pair.end_node, pair.at_end)
        pair.flow = pair.end_outflow + system.anchor * (pair.at_end - before)
    else:
        pair.at_end, pair.end_outflow, pair.end_slope = _fed(junctions, pair.end_node, pair.flow)
    pair.at_start, pair.start_outflow, pair.start_slope = _fed(
        junctions, pair.start_node, -pair.flow
    )


@helper
def _try_link(system: System, pair: Pair) -> bool:
    """Take Newton's step unless the link's law is met, and say whether to try again."""
    junctions, branch, flow = system.junctions, system.branches[pair.branch], pair.flow
    if not (
        _is_liquid(junctions, pair.start_node, pair.at_start)
        and _is_liquid(junctions, pair.end_node, pair.at_end)
    ):
        return False
    branch.start, branch.end, branch.flow = pair.at_start, pair.at_end, flow
    if evaluate_link(branch) and branch.flow == flow:
        system.clusters[pair.cluster].is_solved = True
        return False
    push, slope = branch.mobility * branch.residual, pair.end_slope
    resistance = 1.0 + branch.mobility * branch.by_start * pair.start_slope
    if pair.is_dead_end:
        pair.at_end += push / (
            resistance * (slope + system.anchor) - branch.mobility * branch.by_end
        )
        return branch.flow == flow
    change = push / (resistance - branch.mobility * branch.by_end * slope)
    pair.flow = larger(branch.least, smaller(branch.most, branch.flow + change))
    return True


@helper
def _finish(system: System, pair: Pair) -> None:
    junctions, branch = system.junctions, system.branches[pair.branch]
    if system.clusters[pair.cluster].is_solved:
        _keep(junctions, system.members[branch.start_member], pair.at_start, pair.start_outflow)
        _keep(junctions, system.members[branch.end_member], pair.at_end, pair.end_outflow)
    else:
        branch.flow = pair.first_flow


@kernel
def solve_pairs(paired: PairSystem, clock: Clock) -> None:
    """Mark those that it has solved, for `solve_clusters` to pass over."""
    system, pairs = paired.system, paired.pairs
    for pair in pairs:
        _begin(system, pair)
    for _ in range(_TRIES):
        any_open = False
        for pair in pairs:
            if pair.is_open:
                _balance_nodes(system, pair)
        for pair in pairs:
            if pair.is_open:
                pair.is_open = _try_link(system, pair)
                any_open |= pair.is_open
        if not any_open:
            break
    for pair in pairs:
        _finish(system, pair)

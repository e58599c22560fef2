"""Newton's method on a cluster: nodes that valves, pumps or short pipes join within one step.

The unknowns are the links' flows and the nodes' potentials and outflows. The equations are each
link's own law, and the continuity of `node_balance` with the links' flows added:

    residual(φ_start, φ_end, flow) = 0
    excess = admittance × (free − φ) + Σ flows in − Σ flows out − outflow(φ) = 0

A link's law also gives its derivatives, in a `LinkEquation`. With ``mobility = −1 / by_flow``, its
linearised form is

    Δflow = mobility × (residual + by_start × Δφ_start + by_end × Δφ_end)

Putting that into continuity eliminates the flows, and leaves one sparse system for the changes in
potential, which `sparse` solves.

A link whose flow has reached a bound stays there, with no mobility, until its residual pushes it
back. That covers check valves, pumps that cannot lift, flow limits and closed valves alike. A
node's outflow is linearised where its law meets the line of its supply, not at the present
potential, so that steep and discontinuous laws converge too. The steady state is the same solve
with every pipe as a link.
"""

import math

from netsurge.compiled import Rows, Struct, helper, kernel, larger, run, smaller
from netsurge.devices.base import LinkEquation
from netsurge.junctions import sparse
from netsurge.junctions.node_balance import Junctions, Outlet, draw, settle
from netsurge.schemes.base import Clock

TOLERANCE = 1e-5
"""Pa: a nanometre of water."""
LEAST_RESISTANCE = 1e-7
"""Pa per kg/s, which every link has, so that lossless links in a loop share their flow."""
_ROUNDING = 1e-14
_SUPPLY_SLOPES = (1e-8, 1e-4, 1e-6, 1e-2, 1e-5, 0.0, 1.0)
_UNDAMPED = 16
_MOST_FLOW_CHANGE = 1e3
"""kg/s: roughly the most that one iteration changes a flow."""


class Member(sparse.Unknown):
    """A node of a cluster, or a source at its edge."""

    node: int
    first_outlet: int
    last_outlet: int
    potential: float
    outflow: float
    admittance: float
    free: float
    """The potential at which its pipes supply nothing."""
    excess: float
    """Supply and inflow, less outflow."""
    traffic: float
    """The sum of the sizes of those terms."""
    shift: float
    """The change in outflow at constant potential that its law asks for."""
    slope: float


class Branch(LinkEquation):
    """A link of a cluster."""

    law: int
    state: int
    start_member: int
    end_member: int
    entry: int
    """In the matrix; −1 if either end is a source."""
    lowest: float
    highest: float
    """Bounds on the flow from outside the law."""
    least_slope: float
    """Steadies Newton's step where the law is level. It does not change the solution."""
    mobility: float
    """The change in flow per residual; zero while held at a bound."""
    blocked: bool
    """Held for this iteration, because the step would have taken it through its bound."""


class Cluster(Struct):
    first_member: int
    first_source: int
    last_member: int
    first_branch: int
    last_branch: int
    is_solved: bool
    """By `pairs.solve_pairs`, in this step."""


class System(Struct):
    junctions: Junctions
    clusters: Rows[Cluster]
    members: Rows[Member]
    branches: Rows[Branch]
    outlets: Rows[Outlet]
    entries: Rows[sparse.Entry]
    anchor: float
    """The admittance that ties a node with no pipe to its last potential."""
    leak: float
    """A conductance beside every link."""
    stride: float
    """One iteration changes a potential by at most this, and half of its size."""
    flow_tolerance: float
    """How little the flows must have changed in the last iteration."""
    iterations: int
    worst: int
    """After a failure: the node that was furthest from balance."""


@helper
def _enter(system: System, cluster: Cluster) -> None:
    junctions = system.junctions
    for member in system.members[cluster.first_member : cluster.first_source]:
        admittance = junctions.admittance[member.node]
        piped = admittance > 0.0
        member.admittance = admittance if piped else system.anchor
        member.free = junctions.supply[member.node] / admittance if piped else member.potential
    for source in system.members[cluster.first_source : cluster.last_member]:
        source.potential = junctions.level[source.node]


@helper
def _clear(system: System, cluster: Cluster) -> None:
    for member in system.members[cluster.first_member : cluster.last_member]:
        member.excess = member.admittance * (member.free - member.potential) - member.outflow
        member.traffic = abs(member.outflow) + member.admittance * abs(member.free)
        member.ground, member.value = member.admittance, 0.0
        for entry in system.entries[member.first_entry : member.last_entry]:
            entry.down = entry.across = 0.0


@helper
def evaluate_link(branch: Branch) -> bool:
    """Evaluate a link's law, and say whether it is met."""
    branch.by_start, branch.by_end = 1.0, -1.0
    branch.least, branch.most = branch.lowest, branch.highest
    run(branch.law, branch.state, branch)
    asked = branch.flow
    branch.flow = flow = larger(branch.least, smaller(branch.most, asked))
    branch.residual = residual = branch.residual - LEAST_RESISTANCE * flow
    tolerance = TOLERANCE + _ROUNDING * (abs(branch.start) + abs(branch.end))
    can_rise, can_fall = flow < branch.most, flow > branch.least
    pushed_in = (can_rise and residual > tolerance) or (can_fall and residual < -tolerance)
    if branch.blocked or not (pushed_in or (can_rise and can_fall)):
        branch.mobility = branch.residual = 0.0
        return flow == asked and not pushed_in
    # The flow that the residual alone would drive is mostly cancelled by the change in potential,
    # and must not be so large that a small true change is lost in its rounding.
    least_slope = larger(branch.least_slope, abs(residual) / (_MOST_FLOW_CHANGE + 2.0 * abs(flow)))
    least_slope = least_slope if can_rise and can_fall else larger(least_slope, 1.0)
    branch.mobility = 1.0 / larger(LEAST_RESISTANCE - branch.by_flow, least_slope)
    return abs(residual) <= tolerance


@helper
def _linearise_link(system: System, branch: Branch) -> bool:
    start, end = system.members[branch.start_member], system.members[branch.end_member]
    branch.start, branch.end = start.potential, end.potential
    met = evaluate_link(branch)
    flow = branch.flow + system.leak * (branch.start - branch.end)
    start.excess -= flow
    end.excess += flow
    start.traffic += abs(flow)
    end.traffic += abs(flow)
    start.value -= branch.mobility * branch.residual
    end.value += branch.mobility * branch.residual
    by_start = system.leak + branch.mobility * branch.by_start
    by_end = system.leak - branch.mobility * branch.by_end
    if branch.entry < 0:
        start.ground += by_start
        end.ground += by_end
    else:
        entry, in_order = system.entries[branch.entry], branch.start_member < branch.end_member
        entry.down += by_start if in_order else by_end
        entry.across += by_end if in_order else by_start
    return met


@helper
def _linearise_node(system: System, member: Member, least_admittance: float) -> bool:
    junctions, node, potential = system.junctions, member.node, member.potential
    admittance = larger(member.admittance, least_admittance)
    free = potential + (member.outflow + member.excess) / admittance
    outlets = system.outlets[member.first_outlet : member.last_outlet]
    point, outflow, slope = free, 0.0, 0.0
    if junctions.demand[node] != 0.0 or junctions.orifice[node] != 0.0:
        point, outflow, slope = draw(junctions, node, free, admittance)
    junctions.cavity_growth[node] = 0.0
    boils = junctions.cavity[node] > 0.0 or point - junctions.vapour[node] < junctions.gas_range
    if boils or len(outlets) > 0:
        point, outflow, slope = settle(junctions, node, outlets, potential, free, admittance)
    member.slope, member.shift = slope, outflow + slope * (potential - point) - member.outflow
    member.ground += slope
    member.value += member.excess - member.shift
    noise = _ROUNDING * (member.traffic + 1.0)
    allowed = TOLERANCE * member.admittance + noise
    return (
        abs(member.excess) <= allowed
        and abs(outflow - member.outflow) <= allowed + TOLERANCE * slope
        and abs(point - potential) <= TOLERANCE + _ROUNDING * abs(free) + noise / admittance
    )


@helper
def _change(system: System, branch: Branch) -> float:
    by_start = branch.by_start * system.members[branch.start_member].value
    by_end = branch.by_end * system.members[branch.end_member].value
    return branch.mobility * (branch.residual + (by_start + by_end))


@helper
def _block(system: System, cluster: Cluster) -> bool:
    """Hold the links that are at a bound and would go on through it. Say if there were any."""
    found = False
    for branch in system.branches[cluster.first_branch : cluster.last_branch]:
        change = _change(system, branch)
        if change != 0.0 and branch.flow == (branch.most if change > 0.0 else branch.least):
            branch.blocked = found = True
    return found


@helper
def _move(system: System, cluster: Cluster, share: float) -> float:
    """Take a `share` of Newton's step, and return its largest change in flow."""
    largest = 0.0
    for branch in system.branches[cluster.first_branch : cluster.last_branch]:
        change, branch.blocked = _change(system, branch), False
        branch.flow = larger(branch.least, smaller(branch.most, branch.flow + share * change))
        largest = larger(largest, abs(change) - 1e-9 * abs(branch.flow))
    for member in system.members[cluster.first_member : cluster.first_source]:
        # A node with almost no admittance would leap so far that it could not come back.
        stride = system.stride + 0.5 * abs(member.potential)
        member.potential += larger(-stride, smaller(stride, share * member.value))
        member.outflow += share * (member.shift + member.slope * member.value)
    return largest


@helper
def _share(iteration: int) -> float:
    """Whole steps at first. After that they are uneven, so that no cycle of statuses can last."""
    if iteration < _UNDAMPED or iteration % 32 >= 20:
        return 1.0
    golden = iteration * 0.6180339887498949
    return 0.1 + 0.8 * (golden - math.floor(golden))


@helper
def _supply_slope(iteration: int) -> float:
    """The least admittance of the line on which a node's outflow is linearised.

    The best is that of all the rest of the cluster, which is not known. A node's own pipes give a
    lower bound that nearly always serves; if it has not, others are tried in turn. They span from
    a pinhole in an empty node to a brimming tank behind a valve of no loss.
    """
    return _SUPPLY_SLOPES[(iteration >> 3) % len(_SUPPLY_SLOPES)]


@helper
def _converge(system: System, cluster: Cluster) -> bool:
    moved = math.inf
    for iteration in range(system.iterations):
        _clear(system, cluster)
        met = moved <= system.flow_tolerance
        for branch in system.branches[cluster.first_branch : cluster.last_branch]:
            met &= _linearise_link(system, branch)
        for member in system.members[cluster.first_member : cluster.first_source]:
            met &= _linearise_node(system, member, _supply_slope(iteration))
        if met:
            return True
        sparse.solve(system.members, system.entries, cluster.first_member, cluster.first_source)  # type: ignore[arg-type]
        for source in system.members[cluster.first_source : cluster.last_member]:
            source.value = 0.0
        if iteration < _UNDAMPED or not _block(system, cluster):
            moved = _move(system, cluster, _share(iteration))
    return False


@helper
def _leave(system: System, cluster: Cluster) -> None:
    junctions = system.junctions
    for member in system.members[cluster.first_member : cluster.first_source]:
        junctions.potential[member.node] = member.potential
        junctions.outflow[member.node] = member.outflow
    for source in system.members[cluster.first_source : cluster.last_member]:
        junctions.outflow[source.node] += source.excess


@helper
def _furthest(system: System, cluster: Cluster) -> int:
    worst = system.members[cluster.first_member]
    for member in system.members[cluster.first_member : cluster.first_source]:
        if abs(member.value) > abs(worst.value):
            worst = member
    return worst.node


@kernel
def solve_clusters(system: System, clock: Clock) -> None:
    """Balance every cluster. If one fails, `worst` names a node in it; otherwise it is −1."""
    system.worst = -1
    for cluster in system.clusters:
        if cluster.is_solved:
            continue
        _enter(system, cluster)
        if not _converge(system, cluster):
            system.worst, clock.halted = _furthest(system, cluster), True
        _leave(system, cluster)

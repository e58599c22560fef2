"""The compiled work at every node: the closed-form balance, and the envelope."""

import math

import numpy as np

from netsurge.compiled import Floats, Ints, Struct, helper, kernel, larger, smaller, unmasked
from netsurge.junctions.node_balance import Junctions, draw, draw_by_orifice, has_only_orifice
from netsurge.schemes.base import Clock, Ends, Hook

ENVELOPE_ARRAYS = ("lowest", "highest", "time_of_lowest", "time_of_highest")
_BLOCK = 1600
_NEW_PEAK = 1e-3
"""Pa. A peak must pass the last by more than rounding does, to count as a later one."""


class NodeBlock(Struct):
    """Some consecutive nodes, and the pipes' ends that stand on them."""

    junctions: Junctions
    ends: Ends
    node: Ints
    """Their numbers among themselves: first those with no pipe, then those with one, and so on."""
    counts: Ints
    """How many have no pipe, how many have one, and so on."""
    end: Ints
    """The ends on each `node` in turn."""


@helper
def _gather_alike(meeting: NodeBlock, nodes: Ints, their_ends: Ints, pipes: int) -> None:
    """For `nodes` that each have so many `pipes`."""
    junctions, ends = meeting.junctions, meeting.ends
    for i in range(len(nodes)):
        supply = admittance = 0.0
        for k in range(pipes):
            end = their_ends[i * pipes + k]
            supply += ends.admittance[end] * ends.characteristic[end]
            admittance += ends.admittance[end]
        node = nodes[i]
        junctions.supply[node], junctions.admittance[node] = supply, admittance


@kernel
def gather(meeting: NodeBlock, clock: Clock) -> None:
    """Sum the lines of the pipes that meet at each node."""
    nodes, ends = meeting.node, meeting.end
    for pipes in range(len(meeting.counts)):
        count = meeting.counts[pipes]
        # The usual numbers as constants, so that the loop over the pipes disappears.
        if pipes == 1:
            _gather_alike(meeting, nodes[:count], ends, 1)
        elif pipes == 2:
            _gather_alike(meeting, nodes[:count], ends, 2)
        elif pipes == 3:
            _gather_alike(meeting, nodes[:count], ends, 3)
        else:
            _gather_alike(meeting, nodes[:count], ends, pipes)
        nodes, ends = nodes[count:], ends[count * pipes :]


@helper
def _solve_each(junctions: Junctions, only_orifices: bool) -> None:
    for node in range(len(junctions.potential)):
        supply, admittance = junctions.supply[node], junctions.admittance[node]
        if only_orifices:
            potential, outflow, _ = draw_by_orifice(
                junctions, node, supply / admittance, admittance
            )
        else:
            potential, outflow, _ = draw(junctions, node, supply / admittance, admittance)
        level = junctions.level[node]
        junctions.potential[node] = potential if math.isnan(level) else level
        junctions.outflow[node] = outflow if math.isnan(level) else supply - admittance * level


@kernel
def solve_closed_form(junctions: Junctions, clock: Clock) -> None:
    """Solve every node as if it had only pipes and a demand. The clusters then redo their own."""
    only_orifices = True
    for node in range(len(junctions.potential)):
        only_orifices &= has_only_orifice(junctions, node)
    if only_orifices:
        _solve_each(junctions, True)
    else:
        _solve_each(junctions, False)


class NodeEnvelope(Struct):
    """What has happened so far at each node."""

    potential: Floats
    lowest: Floats
    highest: Floats
    time_of_lowest: Floats
    time_of_highest: Floats


class TankVolumes(Struct):
    junctions: Junctions
    tanks: Ints
    stored: Floats
    """By tank: the sum of the mass flows into it."""
    least_stored: Floats
    most_stored: Floats


@kernel
def update_envelope(nodes: NodeEnvelope, clock: Clock) -> None:
    time, potentials = clock.time, nodes.potential
    for node in range(len(potentials)):
        potential, lowest, highest = potentials[node], nodes.lowest[node], nodes.highest[node]
        fell, rose = potential < lowest - _NEW_PEAK, potential > highest + _NEW_PEAK
        nodes.time_of_lowest[node] = unmasked(time if fell else nodes.time_of_lowest[node])
        nodes.time_of_highest[node] = unmasked(time if rose else nodes.time_of_highest[node])
        nodes.lowest[node] = unmasked(smaller(potential, lowest))
        nodes.highest[node] = unmasked(larger(potential, highest))


@kernel
def update_tanks(storage: TankVolumes, clock: Clock) -> None:
    for tank in range(len(storage.tanks)):
        storage.stored[tank] += storage.junctions.outflow[storage.tanks[tank]]
        storage.most_stored[tank] = larger(storage.stored[tank], storage.most_stored[tank])
        storage.least_stored[tank] = smaller(storage.stored[tank], storage.least_stored[tank])


def new_envelope(potential: Floats) -> NodeEnvelope:
    """A record that begins now."""
    times = {name: np.zeros(len(potential)) for name in ("time_of_lowest", "time_of_highest")}
    return NodeEnvelope(
        potential=potential, lowest=potential.copy(), highest=potential.copy(), **times
    )


def together(before: NodeEnvelope, since: NodeEnvelope) -> dict[str, Floats]:
    """The `ENVELOPE_ARRAYS` arrays of two records that follow each other."""
    fell = (since.lowest < before.lowest - _NEW_PEAK) & (since.time_of_lowest > 0)
    rose = (since.highest > before.highest + _NEW_PEAK) & (since.time_of_highest > 0)
    return {
        "lowest": np.minimum(before.lowest, since.lowest),
        "highest": np.maximum(before.highest, since.highest),
        "time_of_lowest": np.where(fell, since.time_of_lowest, before.time_of_lowest),
        "time_of_highest": np.where(rose, since.time_of_highest, before.time_of_highest),
    }


def blocks(count: int) -> list[slice]:
    """The nodes, in parts that are each one thread's task."""
    edges = np.linspace(0, count, -(-count // _BLOCK) + 1).astype(int).tolist()
    return list(map(slice, edges, edges[1:]))


def closed_form_tasks(junctions: Junctions, ends: Ends) -> list[list[Hook]]:
    """The tasks that solve every node by the closed form."""
    parts = blocks(len(junctions.potential))
    owner = np.searchsorted([part.stop for part in parts], ends.node, side="right")
    order = np.argsort(owner, kind="stable")
    theirs = np.split(order, np.searchsorted(owner[order], np.arange(1, len(parts))))
    tasks = []
    for part, end in zip(parts, theirs, strict=True):
        some = junctions.part(part)
        node = ends.node[end] - part.start
        pipes = np.bincount(node, minlength=len(some.potential))
        meeting = NodeBlock(
            junctions=some,
            ends=ends,
            node=np.argsort(pipes, kind="stable"),
            counts=np.bincount(pipes),
            end=end[np.lexsort((node, pipes[node]))],
        )
        tasks.append([Hook(gather, meeting), Hook(solve_closed_form, some)])
    return tasks


class Shortfall(Struct):
    """The nodes with a fixed demand; and by node, whether it has ever failed to be met."""

    junctions: Junctions
    nodes: Ints
    failed: Ints


@kernel
def note_shortfall(shortfall: Shortfall, clock: Clock) -> None:
    junctions = shortfall.junctions
    for node in shortfall.nodes:
        potential, demand = junctions.potential[node], junctions.demand[node]
        starved = demand > 0.0 and potential < junctions.floor[node] + _NEW_PEAK
        if starved or (demand < 0.0 and potential > junctions.ceiling[node] - _NEW_PEAK):
            shortfall.failed[node] = 1

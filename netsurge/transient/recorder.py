"""Copies the chosen quantities, in the user's units, into rows that a sink provides."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from netsurge.compiled import Floats, Ints, Rows, Struct, addresses, kernel, load
from netsurge.model.run import Record
from netsurge.schemes.base import Clock, Hook
from netsurge.transient.machine import Machine

Columns = dict[tuple[str, str], tuple[list[Hashable], slice]]
"""For a kind of element and a quantity: the elements' names, and their columns."""


class Sink(Protocol):
    """Where the rows go."""

    def rows(self, count: int) -> Floats:
        """Contiguous space for the next `count` rows."""


class MemorySink:
    """Keeps every row, in one table."""

    def __init__(self, rows: int, columns: int) -> None:
        self.table, self._used = np.empty((rows, columns)), 0

    def rows(self, count: int) -> Floats:
        self._used += count
        return self.table[self._used - count : self._used]


class Blend(Struct):
    """A probe's value: the weighted sum of those at the grid points on either side."""

    before: int
    after: int
    before_weight: float
    after_weight: float
    value: float


class Tape(Struct):
    blends: Rows[Blend]
    sources: Ints
    scales: Floats
    every: int
    rows: Floats
    written: int
    """How many numbers of `rows` are filled."""


@kernel
def write_row(tape: Tape, clock: Clock) -> None:
    if tape.every > 1 and clock.step % tape.every:
        return
    for blend in tape.blends:
        blend.value = blend.before_weight * load(blend.before) + blend.after_weight * load(
            blend.after
        )
    row, sources, scales = tape.rows[tape.written :], tape.sources, tape.scales
    for column in range(len(sources)):
        row[column] = scales[column] * load(sources[column])
    tape.written += len(sources)


def steps_per_row(record: Record, time_step: float) -> int:
    """How many steps lie between rows."""
    return max(1, int(min((record.interval or 0.0) / time_step * (1 + 1e-9), 1e18)))


class Recorder:
    """Finds where each recorded quantity lies in a machine."""

    def __init__(self, machine: Machine, record: Record) -> None:
        self.machine, layout = machine, machine.layout
        self.columns: Columns = {}
        self._sources: list[Ints] = []
        self._scales: list[Floats] = []
        self._nothing = np.zeros(1)
        self.width = 0
        self._to_head, self._to_flow = (
            1 / layout.conditions.weight,
            1 / layout.conditions.fluid.density,
        )
        self._add_nodes(
            list(dict.fromkeys(layout.node_names if record.nodes is None else record.nodes))
        )
        self._add_links(
            list(dict.fromkeys(layout.link_names if record.links is None else record.links))
        )
        self.tape = Tape(
            blends=self._add_probes(record.probes),
            sources=np.concatenate(self._sources),
            scales=np.concatenate(self._scales),
            every=steps_per_row(record, machine.grid.time_step),
        )
        self.hook = Hook(write_row, self.tape)

    def _add(
        self, key: tuple[str, str], names: Sequence[Hashable], sources: ArrayLike, scale: ArrayLike
    ) -> None:
        self.columns[key] = list(names), slice(self.width, self.width + len(names))
        self._sources.append(np.asarray(sources, np.int64))
        self._scales.append(np.full(len(names), scale, float))
        self.width += len(names)

    def _add_quantities(self, kind: str, found: dict[str, dict[Hashable, int]]) -> None:
        for quantity, sources in found.items():
            self._add((kind, quantity), list(sources), list(sources.values()), 1.0)

    def _add_nodes(self, names: list[Hashable]) -> None:
        layout, junctions = self.machine.layout, self.machine.junctions
        nodes = [layout.node_number[name] for name in names]
        self._add(("node", "head"), names, addresses(junctions.potential)[nodes], self._to_head)
        self._add(("node", "outflow"), names, addresses(junctions.outflow)[nodes], self._to_flow)
        found: dict[str, dict[Hashable, int]] = defaultdict(dict)
        chosen, alike = set(nodes), Counter[tuple[int, str]]()
        for node, device, state in self.machine.start.fitted:
            alike[node, device.label] += 1
            count = alike[node, device.label]
            label = device.label if count == 1 else f"{device.label}_{count}"
            for quantity in device.quantities if node in chosen else ():
                found[f"{label}_{quantity}"][layout.node_names[node]] = state.address(quantity)
        self._add_quantities("node", found)

    def _add_links(self, names: list[Hashable]) -> None:
        machine, layout = self.machine, self.machine.layout
        links, states = [layout.link_number[name] for name in names], machine.start.link_states
        sources = np.full((2, len(layout.links)), self._nothing.ctypes.data)
        sources[:, list(states)] = machine.clusters.address("flow")[: len(states)]
        sources[:, machine.grid.links] = machine.pipework.inflow_addresses()
        leaving = np.full(len(layout.links), self._to_flow)
        leaving[machine.grid.links] *= -1
        self._add(("link", "flow_start"), names, sources[0, links], self._to_flow)
        self._add(("link", "flow_end"), names, sources[1, links], leaving[links])
        found: dict[str, dict[Hashable, int]] = defaultdict(dict)
        for name, link in zip(names, links, strict=True):
            for quantity in layout.link_devices[link].quantities if link in states else ():
                found[quantity][name] = states[link].address(quantity)
        self._add_quantities("link", found)

    def _add_probes(self, probes: dict[str, tuple[Hashable, float]]) -> Rows[Blend]:
        layout, grid, count = self.machine.layout, self.machine.grid, len(probes)
        blends = Rows(Blend, 2 * count)
        for row, (name, distance) in enumerate(probes.values()):
            link = layout.link_number[name]
            pipe = int(np.searchsorted(grid.links, link))
            position = grid.points.reaches[pipe] * min(distance / layout.links[link].length, 1.0)
            point = min(int(position), grid.points.reaches[pipe] - 1)
            before, after = (self.machine.pipework.tap(pipe, p) for p in (point, point + 1))
            share = position - point
            blends.table[row] = before[0], after[0], 1 - share, share, 0
            blends.table[row + count] = (
                before[1],
                after[1],
                (1 - share) * before[2],
                share * after[2],
                0,
            )
        values = addresses(blends.table["value"])
        self._add(("probe", "head"), list(probes), values[:count], self._to_head)
        self._add(("probe", "flow"), list(probes), values[count:], self._to_flow)
        return blends

    def thread(self, sink: Sink, first_step: int, last_step: int) -> None:
        """Take space from `sink` for the rows of these steps."""
        every = self.tape.every
        self.tape.rows, self.tape.written = (
            sink.rows(last_step // every - (first_step - 1) // every),
            0,
        )

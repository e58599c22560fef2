"""Sorts nodes and links into clusters, and lays them out for Newton's method."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from netsurge.compiled import Floats, Ints, Kernel, Rows, Struct, addresses
from netsurge.junctions import sparse
from netsurge.junctions.newton import Branch, Cluster, Member, System
from netsurge.junctions.node_balance import Junctions, Outlet
from netsurge.junctions.pairs import Pair, PairSystem

ANCHOR = 1e-13
"""kg/s per Pa: the admittance that ties a node with no pipe to its last potential."""
_STRIDE = 1e7
"""Pa."""


class Links:
    """Collects the links of a system. They are numbered in the order in which they are added."""

    def __init__(self) -> None:
        self._batches = [Rows(Branch, 0).table]
        self._states: list[Any] = []
        self.count = 0

    def add(
        self,
        laws: Kernel | Sequence[Kernel],
        states: Rows[Any] | Sequence[Struct],
        ends: tuple[ArrayLike, ArrayLike],
        **columns: ArrayLike,
    ) -> Ints:
        """Add links between the nodes `ends`, with any `columns` of `Branch`; return their
        numbers."""
        numbers = np.arange(self.count, self.count + len(states))
        if not len(states):
            return numbers
        columns = {"lowest": -np.inf, "highest": np.inf} | columns
        columns["law"] = laws.address if isinstance(laws, Kernel) else [law.address for law in laws]
        in_rows = isinstance(states, Rows)
        columns["state"] = addresses(states.table) if in_rows else [s.address() for s in states]  # type: ignore[union-attr]
        batch = Rows(Branch, len(states), start_member=ends[0], end_member=ends[1], **columns)
        self._batches.append(batch.table)
        self._states.append(states)
        self.count += len(states)
        return numbers

    def table(self) -> np.ndarray:
        """All the links, with nodes in place of members."""
        # As plain bytes, which NumPy joins many times faster than it does fields.
        return np.concatenate([batch.view(np.uint8) for batch in self._batches]).view(Branch.dtype)


def _ranges(groups: Ints, count: int) -> tuple[Ints, Ints]:
    """Where each group begins and ends, once the items are sorted by group."""
    sizes = np.bincount(groups, minlength=count)
    return np.cumsum(sizes) - sizes, np.cumsum(sizes)


class Clusters:
    """The compiled `System` for some nodes, their devices and the links between them.

    A junction is in a cluster if it has a link or a device, or if it is `pipeless`. A source joins
    no cluster to another: each link that touches it has a copy of its own.
    """

    def __init__(
        self,
        junctions: Junctions,
        links: Links,
        outlets: Sequence[tuple[int, Kernel, Struct]],
        pipeless: np.ndarray,
    ) -> None:
        self._keep = links, outlets
        table, count = links.table(), len(junctions.level)
        ends = np.stack([table["start_member"], table["end_member"]])
        outlet_node = np.array([node for node, _, _ in outlets], dtype=np.int64)
        is_source = ~np.isnan(junctions.level)
        is_member = pipeless.copy()
        is_member[ends] = is_member[outlet_node] = True
        inner = np.flatnonzero(is_member & ~is_source)

        # Number the junctions first and the copies of sources after them.
        node = np.concatenate([inner, ends[is_source[ends]]])
        number = np.zeros(count, np.int64)
        number[inner] = np.arange(len(inner))
        at_source, ends = is_source[ends], number[ends]
        ends[at_source] = np.arange(len(inner), len(node))
        coupled = ~at_source.any(axis=0)
        turn, earlier, later = sparse.plan(len(inner), *ends[:, coupled])
        cluster = sparse.components(len(node), *ends)
        order = np.lexsort(
            (np.concatenate([turn, np.full(len(node) - len(inner), len(node))]), cluster)
        )
        place = np.argsort(order)

        pairs = np.sort(place[earlier] * len(node) + place[later])
        first_entry, last_entry = _ranges(pairs // max(len(node), 1), len(node))
        owner = place[number[outlet_node]]
        first_outlet, last_outlet = _ranges(owner, len(node))
        is_inner = order < len(inner)
        self.members = Rows(
            Member,
            len(node),
            node=node[order],
            first_entry=first_entry,
            last_entry=last_entry,
            first_outlet=first_outlet,
            last_outlet=last_outlet,
            potential=junctions.potential[node[order]],
            outflow=junctions.outflow[node[order]] * is_inner,
        )

        table["start_member"], table["end_member"] = members = place[ends]
        pair = members.min(axis=0) * len(node) + members.max(axis=0)
        table["entry"] = np.where(coupled, np.searchsorted(pairs, pair), -1)
        link_order = np.argsort(cluster[ends[0]], kind="stable")
        self.branches = Rows.of(Branch, table.take(link_order))
        self.row = np.argsort(link_order)

        total = cluster.max(initial=-1) + 1
        first_member, last_member = _ranges(cluster, total)
        first_branch, last_branch = _ranges(cluster[ends[0]], total)
        by_owner = [outlets[row] for row in np.argsort(owner, kind="stable")]
        self.system = System(
            junctions=junctions,
            members=self.members,
            branches=self.branches,
            entries=Rows(sparse.Entry, len(pairs), later=pairs % max(len(node), 1)),
            clusters=Rows(
                Cluster,
                total,
                first_member=first_member,
                first_source=first_member + np.bincount(cluster[: len(inner)], minlength=total),
                last_member=last_member,
                first_branch=first_branch,
                last_branch=last_branch,
            ),
            outlets=Rows(
                Outlet,
                len(outlets),
                law=[law.address for _, law, _ in by_owner],
                state=[state.address() for _, _, state in by_owner],
            ),
            anchor=ANCHOR,
            stride=_STRIDE,
            flow_tolerance=np.inf,
            iterations=2000,
            worst=-1,
        )

    def pairs(self) -> PairSystem:
        """The clusters that are one link and no device."""
        clusters, members = self.system.clusters.table, self.members.table
        single = np.flatnonzero(clusters["last_branch"] - clusters["first_branch"] == 1)
        branch = clusters["first_branch"][single]
        ends = np.stack([self.branches.table[f"{at}_member"][branch] for at in ("start", "end")])
        is_bare = (members["first_outlet"] == members["last_outlet"])[ends].all(axis=0)
        start, end = members["node"][ends[:, is_bare]]
        columns = {"cluster": single[is_bare], "branch": branch[is_bare]}
        pairs = Rows(Pair, len(start), start_node=start, end_node=end, **columns)
        return PairSystem(system=self.system, pairs=pairs)

    def read(self, field: str) -> Floats:
        """A field of every link, in the order in which they were added."""
        return self.branches.table[field][self.row]

    def write(self, field: str, values: Floats | float) -> None:
        """Set a field of every link, in that order."""
        self.branches.table[field][self.row] = values

    def address(self, field: str) -> Ints:
        """Where a field of every link lies, in that order."""
        return addresses(self.branches.table[field])[self.row]

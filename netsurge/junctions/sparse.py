"""Gaussian elimination on a pattern that is fixed at set-up.

The matrix is held as a circuit: conductances between unknowns, and from each to ground. A pivot
is then a sum of conductances, with no subtraction (Grassmann and others, 1985), so it
stays exact where a lossless valve meets a node that has almost no admittance.
"""

import functools

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from netsurge.compiled import Ints, Rows, Struct, helper, kernel

_KEPT_PLANS = 4
"""A run needs three, and the next run of a study mostly the same three."""


class Unknown(Struct):
    ground: float
    """The sum of its column."""
    value: float
    """The right-hand side, and then the solution."""
    inverse_pivot: float
    first_entry: int
    last_entry: int


class Entry(Struct):
    """Couples an unknown to a later one. Both values are minus the matrix's entries."""

    later: int
    down: float
    """In the later one's row."""
    across: float
    """In the later one's column."""


@helper
def _eliminate(unknowns: Rows[Unknown], entries: Rows[Entry], unknown: Unknown) -> None:
    column = entries[unknown.first_entry : unknown.last_entry]
    pivot = unknown.ground
    for entry in column:
        pivot += entry.down
    unknown.inverse_pivot = inverse = 1.0 / pivot
    for i in range(len(column)):
        later = unknowns[column[i].later]
        down, across = column[i].down * inverse, column[i].across * inverse
        later.value += down * unknown.value
        later.ground += across * unknown.ground
        fill = later.first_entry
        for other in column[i + 1 :]:
            while entries[fill].later != other.later:
                fill += 1
            entries[fill].down += across * other.down
            entries[fill].across += down * other.across


@helper
def solve(unknowns: Rows[Unknown], entries: Rows[Entry], first: int, last: int) -> None:
    """Solve for the unknowns from `first` up to `last`, which no entry couples to others."""
    for unknown in unknowns[first:last]:
        _eliminate(unknowns, entries, unknown)
    for row in range(last - 1, first - 1, -1):
        unknown = unknowns[row]
        value = unknown.value
        for entry in entries[unknown.first_entry : unknown.last_entry]:
            value += entry.across * unknowns[entry.later].value
        unknown.value = value * unknown.inverse_pivot


class _Joins(Struct):
    start: Ints
    end: Ints
    label: Ints
    """By node: at first, a node of the same part whose number is no higher."""


@helper
def _lowest_joined(label: Ints, node: int) -> int:
    while label[node] != node:
        label[node] = label[label[node]]
        node = label[node]
    return node


@kernel
def _label_parts(joins: _Joins) -> None:
    label, parts = joins.label, 0
    for link in range(len(joins.start)):
        one = _lowest_joined(label, joins.start[link])
        other = _lowest_joined(label, joins.end[link])
        label[max(one, other)] = min(one, other)
    for node in range(len(label)):
        is_lowest = label[node] == node
        label[node] = parts if is_lowest else label[label[node]]
        parts += is_lowest


def components(count: int, start: Ints, end: Ints) -> Ints:
    """A label for each of `count` nodes, shared by those that these links join. The parts are
    numbered in the order of their first nodes.

    A run asks ten times, and SciPy's checks of its input take far longer than the search.
    """
    joins = _Joins(start=start, end=end, label=np.arange(count))
    _label_parts(joins)
    return joins.label


def plan(count: int, start: Ints, end: Ints) -> tuple[Ints, Ints, Ints]:
    """Each node's turn in an order that keeps fill-in low, and the (earlier, later) pairs of nodes
    that are coupled at their turn. SuperLU finds both, by factorising the graph's Laplacian.
    The arrays are kept for the next call, and must not be changed."""
    if not len(start):
        return np.arange(count), start, end
    return _plan(count, np.array([start, end], np.int64).tobytes())


@functools.lru_cache(maxsize=_KEPT_PLANS)
def _plan(count: int, ends: bytes) -> tuple[Ints, Ints, Ints]:
    start, end = np.frombuffer(ends, np.int64).reshape(2, -1)
    rows, columns, nodes = np.append(start, end), np.append(end, start), np.arange(count)
    values = np.append(np.full(len(rows), -1.0), np.bincount(rows, minlength=count) + 1e-9)
    places = np.append(rows, nodes), np.append(columns, nodes)
    factors = splu(
        sparse.csc_matrix((values, places), shape=(count, count)),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        relax=1,
        options={"SymmetricMode": True},
    )
    turn, lower = factors.perm_c.astype(np.int64), factors.L
    node_at, column = np.argsort(turn), np.repeat(nodes, np.diff(lower.indptr))
    is_below = lower.indices > column
    return turn, node_at[column[is_below]], node_at[lower.indices[is_below]]

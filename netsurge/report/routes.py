"""Chooses the paths that a report draws, where its user has not."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from netsurge.report.figures import node_figures
from netsurge.results.result import Result, data_of

_ALIKE = 0.8
"""A path is not drawn if this share of its nodes are on those that are."""
_SHORT = 0.25
"""A source is no end for a path if it is nearer than this share of the farthest node."""


def _graph(result: Result) -> Any:
    """The length of the shortest open link between each pair of nodes."""
    layout, lengths = data_of(result).layout, dict[tuple[int, int], float]()
    ends = zip(layout.start.tolist(), layout.end.tolist(), strict=True)
    for link, pair in zip(layout.links, ends, strict=True):
        length = vars(link).get("length")
        if not (length and link.shut):
            lengths[pair] = min(length or 1e-9, lengths.get(pair, np.inf))
    pairs, count = np.array(list(lengths), np.int32).reshape(-1, 2).T, len(layout.nodes)
    return sparse.csr_array((np.array(list(lengths.values())), tuple(pairs)), shape=(count, count))


def _through(graph: Any, node: int, sources: list[int]) -> list[int]:
    """From the farthest source to a node, and on to another source or else as far as it can go."""
    found = dijkstra(graph, directed=False, indices=[node], return_predecessors=True)
    distance, previous = (each[0].tolist() for each in found)
    far = {other: length for other, length in enumerate(distance) if length < np.inf}

    def route_from(other: int) -> list[int]:
        route = [other]
        while route[-1] != node:
            route.append(previous[route[-1]])
        return route

    least = _SHORT * max(far.values())
    reached = [source for source in sources if far.get(source, -1.0) >= least]
    before = route_from(max(reached or far, key=far.__getitem__))
    # The way on must not begin by going back.
    is_behind = {node: False} | dict.fromkeys(before[-2:-1], True)
    for other in sorted(far, key=far.__getitem__):
        is_behind.setdefault(other, is_behind.get(previous[other], False))
    onward = [other for other in far if other != node and not is_behind[other]]
    ends = [
        source for source in sources if source in far and source != node and not is_behind[source]
    ]
    end = min(ends, key=far.__getitem__) if ends else max(onward, key=far.__getitem__, default=node)
    return before + route_from(end)[-2::-1]


def worst_paths(result: Result) -> list[tuple[Hashable, ...]]:
    """Paths by the nodes of the greatest surge and of the lowest and highest pressures, each as its
    start, that node and its end. They run the way that the steady head mostly falls."""
    figures, is_source = node_figures(result), data_of(result).nodes["is_source"].to_numpy()
    level = figures[f"initial_{data_of(result).conditions.terms.level}"].to_numpy()
    graph, sources, seen, paths = _graph(result), np.flatnonzero(is_source).tolist(), set[int](), []
    for values in (figures["surge"], -figures["min_pressure"], figures["max_pressure"]):
        node = int(np.where(is_source, -np.inf, values).argmax())
        route = [] if node in seen else _through(graph, node, sources)
        if len(route) > 1 and len(seen.intersection(route)) < _ALIKE * len(route):
            seen |= set(route)
            stops = data_of(result).layout.name_nodes(dict.fromkeys([route[0], node, route[-1]]))
            paths.append(tuple(stops[:: -1 if np.sign(np.diff(level[route])).sum() > 0 else 1]))
    return paths

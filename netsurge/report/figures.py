"""The numbers behind the pictures, which the plots and the report share."""

from collections.abc import Hashable, Iterable
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from netsurge.model.events import StartCompressor
from netsurge.results.result import Result, data_of
from netsurge.results.worst import change

MAPPED = {
    "surge": "Largest change of pressure",
    "max_pressure": "Highest pressure",
    "min_pressure": "Lowest pressure",
}


def node_figures(result: Result) -> pd.DataFrame:
    """A row a node: its initial_pressure, and what a map can show."""
    envelope, conditions = result.envelope, data_of(result).conditions
    initial = conditions.gauge(envelope[f"initial_{conditions.terms.level}"], envelope["elevation"])
    return envelope.assign(initial_pressure=initial, surge=change(result, envelope))


def link_figures(result: Result) -> pd.DataFrame:
    """A row a link: the worst anywhere in a pipe, or at either end of a valve or a pump. A closed
    pipe has none."""
    nodes, links = node_figures(result), data_of(result).links
    start, end = (
        nodes[list(MAPPED)].to_numpy()[s]
        for s in (data_of(result).layout.start, data_of(result).layout.end)
    )
    worst = np.where([True, True, False], np.maximum(start, end), np.minimum(start, end))
    worst[data_of(result).layout.pipes] = np.nan
    if len(result.grid):
        surge = np.maximum.reduceat(
            change(result, data_of(result).points), data_of(result).along.first
        )
        inside = result.pipe_envelope.assign(surge=surge)[list(MAPPED)].to_numpy()
        worst[data_of(result).layout.pipes[data_of(result).layout.open_pipes]] = inside
    return pd.DataFrame(worst, links.index, list(MAPPED))


def _ground(result: Result, profile: pd.DataFrame) -> np.ndarray:
    """Its level at each row of a profile; NaN where the pipe has no `ground_profile`."""
    elements, distance = data_of(result).layout.elements, profile.index.to_numpy()
    links, nodes = profile["link"].to_numpy(), profile["node"].to_numpy()
    ground = np.full(len(profile), np.nan)
    for first, last in pairwise(np.flatnonzero(pd.notna(nodes)).tolist()):
        pipe: Any = elements.links[links[last]]
        if getattr(pipe, "ground_profile", None) and distance[last] > distance[first]:
            along = distance[first : last + 1] - distance[first]
            along = along if elements.ends[links[last]][0] == nodes[first] else pipe.length - along
            places, levels = np.array(sorted(pipe.ground_profile)).T
            is_covered = (along > places[0] - 1e-3) & (along < places[-1] + 1e-3)
            ground[first : last + 1][is_covered] = np.interp(along[is_covered], places, levels)
    return ground


def profile_lines(
    result: Result, start: Hashable, end: Hashable, via: Iterable[Hashable] = ()
) -> pd.DataFrame:
    """Along a path, its link and node; and the lines to draw, as heads or a gas's gauge pressures.

    A line that does not apply is left out, and a limit is missing where there is none.
    """
    profile, conditions = result.profile(start, end, via=via), data_of(result).conditions
    level, pipe = conditions.terms.level, profile["elevation"]
    datum = conditions.atmospheric_pressure * conditions.is_gas
    starts_up = any(isinstance(event, StartCompressor) for event in result.events)
    sides = {"Maximum": "max", "Minimum": "min", "Initial" if starts_up else "Steady": "initial"}
    lines = {title: profile[f"{side}_{level}"] - datum for title, side in sides.items()}
    for title, name in (("Rating", "pressure_rating"), ("Least allowed", "least_pressure")):
        of_links, of_nodes = (
            dict(zip(f.index.tolist(), f[name].tolist(), strict=True))
            for f in (data_of(result).pipes, data_of(result).nodes)
        )
        pairs = zip(profile["link"].tolist(), profile["node"].tolist(), strict=True)
        limit = np.array([of_links.get(link, of_nodes.get(node, np.nan)) for link, node in pairs])
        if not np.isnan(limit).all():
            lines[title] = (
                0 * pipe + limit if conditions.is_gas else pipe + limit / conditions.weight
            )
    if not conditions.is_gas:
        lines["Vapour"] = pipe + conditions.boiling_pressure / conditions.weight
        lines["Pipe"] = pipe
        if not np.isnan(ground := _ground(result, profile)).all():
            lines["Ground"] = pd.Series(ground)
    return profile[["link", "node"]].assign(**{k: v.to_numpy() for k, v in lines.items()})


LINE_STYLES = {
    "Maximum": ("#c2410c", "solid", 2.0),
    "Steady": ("#374151", "dashdot", 1.3),
    "Initial": ("#374151", "dashdot", 1.3),
    "Minimum": ("#1d4ed8", "solid", 2.0),
    "Rating": ("#b91c1c", "dashed", 1.2),
    "Least allowed": ("#0e7490", "dashed", 1.2),
    "Vapour": ("#7c3aed", "dotted", 1.3),
    "Pipe": ("#78593a", "solid", 2.4),
    "Ground": ("#4d7c0f", "solid", 1.0),
}
"""Colour, dash and width."""


def axes(ax: Any) -> Any:
    """The matplotlib axes that were given, or else new ones."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    return ax

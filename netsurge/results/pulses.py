"""Peaks that last only a few milliseconds. They count in full, but their length is reported."""

import numpy as np

from netsurge.results.run_data import RunData

LONGEST_PULSE = 0.01
"""s. A peak that lasts no longer is called a pulse."""
PULSE_DEPTH = 0.1
"""A peak lasts while the pressure is within this share of its rise."""
_LEAST_RISE = 1e3
"""Pa."""


def _at_node(data: RunData, name: object) -> float:
    level, unit, *_ = data.conditions.terms
    row = data.envelope.index.get_loc(name)
    initial, highest = (data.envelope[f"{s}_{level}"].to_numpy()[row] for s in ("initial", "max"))
    if "pulse" not in data.nodes or unit * (highest - initial) < _LEAST_RISE:
        return 0.0
    return float(data.nodes["pulse"].to_numpy()[row])


def _in_pipe(data: RunData, name: object) -> float:
    """Two waves that cross for a time t raise the envelope over a length of at least a t. If that
    stretch reaches a node, the peak is one that the node has timed."""
    along, pipe = data.along, data.grid.index.get_loc(name)
    rows = slice(along.first[pipe], along.first[pipe] + along.counts[pipe])
    highest, initial = (along.pressure(side)[rows] for side in ("max", "initial"))
    peak = int(highest.argmax())
    if (rise := highest[peak] - initial[peak]) < _LEAST_RISE:
        return 0.0
    lower = np.flatnonzero(highest < highest[peak] - PULSE_DEPTH * rise)
    before, beyond = lower[lower < peak], lower[lower > peak]
    if len(before) and len(beyond):
        length = float(beyond[0] - before[-1] - 1) * data.time_step
        return length if length <= LONGEST_PULSE else 0.0
    link = data.links.iloc[data.links.index.get_loc(name)]
    ends = [link[end] for end, dips in (("start", before), ("end", beyond)) if not len(dips)]
    lengths = [_at_node(data, node) for node in ends]
    return max(lengths) if all(lengths) else 0.0


def remark(data: RunData, kind: str, name: object) -> str:
    """What to add to the place of the highest pressure at a ``node`` or in a ``pipe``."""
    length = (_at_node if kind == "node" else _in_pipe)(data, name)
    return f", in a pulse of {1e3 * length:.2g} ms" if length else ""

"""What is found of a curtain's air, as frames."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from netsurge.compiled import Floats
from netsurge.curtain.closure.field import Field
from netsurge.curtain.closure.ribbon import Ribbon
from netsurge.results.frames import names_index

Levels = list[list[Ribbon]]
"""By level, from the bed up, and by strand."""

_MOST_TIMES = 120
_SECTION_ROWS = 40


def _by_strand(levels: Levels) -> list[tuple[Ribbon, ...]]:
    return list(zip(*levels, strict=True))


def _stretch_rows(field: Field, ribbon: Ribbon) -> pd.DataFrame:
    strand, sea, depth = ribbon.strand, field.setting, ribbon.strand.depth - ribbon.height
    return pd.DataFrame(
        {
            "ring": [strand.name] * len(depth),
            "ring_distance": strand.distance,
            "height": ribbon.height,
            "depth": depth,
            "x": ribbon.centre[:, 0],
            "y": ribbon.centre[:, 1],
            "drift": np.hypot(*(ribbon.centre - strand.place).T),
            "free_air_per_metre": ribbon.rate / field.layout.conditions.flow_units["free_air_flow"],
            "void_fraction": ribbon.void_fraction,
            "width": 2 * ribbon.half_width,
            "air_thickness": ribbon.air_thickness,
            "sound_speed": sea.mixture(ribbon.void_fraction, depth)["sound_speed"],
        }
    )


def stretches(field: Field, levels: Levels) -> pd.DataFrame:
    """A row for each stretch at each level."""
    ribbons = (ribbon for column in _by_strand(levels) for ribbon in column)
    return pd.concat([_stretch_rows(field, ribbon) for ribbon in ribbons], ignore_index=True)


def gaps(levels: Levels) -> pd.DataFrame:
    """A row for each run of stretches that are open at any level."""
    rows = []
    for column in _by_strand(levels):
        strand, is_open = column[0].strand, np.array([ribbon.is_open for ribbon in column])
        heights = np.where(is_open, [ribbon.height for ribbon in column], np.nan)
        for run in strand.runs(is_open.any(axis=0)):
            ends = strand.distance[run[[0, -1]]] + (-strand.step / 2, strand.step / 2)
            span = np.nanmin(heights[:, run]), np.nanmax(heights[:, run])
            size = len(run) * strand.step, is_open[-1, run].sum() * strand.step
            rows.append((strand.name, *ends.round(9), *size, *span))
    columns = ["start", "end", "length", "surface_length", "min_height", "max_height"]
    return pd.DataFrame(rows, columns=["ring", *columns]).astype(dict.fromkeys(columns, float))


def _ring_row(field: Field, column: tuple[Ribbon, ...]) -> dict[str, Any]:
    strand, thickness = column[0].strand, np.array([ribbon.air_thickness for ribbon in column])
    level, row = divmod(int(thickness.argmin()), thickness.shape[1])
    return {
        "encloses": all(field.encloses([ribbon]) for ribbon in column),
        "gap_length": np.any([ribbon.is_open for ribbon in column], axis=0).sum() * strand.step,
        "min_air_thickness": thickness[level, row],
        "thinnest_ring_distance": strand.distance[row],
        "thinnest_depth": strand.depth[row] - column[level].height[row],
        "min_surface_width": 2 * column[-1].half_width.min(),
        "max_drift": max(np.hypot(*(r.centre - strand.place).T).max() for r in column),
    }


def rings(field: Field, levels: Levels) -> pd.DataFrame:
    """A row a strand."""
    rows = [_ring_row(field, column) for column in _by_strand(levels)]
    return pd.DataFrame(rows, names_index([strand.name for strand in field.strands], "ring"))


def pairs(levels: Levels) -> pd.DataFrame:
    """A row for each two strands that both have air at some level."""
    rows = []
    for first, second in combinations(_by_strand(levels), 2):
        one, other = first[0].strand, second[0].strand
        both = [(a.footprint, b.footprint) for a, b in zip(first, second, strict=True)]
        if apart := [a.distance(b) for a, b in both if not (a.is_empty or b.is_empty)]:
            spacing = one.line.distance(other.line)
            is_near = spacing < (one.depth.mean() + other.depth.mean()) / 2
            merge = "merged" if min(apart) == 0 else "likely" if is_near else "apart"
            rows.append((one.name, other.name, spacing, min(apart), merge))
    return pd.DataFrame(rows, columns=["first", "second", "spacing", "clearance", "merge"])


def _history_row(field: Field, levels: Levels) -> dict[str, Any]:
    closed = [field.encloses(ribbons) for ribbons in levels]
    lengths = (sum(r.is_open.sum() * r.strand.step for r in ribbons) for ribbons in levels)
    return {
        "enclosed": all(closed),
        "enclosed_share": float(np.mean(closed)),
        "gap_length": max(lengths),
        "min_air_thickness": min(r.air_thickness.min() for ribbons in levels for r in ribbons),
    }


def history(field: Field) -> pd.DataFrame:
    """A row for each of up to 120 even times, and for those at which a stretch runs dry."""
    rates = np.hstack([strand.rates for strand in field.strands])
    is_dry = rates <= 0.02 * rates.max(axis=0)
    dries = 1 + np.flatnonzero((is_dry[1:] & ~is_dry[:-1]).any(axis=1))
    even = np.linspace(0, len(field.times) - 1, _MOST_TIMES).astype(int)
    soon = np.minimum([dries + 1, dries + 2], len(rates) - 1)
    times = np.unique(np.maximum(field.times[np.union1d(even, soon)], 0.0))
    rows = [_history_row(field, field.levels(time)) for time in times]
    return pd.DataFrame(rows, pd.Index(times, name="time"))


def section(field: Field, time: float, ends: Floats, spacing: float) -> pd.DataFrame:
    """A row for each depth and distance along the line between two `ends`."""
    length = float(np.hypot(*(ends[1] - ends[0])))
    distance = np.linspace(0, length, max(round(length / spacing), 1) + 1)
    points = ends[0] + np.outer(distance / length, ends[1] - ends[0])
    depths = (np.arange(_SECTION_ROWS) + 0.5) / _SECTION_ROWS * field.deepest
    voids: Any = [
        sum(ribbon.void_at(points, distance[1]) for ribbon in field.at_depth(depth, time))
        for depth in depths
    ]
    void_fraction = np.minimum(np.ravel(voids), 1.0)
    columns = dict(zip("xy", np.tile(points.T, len(depths)), strict=True))
    columns |= {"void_fraction": void_fraction}
    columns |= field.setting.mixture(void_fraction, np.repeat(depths, len(distance)))
    index = pd.MultiIndex.from_product([depths, distance], names=["depth", "distance"])
    return pd.DataFrame(columns, index)

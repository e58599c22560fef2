"""A run in a few lines of text."""

import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from netsurge.errors import counted, listing

if TYPE_CHECKING:
    from netsurge.results.result import Result

_NOTICEABLE = 1e3
"""Pa. A point inside a pipe is reported if it passes the worst junction by this much."""


def _amount(result: "Result", pressure: float) -> str:
    return f"{pressure / 1e3:9,.1f} kPa {pressure / result._conditions.weight:8,.2f} m"


def _worst(result: "Result", title: str, side: str, sign: float) -> list[str]:
    """The worst junction, and any point inside a pipe that a surge has made worse still."""
    junctions, along = result.envelope[~result._is_source], result._along
    lines, worst = [], -np.inf
    if len(junctions):
        row = junctions.iloc[int(np.argmax(sign * junctions[f"{side}_pressure"]))]
        worst = sign * row[f"{side}_pressure"]
        lines.append(
            f"{_amount(result, sign * worst)}  at {row.name}, {row[f'time_of_{side}']:.4g} s"
        )
    pressure = sign * along.pressure(f"{side}_head")
    moved = pressure > sign * along.pressure("initial_head") + _NOTICEABLE
    rows = np.flatnonzero(moved & (pressure > worst + _NOTICEABLE))
    if len(rows):
        point = rows[[np.argmax(pressure[rows])]]
        distance = along.points["distance"].iloc[point[0]]
        where = f"in pipe {along.pipe_at(point)[0]}, {distance:,.0f} m along"
        lines.insert(0, f"{_amount(result, sign * pressure[point[0]])}  {where}")
    return [f"{title if number == 0 else '':17}{line}" for number, line in enumerate(lines)]


def _largest_change(result: "Result", title: str, side: str) -> str:
    envelope = result.envelope
    change = (envelope[f"{side}_head"] - envelope["initial_head"]).abs()
    row, size = envelope.iloc[int(np.argmax(change))], change.max() * result._conditions.weight
    where = f"  at {row.name}, {row[f'time_of_{side}']:.4g} s" if size > 1.0 else ""
    return f"{title:17}{_amount(result, size)}{where}"


def bullets(title: str, notes: Iterable[str]) -> list[str]:
    """A titled list, or nothing if there are no `notes`."""
    wrapper = textwrap.TextWrapper(98, "- ", "  ", break_on_hyphens=False, break_long_words=False)
    items = [wrapper.fill(note) for note in notes]
    return ["", title, *items] if items else []


def describe(result: "Result") -> str:
    """The text of `Result.summary`."""
    steps = round(result.duration / result.time_step)
    lines = [
        f"{result.duration:.6g} s in {counted(steps, 'step')} of {1e3 * result.time_step:.4g} ms, "
        f"on {counted(len(result.grid), 'pipe')} with {counted(len(result._points), 'grid point')}",
        "",
        *_worst(result, "Highest pressure", "max", 1.0),
        *_worst(result, "Lowest pressure", "min", -1.0),
        _largest_change(result, "Largest rise", "max"),
        _largest_change(result, "Largest fall", "min"),
        *bullets("Warnings", result.warnings),
        *bullets("Assumptions", [f"Time step: {result._step_reason}.", *result.assumptions]),
    ]
    return "\n".join(lines)


def vapour_warnings(result: "Result") -> list[str]:
    """Name the places that began above vapour pressure and fell below it."""
    boiling, weight = result._conditions.boiling_pressure, result._conditions.weight
    envelope, along = result.envelope[~result._is_source], result._along
    began = (envelope["initial_head"] - envelope["elevation"]) * weight
    nodes = envelope[(envelope["min_pressure"] < boiling) & (began >= boiling)].sort_values(
        "min_pressure"
    )
    points = np.flatnonzero(
        (along.pressure("min_head") < boiling) & (along.pressure("initial_head") >= boiling)
    )
    pipes = along.pipe_at(points).unique()
    places = [
        len(nodes) and f"at {listing(nodes.index)}",
        len(pipes) and f"in pipe {listing(pipes)}",
    ]
    if not any(places):
        return []
    return [
        f"The pressure falls below vapour pressure {'; and '.join(p for p in places if p)}. "
        "The column "
        "would part there. Cavities are not modelled, so what follows is not reliable, and the "
        "true peaks may be higher."
    ]

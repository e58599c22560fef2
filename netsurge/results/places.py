"""Lists of the places where something happened: a column parted, or a limit was broken."""

from typing import Any

import numpy as np
import pandas as pd

from netsurge.results.run_data import RunData


def _frame(
    parts: list[dict[str, Any]], kinds: dict[str, Any], order: str, sign: float
) -> pd.DataFrame:
    """The rows of all the `parts`, sorted by a column. A value that is no array fills its part.
    Columns that `kinds` does not list are floats."""
    counts = [len(part["name"]) for part in parts]
    columns: dict[str, Any] = {}
    for title in parts[0]:
        values = (part[title] for part in parts)
        columns[title] = [
            cell
            for value, count in zip(values, counts, strict=True)
            for cell in (value.tolist() if hasattr(value, "tolist") else [value] * count)
        ]
    rows = np.argsort(sign * np.array(columns[order]), kind="stable").tolist()
    return pd.DataFrame(
        {
            title: pd.Series([cells[row] for row in rows], dtype=kinds.get(title, float))
            for title, cells in columns.items()
        }
    )


def cavities(data: RunData) -> pd.DataFrame:
    """The frame of `Result.cavities`."""
    parted = np.isfinite(data.nodes["parted_at"].to_numpy())
    nodes = {
        "kind": "node",
        "name": data.envelope.index[parted],
        "distance": 0.0,
        "time": data.nodes["parted_at"].to_numpy()[parted],
        "max_volume": data.envelope["max_cavity_volume"].to_numpy()[parted],
    }
    along, when = data.along, data.points["parted_at"].to_numpy()
    own = np.isfinite(when)
    own[along.first] &= data.pipes["start_valve"].to_numpy()
    own[along.first + along.counts - 1] &= data.pipes["end_valve"].to_numpy()
    points = np.flatnonzero(own)
    points = points[np.lexsort((when[points], along.pipe_number(points)))]
    numbers, firsts = np.unique(along.pipe_number(points), return_index=True)
    pipes = {
        "kind": "pipe",
        "name": along.pipes[numbers],
        "distance": data.points["distance"].to_numpy()[points[firsts]],
        "time": when[points[firsts]].round(12),
        "max_volume": np.fmax.reduceat(data.points["max_cavity_volume"].to_numpy()[points], firsts),
    }
    return _frame([nodes, pipes], {"kind": str, "name": object}, "time", 1.0)


def breaches(data: RunData) -> pd.DataFrame:
    """The frame of `Result.breaches`."""
    parts = []
    for kind, found, limits in (
        ("node", data.envelope, data.nodes),
        ("pipe", data.pipe_envelope, data.pipes),
    ):
        for limit, side, sign in (("pressure_rating", "max", 1.0), ("least_pressure", "min", -1.0)):
            pressure, allowed = found[f"{side}_pressure"].to_numpy(), limits[limit].to_numpy()
            excess = sign * (pressure - allowed)
            rows, is_pipe = np.flatnonzero(excess > 1e-2), kind == "pipe"
            parts.append(
                {
                    "kind": kind,
                    "name": found.index[rows],
                    "limit": limit,
                    "allowed": allowed[rows],
                    "pressure": pressure[rows],
                    "excess": excess[rows],
                    "distance": found[f"distance_of_{side}"].to_numpy()[rows] if is_pipe else 0.0,
                    "time": None if is_pipe else found[f"time_of_{side}"].to_numpy()[rows],
                }
            )
    kinds = {"kind": str, "name": object, "limit": str, "time": "Float64"}
    return _frame(parts, kinds, "excess", -1.0)

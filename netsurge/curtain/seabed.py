"""The depth of water, from a number, a function or scattered soundings."""

import inspect
import numbers
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from netsurge.compiled import Floats
from netsurge.errors import InputError

_FARTHEST = 2000.0
_FORMS = "depth must be a number of metres, a function of x and y, or rows of (x, y, depth)."


def _soundings(depth: Any) -> Floats:
    named = hasattr(depth, "columns") and {"x", "y", "depth"} <= set(depth.columns)
    try:
        table = np.array(depth[["x", "y", "depth"]] if named else depth, dtype=float)
    except (TypeError, ValueError):
        raise InputError(_FORMS) from None
    if table.ndim != 2 or table.shape[1] != 3 or not len(table):
        raise InputError(_FORMS)
    if len(gaps := np.flatnonzero(~np.isfinite(table).all(axis=1))):
        raise InputError(f"depth: sounding {gaps[0] + 1} lacks a number. Drop it, or fill it in.")
    return table


def _check_arguments(depth: Callable[..., Any]) -> None:
    try:
        inspect.signature(depth).bind(0.0, 0.0)
    except TypeError:
        raise InputError("depth's function must take two numbers, x and y.") from None
    except ValueError:  # It is compiled, and does not say.
        return


class Seabed:
    """Between soundings the depth is linear on triangles. Beyond them it is the nearest one's."""

    def __init__(self, depth: Any) -> None:
        self.is_level = isinstance(depth, numbers.Real) and not isinstance(depth, bool)
        self.farthest = 0.0
        """How far from a sounding a depth beyond them all has been asked for."""
        self._at: Callable[[Floats], Any]
        if self.is_level:
            self._at = lambda points: np.full(len(points), float(depth))
        elif callable(depth):
            _check_arguments(depth)
            self._at = lambda points: [depth(x, y) for x, y in points.tolist()]
        else:
            self._table, self._at = _soundings(depth), self._interpolate
            try:
                self._linear: Any = scipy.interpolate.LinearNDInterpolator(
                    self._table[:, :2], self._table[:, 2]
                )
            except (scipy.spatial.QhullError, ValueError):  # They are too few, or in one line.
                self._linear = lambda points: np.full(len(points), np.nan)

    def _interpolate(self, points: Floats) -> Floats:
        depth = self._linear(points)
        if (beyond := np.isnan(depth)).any():
            distance, nearest = scipy.spatial.KDTree(self._table[:, :2]).query(points[beyond])
            depth[beyond] = self._table[nearest, 2]
            self.farthest = max(self.farthest, np.max(distance))
        if self.farthest > _FARTHEST:
            raise InputError(
                f"depth: the hose is {self.farthest:,.0f} m from the nearest sounding. Give the "
                "rings and the soundings in the same coordinates."
            )
        return depth

    def depths(self, points: Floats) -> Floats:
        """At rows of (x, y)."""
        depth = np.array(self._at(points), dtype=float).reshape(len(points))
        if len(dry := np.flatnonzero(~((depth > 0) & np.isfinite(depth)))):
            x, y = points[dry[0]]
            raise InputError(
                f"depth is {depth[dry[0]]:g} m at ({x:.6g}, {y:.6g}), and must be greater than 0. "
                "It is measured down from the surface."
            )
        return depth

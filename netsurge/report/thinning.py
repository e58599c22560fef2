"""Makes histories small enough for a page, and keeps their peaks."""

import base64
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from netsurge.compiled import Floats, Ints


def rounded(values: Any, figures: int = 5) -> list[float | None]:
    """To so many figures of the largest, which is as much as a picture shows. JSON has no NaN."""
    array = np.asarray(values, dtype=float)
    largest = np.abs(array[np.isfinite(array)]).max(initial=0.0)
    places = figures - 1 - int(np.floor(np.log10(largest))) if largest > 1e-200 else 0
    shown: Any = (array.round(places) + 0.0).astype(object)
    shown[~np.isfinite(array)] = None
    return shown.tolist()


def packed(values: np.ndarray) -> str:
    """Bytes as text."""
    return base64.b64encode(np.ascontiguousarray(values).tobytes()).decode()


def peak_rows(values: Floats, buckets: int) -> Ints:
    """The first and last rows, and those of the least and the greatest value in each stretch."""
    if len(values) <= 2 * buckets:
        return np.arange(len(values))
    size = -(-len(values) // buckets)
    table = np.pad(values, (0, -len(values) % size), mode="edge").reshape(-1, size)
    firsts = size * np.arange(len(table))
    rows = [[0, len(values) - 1], firsts + table.argmin(axis=1), firsts + table.argmax(axis=1)]
    return np.unique(np.concatenate(rows))


def thinned(series: pd.Series, buckets: int) -> pd.Series:
    """At most about twice `buckets` of its points, with its peaks among them."""
    return series.iloc[peak_rows(series.to_numpy(), buckets)]


class Digest:
    """One pass over a history that may not fit in memory.

    For every column, it finds the least and greatest value in each of some `buckets` of time, and
    the values at the `frames`. It thins the `detailed` columns more finely.
    """

    def __init__(
        self, shape: tuple[int, int], buckets: int, frames: Ints, detailed: list[int], fineness: int
    ) -> None:
        self._rows, width = shape
        self._size = max(1, -(-self._rows // buckets))
        count = -(-self._rows // self._size)
        self.low, self.high = np.full((count, width), np.inf), np.full((count, width), -np.inf)
        self._middle = np.zeros((count, width))
        self._frames, self._fineness = frames, fineness
        self.at_frames = np.zeros((len(frames), width))
        self._parts: dict[int, list[pd.Series]] = {column: [] for column in detailed}

    def read(self, blocks: Iterable[pd.DataFrame]) -> None:
        """Take in the history."""
        first = 0
        for block in blocks:
            values, rows = block.to_numpy(), first + np.arange(len(block))
            buckets, starts = np.unique(rows // self._size, return_index=True)
            self.low[buckets] = np.minimum(self.low[buckets], np.minimum.reduceat(values, starts))
            self.high[buckets] = np.maximum(self.high[buckets], np.maximum.reduceat(values, starts))
            lean = (
                rows % self._size
                - (np.minimum(self._size, self._rows - rows // self._size * self._size) - 1) / 2
            )
            self._middle[buckets] += np.add.reduceat(values * lean[:, None], starts)
            here = (self._frames >= first) & (self._frames <= rows[-1])
            self.at_frames[here] = values[self._frames[here] - first]
            share = -(-self._fineness * len(block) // self._rows)
            for column, parts in self._parts.items():
                parts.append(thinned(block.iloc[:, column], share).copy())
            first += len(block)

    def detail(self, column: int) -> pd.Series:
        """One of the detailed columns."""
        return pd.concat(self._parts[column])

    def rows(self) -> Floats:
        """Where the two values of each bucket are drawn, in rows."""
        firsts = self._size * np.arange(len(self.low))
        spans = np.minimum(self._size, self._rows - firsts) - 1
        return (firsts[:, None] + spans[:, None] * [0.25, 0.75]).ravel()

    def outline(self) -> Floats:
        """Column × twice the buckets: each one's least and greatest, in the order of its trend."""
        rises = self._middle >= 0
        pairs = np.where(rises, self.low, self.high), np.where(rises, self.high, self.low)
        return np.stack(pairs, axis=1).reshape(-1, self.low.shape[1]).T

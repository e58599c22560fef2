"""Makes histories small enough for a page, and keeps their peaks."""

import base64
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from netsurge.compiled import Floats, Ints
from netsurge.results.histories import Block


def rounded(values: Any, figures: int = 5) -> list[float | None]:
    """To so many figures of the largest, which is as much as a picture shows. JSON has no NaN."""
    array = np.asarray(values, dtype=float)
    largest = np.abs(array[np.isfinite(array)]).max(initial=0.0)
    places = figures - 1 - int(np.floor(np.log10(largest))) if largest > 1e-200 else 0
    shown: Any = array.round(places) + 0.0
    if not (is_finite := np.isfinite(array)).all():
        shown = np.where(is_finite, shown, None)
    return shown.tolist()


def packed(values: np.ndarray) -> str:
    """Bytes as text."""
    return base64.b64encode(np.ascontiguousarray(values).tobytes()).decode()


def peak_rows(values: Floats, buckets: int) -> Ints:
    """The first and last rows, and those of the least and the greatest value in each stretch."""
    if len(values) <= 2 * buckets:
        return np.arange(len(values))
    size = -(-len(values) // buckets)
    table = np.concatenate([values, np.full(-len(values) % size, values[-1])]).reshape(-1, size)
    firsts = size * np.arange(len(table))
    rows = [[0, len(values) - 1], firsts + table.argmin(axis=1), firsts + table.argmax(axis=1)]
    return np.unique(np.concatenate(rows))


def thinned(series: pd.Series, buckets: int) -> pd.Series:
    """At most about twice `buckets` of its points, with its peaks among them."""
    return series.iloc[peak_rows(series.to_numpy(), buckets)]


def with_peaks(times: Floats, values: Floats, peaks: dict[float, float]) -> Block:
    """A history with the values that an envelope gives, by their times. The envelope has seen every
    step, also those between recorded rows."""
    when = np.array(list(peaks), dtype=float)
    others = (times[:, None] != when).all(axis=1)
    times = np.concatenate([times[others], when])
    order = np.argsort(times, kind="stable")
    return times[order], np.concatenate([values[others], list(peaks.values())])[order]


class Digest:
    """One pass over a history that may not fit in memory.

    For every column, it finds the least and greatest value in each of some `buckets` of time, and
    the values at the `frames`. It thins the `detailed` columns more finely.
    """

    def __init__(
        self, shape: tuple[int, int], buckets: int, frames: Ints, detailed: list[int], fineness: int
    ) -> None:
        self._rows, width = shape
        self._size = max(2, -(-self._rows // buckets))  # Each bucket keeps two values.
        count = -(-self._rows // self._size)
        self.low, self.high = np.full((count, width), np.inf), np.full((count, width), -np.inf)
        self._middle = np.zeros((count, width))
        self._frames, self._stretch = frames, max(2, -(-self._rows // fineness))
        self.at_frames = np.zeros((len(frames), width))
        self._parts: dict[int, list[tuple[Ints, Floats, Floats]]] = {
            column: [] for column in detailed
        }

    def read(self, blocks: Iterable[Block]) -> None:
        """Take in the history."""
        first = 0
        for times, values in blocks:
            last = first + len(times)
            for bucket in range(first // self._size, (last - 1) // self._size + 1):
                start = bucket * self._size
                rows = np.arange(max(start, first), min(start + self._size, last))
                part = values[rows[0] - first : rows[-1] + 1 - first]
                self.low[bucket] = np.minimum(self.low[bucket], part.min(axis=0))
                self.high[bucket] = np.maximum(self.high[bucket], part.max(axis=0))
                lean = rows - start - (min(self._size, self._rows - start) - 1) / 2
                self._middle[bucket] += lean @ part
            here = (self._frames >= first) & (self._frames < last)
            self.at_frames[here] = values[self._frames[here] - first]
            rows = np.arange(first, last)
            for column, parts in self._parts.items():
                kept = self._peaks(rows, values[:, column])
                parts.append((rows[kept], times[kept], values[kept, column]))
            first = last

    def _peaks(self, rows: Ints, values: Floats) -> Ints:
        """The first and the last of these, and the least and the greatest in each stretch. The
        stretches count from the history's start, so the outcome does not depend on its blocks."""
        stretch = rows // self._stretch
        order, changes = np.lexsort((values, stretch)), np.flatnonzero(np.diff(stretch))
        ends = np.concatenate([[0, len(rows) - 1], changes, changes + 1])
        return np.union1d(order[ends], [0, len(rows) - 1])

    def detail(self, column: int) -> Block:
        """The times and the values of one of the detailed columns."""
        rows, times, values = map(np.concatenate, zip(*self._parts[column], strict=True))
        kept = self._peaks(rows, values)
        return times[kept], values[kept]

    def rows(self) -> Floats:
        """Where the two values of each bucket are drawn, in rows."""
        firsts = self._size * np.arange(len(self.low))
        spans = np.minimum(self._size, self._rows - firsts) - 1
        shares = [0.25, 0.75] if self._size > 2 else [0.0, 1.0]
        return (firsts[:, None] + spans[:, None] * shares).ravel()

    def outline(self) -> Floats:
        """Column × twice the buckets: each one's least and greatest, in the order of its trend."""
        rises = self._middle >= 0
        pairs = np.where(rises, self.low, self.high), np.where(rises, self.high, self.low)
        return np.stack(pairs, axis=1).reshape(-1, self.low.shape[1]).T

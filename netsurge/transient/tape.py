"""Copies numbers from wherever they lie into rows that a sink provides."""

from collections.abc import Hashable, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from netsurge.compiled import Floats, Ints, Rows, Struct, kernel, load
from netsurge.schemes.base import Clock, Hook


class Sink(Protocol):
    """Where the rows go."""

    def rows(self, count: int) -> Floats:
        """Contiguous zeros for the next `count` rows."""

    def table(self) -> Floats:
        """All the rows so far."""


class MemorySink:
    """Keeps every row. Rows that are never written take no memory."""

    def __init__(self, expected: int, columns: int) -> None:
        self._full: list[Floats] = []
        self._block, self._used = np.zeros((expected, columns)), 0

    def rows(self, count: int) -> Floats:
        if self._used + count > len(self._block):
            self._full.append(self._block[: self._used])
            self._block, self._used = np.zeros((count + 2 * self._used, self._block.shape[1])), 0
        self._used += count
        return self._block[self._used - count : self._used]

    def table(self) -> Floats:
        last = self._block[: self._used]
        return np.concatenate([*self._full, last]) if self._full else last


class Blend(Struct):
    """The weighted sum of two numbers, such as those at the grid points beside a probe."""

    before: int
    after: int
    before_weight: float
    after_weight: float
    value: float


class Reel(Struct):
    blends: Rows[Blend]
    sources: Ints
    scales: Floats
    every: int
    only_with_cavities: bool
    rows: Floats
    written: int
    """How many numbers of `rows` are filled."""


@kernel
def write_row(reel: Reel, clock: Clock) -> None:
    if reel.every > 1 and clock.step % reel.every:
        return
    for blend in reel.blends:
        blend.value = blend.before_weight * load(blend.before) + blend.after_weight * load(
            blend.after
        )
    row, sources, scales = reel.rows[reel.written :], reel.sources, reel.scales
    if clock.last_cavity == clock.step or not reel.only_with_cavities:
        for column in range(len(sources)):
            row[column] = scales[column] * load(sources[column])
    reel.written += len(sources)


class Tape:
    """Named columns, written every so many steps."""

    def __init__(self, every: int, *, only_with_cavities: bool = False) -> None:
        self.reel = Reel(every=every, only_with_cavities=only_with_cavities, sources=[], scales=[])
        self.hook = Hook(write_row, self.reel)
        self.columns: dict[tuple[str, str], tuple[list[Hashable], slice]] = {}
        """For a kind of element and a quantity: the elements' names, and their columns."""

    @property
    def width(self) -> int:
        """How many columns there are."""
        return len(self.reel.sources)

    def add(
        self,
        kind: str,
        quantity: str,
        names: Sequence[Hashable],
        sources: ArrayLike,
        scale: ArrayLike = 1.0,
    ) -> None:
        """Record `scale` times the numbers at the addresses `sources`."""
        self.columns[kind, quantity] = list(names), slice(self.width, self.width + len(names))
        self.reel.sources = np.concatenate([self.reel.sources, np.asarray(sources, np.int64)])
        self.reel.scales = np.concatenate([self.reel.scales, np.full(len(names), scale, float)])

    def thread(self, sink: Sink, first_step: int, last_step: int) -> None:
        """Take space from `sink` for the rows of these steps."""
        count = last_step // self.reel.every - (first_step - 1) // self.reel.every
        self.reel.rows, self.reel.written = sink.rows(count), 0

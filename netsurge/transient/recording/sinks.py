"""Where the channels' rows go: into memory, or on into a store as they come."""

from collections.abc import Hashable, Sequence
from typing import Any, Protocol

import numpy as np
import pandas as pd

from netsurge.compiled import Floats, seldom_used
from netsurge.results.frames import names_index
from netsurge.results.histories import Histories, Key, rows_per_block
from netsurge.transient.recording.channels import Channels


class Appender(Protocol):
    """One history in a store."""

    def append(self, times: Floats, values: Floats) -> None:
        """Add a row of `values` for each time. It may keep them, so they must not change."""


class HistoryStore(Protocol):
    """Somewhere other than memory to keep histories."""

    def history(self, key: Key, names: Sequence[Hashable]) -> Appender:
        """Begin one."""

    def histories(self) -> Histories:
        """End them all."""

    def clear(self) -> None:
        """Drop any that it has, so that another run can take their place."""

    def pause(self) -> None:
        """Put off what work it can until they end, since the run needs every core."""


class MemorySink:
    """Keeps every row. Rows that are never written take no memory."""

    most_steps = 2**62
    """The most to take between calls of `rows`."""

    def __init__(self, channels: Channels, expected: int) -> None:
        self._channels, self._full = channels, list[Floats]()
        self._block, self._used = self._zeros(expected), 0

    def _zeros(self, rows: int) -> Floats:
        make: Any = seldom_used if self._channels.buffer.only_with_cavities else np.zeros
        return make(rows * self._channels.width, np.float64).reshape(rows, self._channels.width)

    def _make_room(self, count: int) -> None:
        self._full.append(self._block[: self._used])
        self._block, self._used = self._zeros(count + 2 * self._used), 0

    def expect(self, last_step: int) -> None:
        """Get ready for the rows up to this step."""

    def flush(self) -> None:
        """Hand on all that it holds, if it has a store."""

    def rows(self, count: int) -> Floats:
        """Contiguous zeros for the next `count` rows."""
        if self._used + count > len(self._block):
            self._make_room(count)
        self._used += count
        return self._block[self._used - count : self._used]

    def frames(self, times: Floats) -> dict[Key, pd.DataFrame]:
        """The first rows, which are at these `times`. They share the sink's memory."""
        last, index = self._block[: self._used], pd.Index(times, name="time")
        table = np.concatenate([*self._full, last]) if self._full else last
        return {
            key: pd.DataFrame(
                table[: len(times), columns], index, names_index(names, key[0]), copy=False
            )
            for key, (names, columns) in self._channels.columns.items()
        }


class StreamingSink(MemorySink):
    """Holds one block of rows, and hands it on to a store when it is full."""

    def __init__(self, channels: Channels, store: HistoryStore, time_step: float) -> None:
        super().__init__(channels, rows_per_block(channels.width) + 1)
        self.most_steps = max(1, len(self._block) // 2) * channels.buffer.every
        self._time_step, self._written = time_step, 0
        self._files = [(store.history(key, n), span) for key, (n, span) in channels.columns.items()]

    def _make_room(self, count: int) -> None:
        self.flush()

    def flush(self) -> None:
        rows = self._written + np.arange(self._used)
        times = self._channels.times(rows, self._time_step)
        for file, columns in self._files:
            file.append(times, self._block[: self._used, columns])
        self._block = self._zeros(len(self._block))
        self._written, self._used = self._written + self._used, 0


class ThinningSink(MemorySink):
    """For a run whose length is not known. When it is full, it drops every other row, and its
    channels are written half as often. Any `store` gets the rows at the end."""

    def __init__(
        self, channels: Channels, most_rows: int, store: HistoryStore | None, time_step: float
    ) -> None:
        super().__init__(channels, most_rows)
        self._store, self._time_step = store, time_step

    def expect(self, last_step: int) -> None:
        while last_step // self._channels.buffer.every >= len(self._block):
            kept = (self._used + 1) // 2
            if self._block[: self._used].any():  # Rows of no cavities have taken no memory yet.
                self._block[:kept] = self._block[: self._used : 2]
                self._block[kept : self._used] = 0.0
            self._used, self._channels.buffer.every = kept, 2 * self._channels.buffer.every

    def flush(self) -> None:
        times = self._channels.times(np.arange(self._used), self._time_step)
        for key, (names, columns) in self._channels.columns.items() if self._store else ():
            self._store.history(key, names).append(times, self._block[: self._used, columns])  # type: ignore[union-attr]

"""A history as a Parquet file, with a row for each time and element: ``time``, ``name``, ``value``.

That form can be written and read a block at a time. A column for each element could not: the
file's footer would grow with elements × blocks.
"""

import contextlib
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from netsurge.compiled import Floats
from netsurge.errors import InputError
from netsurge.formats.stored.codec import Decoder, encode
from netsurge.formats.stored.frames import facts_of, metadata, open_file
from netsurge.results.frames import names_index
from netsurge.results.histories import Block, Histories, Key, rows_per_block

_COLUMNS = {
    "time": pa.float64(),
    "name": pa.dictionary(pa.int32(), pa.string()),
    "value": pa.float64(),
}
"""Names go to arrow as numbers into a list, which is quick. They are read back as plain text."""


@contextlib.contextmanager
def undamaged(place: Path) -> Iterator[None]:
    """Turn whatever a missing or damaged file raises into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except (
        OSError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        pa.ArrowException,
    ) as error:
        raise InputError(
            f"{place}: the stored result is damaged, or has been replaced or moved ({error}). "
            "Load it again, or run it again."
        ) from None


class HistoryWriter:
    """Appends rows to one file."""

    def __init__(self, file: Path, names: Sequence[Hashable], run: str) -> None:
        facts = metadata(run=run, names=[encode(name) for name in names])
        fields = [pa.field(name, kind, nullable=False) for name, kind in _COLUMNS.items()]
        self._names = pa.array([str(name) for name in names], pa.string())
        self._schema, self._stream = pa.schema(fields), file.open("wb")
        self._writer = pq.ParquetWriter(
            self._stream,
            self._schema,
            compression="zstd",
            use_dictionary=["name"],
            use_byte_stream_split=["value"],
            write_statistics=["time"],
            write_page_checksum=True,
            write_batch_size=16_384,
            store_schema=False,
        )
        self._writer.add_key_value_metadata(facts)

    def append(self, times: Floats, values: Floats) -> None:
        """Add a row of `values` for each time."""
        width = len(self._names)
        size = rows_per_block(width)
        for first in range(0, len(times) if width else 0, size):
            when, block = times[first : first + size], values[first : first + size]
            numbers = np.tile(np.arange(width, dtype=np.int32), len(when))
            names = pa.DictionaryArray.from_arrays(numbers, self._names, safe=False)
            columns = [np.repeat(when, width), names, np.ravel(block)]
            self._writer.write_table(pa.table(columns, self._schema), row_group_size=block.size)

    def close(self) -> None:
        """Finish the file, unless that has been done."""
        with contextlib.closing(self._stream):
            self._writer.close()


class _InBlocks(Histories):
    """Joins blocks of rows into whatever is asked for, when it is asked for."""

    def __init__(self, names: Mapping[Key, Sequence[Hashable]], sizes: Mapping[Key, int]) -> None:
        self._sizes = dict(sizes)
        super().__init__(
            {
                key: pd.DataFrame(np.zeros((0, len(n))), _time_index([]), names_index(n, key[0]))
                for key, n in names.items()
            }
        )

    @property
    def size(self) -> int:
        """How many numbers there are."""
        return sum(self._sizes.values())

    def __getitem__(self, key: Key) -> pd.DataFrame:
        names, first = self.names(key), 0
        rows = self._sizes[key] // max(len(names), 1)
        times, values = np.empty(rows), np.empty((rows, len(names)))
        for when, block in self._blocks(key):
            last = first + len(block)
            times[first:last], values[first:last], first = when, block, last
        return pd.DataFrame(values, _time_index(times), names, copy=False)

    def times(self, key: Key) -> pd.Index:
        return _time_index(np.concatenate([[], *(times for times, _ in self._blocks(key))]))

    def series(self, key: Key, name: Hashable) -> pd.Series:
        column = self.names(key).get_loc(name)
        parts = [(times, values[:, column].copy()) for times, values in self._blocks(key)]
        times, values = (np.concatenate([[], *(part[n] for part in parts)]) for n in (0, 1))
        return pd.Series(values, _time_index(times), name=name)


class HeldHistories(_InBlocks):
    """The blocks that were handed to the files, and are still in memory."""

    def __init__(
        self, names: Mapping[Key, Sequence[Hashable]], blocks: Mapping[Key, list[Block]]
    ) -> None:
        self._held = dict(blocks)
        super().__init__(names, {k: sum(v.size for _, v in held) for k, held in blocks.items()})

    def _blocks(self, key: Key) -> Iterable[Block]:
        return self._held[key]


class StoredHistories(_InBlocks):
    """Those that lie in `files`."""

    def __init__(self, files: Mapping[Key, Path], run: str) -> None:
        self._files, self._run, decode = dict(files), run, Decoder()
        names, sizes = {}, {}
        for key, file in files.items():
            with undamaged(file), open_file(file, run) as opened:
                names[key] = decode(facts_of(opened.schema_arrow)["names"])
                sizes[key] = opened.metadata.num_rows
        self._widths = {key: len(each) for key, each in names.items()}
        super().__init__(names, sizes)

    def _read(self, key: Key, *columns: str) -> Iterator[list[Floats]]:
        file, width = self._files[key], self._widths[key]
        with undamaged(file), open_file(file, self._run) as opened:
            for group in range(opened.num_row_groups):
                table = opened.read_row_group(group, list(columns), use_threads=False)
                yield [table[name].to_numpy().reshape(-1, width) for name in columns]

    def _blocks(self, key: Key) -> Iterable[Block]:
        return ((times[:, 0].copy(), values) for times, values in self._read(key, "time", "value"))

    def times(self, key: Key) -> pd.Index:
        return _time_index(
            np.concatenate([[], *(t[:, 0].copy() for (t,) in self._read(key, "time"))])
        )


def _time_index(times: Sequence[float] | Floats) -> pd.Index:
    return pd.Index(times, dtype=float, name="time")

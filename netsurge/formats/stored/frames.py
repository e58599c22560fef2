"""A frame with a row an element, as a Parquet file."""

import json
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from netsurge.formats.stored.codec import Decoder, encode
from netsurge.results.frames import names_index

_KEY = b"netsurge"


def metadata(**facts: Any) -> dict[bytes, str]:
    """What a file's schema says besides its columns."""
    return {_KEY: json.dumps(facts)}


def facts_of(schema: pa.Schema) -> dict[str, Any]:
    """The reverse of `metadata`."""
    return json.loads(schema.metadata[_KEY])


def as_table(frame: pd.DataFrame, run: str) -> pa.Table:
    """What its file will hold. Names that are not text become JSON."""
    index = frame.index.name
    columns = ({index: frame.index} if index else {}) | dict(frame.items())
    arrays, coded = {}, list[Any]()
    for name, values in columns.items():
        if pd.api.types.is_numeric_dtype(values.dtype):
            arrays[name] = pa.array(values)
            continue
        texts = values.tolist()
        if not all(isinstance(text, str) for text in texts):
            texts, coded = [json.dumps(encode(text)) for text in texts], [*coded, name]
        arrays[name] = pa.array(texts, pa.string())
    kinds = {name: str(kind) for name, kind in frame.dtypes.items() if kind in (object, "Float64")}
    is_range = isinstance(frame.index, pd.RangeIndex)
    facts = metadata(run=run, index=index, is_range=is_range, coded=coded, kinds=kinds)
    return pa.table(arrays, metadata=facts)


def write_parquet(table: pa.Table, file: Path) -> None:
    """Write what `as_table` gave."""
    with file.open("wb") as stream:
        pq.write_table(table, stream, write_page_checksum=True)


def open_file(file: Path, run: str) -> pq.ParquetFile:
    """A file of the result whose manifest names this `run`."""
    opened = pq.ParquetFile(file, page_checksum_verification=True)
    if facts_of(opened.schema_arrow)["run"] != run:
        opened.close()
        raise ValueError("it belongs to another run")
    return opened


def read_frame(file: Path, run: str, decode: Decoder) -> pd.DataFrame:
    """The reverse of `as_table` and `write_parquet`."""
    with open_file(file, run) as opened:
        table, facts = opened.read(use_threads=False), facts_of(opened.schema_arrow)
    columns: dict[str, Any] = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        if pa.types.is_string(column.type):
            texts = column.to_pylist()
            columns[name] = (
                [decode(json.loads(t)) for t in texts] if name in facts["coded"] else texts
            )
        else:
            columns[name] = column.to_numpy()
    names = columns.pop(facts["index"], None)
    index = (
        pd.RangeIndex(len(table), name=facts["index"])
        if facts["is_range"] or names is None
        else names_index(names, facts["index"])
    )
    series = {n: pd.Series(v, index, dtype=facts["kinds"].get(n)) for n, v in columns.items()}
    return pd.DataFrame(series, index)

"""What all frames share."""

from collections.abc import Hashable, Sequence

import pandas as pd


def names_index(names: Sequence[Hashable], title: str) -> pd.Index:
    """An index of names, which stay whole even if they are tuples."""
    return pd.Index(list(names), name=title, tupleize_cols=False)

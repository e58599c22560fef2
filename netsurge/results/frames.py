"""What all frames share: an index of names, and copies that keep an edit from the result."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

_COPIES_ON_WRITE = int(pd.__version__.partition(".")[0]) >= 3

F = TypeVar("F", pd.DataFrame, pd.Series)


def names_index(names: Sequence[Hashable], title: str) -> pd.Index:
    """An index of names, which stay whole even if they are tuples."""
    return pd.Index(list(names), name=title, tupleize_cols=False)


def detached(frame: F) -> F:
    """A copy, which costs nothing where pandas copies on write."""
    return frame.copy(deep=not _COPIES_ON_WRITE)


class Guarded:
    """Gives out its public frames as copies, since it works out more from them later."""

    if not TYPE_CHECKING:

        def __getattribute__(self, name: str) -> Any:
            value = object.__getattribute__(self, name)
            is_kept = name[0] != "_" and name in object.__getattribute__(self, "__dict__")
            return detached(value) if is_kept and isinstance(value, pd.DataFrame) else value

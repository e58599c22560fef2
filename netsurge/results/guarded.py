"""Keeps an edit of a frame that a result gave out from changing the result."""

from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

_COPIES_ON_WRITE = int(pd.__version__.partition(".")[0]) >= 3

F = TypeVar("F", pd.DataFrame, pd.Series)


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

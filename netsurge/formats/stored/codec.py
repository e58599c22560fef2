"""Python's values as JSON, and back. Reading builds only declarations, and runs no code."""

import functools
import math
from typing import Any

import numpy as np

from netsurge.core.component import Component
from netsurge.formats import kinds


def encode(value: Any) -> Any:
    """What JSON lacks becomes an object of one tag. Anything unknown becomes its text."""
    if type(value) is str or (type(value) is float and math.isfinite(value)):
        return value
    value = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": str(value)}
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, list):
        return list(map(encode, value))
    if isinstance(value, tuple):
        return {"tuple": list(map(encode, value))}
    if isinstance(value, Component):
        return {"type": type(value).__name__, "parameters": encode_named(kinds.given(value))}
    if isinstance(value, dict):
        return {"dict": [[encode(key), encode(item)] for key, item in value.items()]}
    return str(value)


def encode_named(values: dict[str, Any]) -> dict[str, Any]:
    """The same for a mapping whose keys are known to be text."""
    return {name: encode(value) for name, value in values.items()}


class Decoder:
    """`unknown` gathers the types of a user's own that this program has not defined."""

    def __init__(self) -> None:
        self.unknown: set[str] = set()

    @functools.cached_property
    def _kinds(self) -> dict[str, Any]:
        """Finding them imports every declaration, which plain values do not need."""
        return kinds.components()

    def named(self, data: dict[str, Any]) -> dict[str, Any]:
        """The reverse of `encode_named`."""
        return {name: self(item) for name, item in data.items()}

    def __call__(self, data: Any) -> Any:
        if isinstance(data, list):
            return list(map(self, data))
        if not isinstance(data, dict):
            return data
        match data:
            case {"tuple": items}:
                return tuple(map(self, items))
            case {"float": text}:
                return float(text)
            case {"dict": pairs}:
                return {self(key): self(item) for key, item in pairs}
        if data["type"] not in self._kinds:
            self.unknown.add(data["type"])
            return None
        return self._kinds[data["type"]](**self.named(data["parameters"]))

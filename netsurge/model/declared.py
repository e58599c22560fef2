"""Remembers the elements that a network's attributes came from, so that a run need check again only
those that were edited since."""

import functools
from collections.abc import Hashable, Mapping
from typing import Any

from netsurge.component import Component, Phase
from netsurge.model.elements import attributes_of


@functools.cache
def _shared(keys: tuple[str, ...]) -> tuple[tuple[str, ...], set[str]]:
    return keys, set(keys) - {"kind"}


class Declared:
    """Those of the nodes, or those of the links."""

    def __init__(self) -> None:
        self._known: dict[Hashable, tuple[Any, ...]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle or a deep copy begins empty."""
        return Declared, ()

    def attributes(
        self, name: Hashable, kind: str, element: Component, phase: Phase
    ) -> dict[str, Any]:
        """Those of an `element` that suits this phase. It is taken over."""
        attributes = attributes_of(kind, element)
        keys, given = _shared(tuple(attributes))
        # It is now just as if it had been built from its attributes, and takes a third less memory.
        object.__setattr__(element, "__pydantic_fields_set__", given)
        self._known[name] = element, phase, keys, tuple(attributes.values())
        return attributes

    def element(self, name: Hashable, attributes: Mapping[str, Any], phase: Phase | None) -> Any:
        """The one that has these attributes; None if they may have changed."""
        known = self._known.get(name)
        try:
            if known and known[1:] == (phase, tuple(attributes), tuple(attributes.values())):
                return known[0]
        except (TypeError, ValueError):  # An array does not compare as a whole.
            pass
        return None

"""A node or a link while its parameters are gathered from the sections that mention it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(slots=True)
class Draft:
    kind: str
    line: int
    parameters: dict[str, Any] = field(default_factory=dict)
    whole: bool = False
    """Its own row was read to the end. If not, it only keeps other rows from missing it."""
    ends: tuple[str, str] = ("", "")
    valve_type: str = ""
    setting: float | None = None
    """A valve's setting in the file's units; None once it is fixed open or closed."""
    pattern: str | None = None
    """A pump's speed pattern."""

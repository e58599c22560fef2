"""Where a network came from, so that any later message can point at the line."""

from collections.abc import Hashable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Origin:
    """Kept by a reader in ``network.graph["origin"]``."""

    file: str = ""
    node_lines: dict[Hashable, int] = field(default_factory=dict, repr=False)
    link_lines: dict[Hashable, int] = field(default_factory=dict, repr=False)
    notes: tuple[str, ...] = ()
    """What the reader left out or assumed."""

    def node(self, name: Hashable, kind: str = "node") -> str:
        """A node's place, to lead a message."""
        return place(self.file, self.node_lines.get(name), f"{kind} {name}")

    def link(self, name: Hashable, kind: str = "link") -> str:
        """A link's place, to lead a message."""
        return place(self.file, self.link_lines.get(name), f"{kind} {name}")


def place(file: str, line: int | None, element: str = "") -> str:
    """``town.inp, line 14 (pipe P-12)``, or as much of that as is known."""
    if line is None:
        return element or file
    return f"{file}, line {line}" + (f" ({element})" if element else "")

"""The result of a steady solve."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class SteadyState:
    """Heads and flows that do not change in time."""

    nodes: pd.DataFrame
    """A row a node: kind, elevation, head, pressure, absolute_pressure, demand and outflow.

    Outflow is all that leaves the network there, so it is negative where a source supplies it.
    """
    links: pd.DataFrame
    """A row a link: kind, start, end, flow, velocity (0 in a pump), head_loss and status."""
    warnings: tuple[str, ...]
    _balance: Any = field(default=None)

    def __repr__(self) -> str:
        return f"<SteadyState of {len(self.nodes):,} nodes and {len(self.links):,} links>"

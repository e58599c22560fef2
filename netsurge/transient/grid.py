"""Cuts the open pipes into reaches for a time step."""

import numpy as np

from netsurge.compiled import Floats, Rows
from netsurge.hydraulics.balance import Balance
from netsurge.model.layout import Layout
from netsurge.physics.conditions import bore_area
from netsurge.schemes.base import Points
from netsurge.schemes.loss import Loss, frozen

WHOLE = 1e-9
"""A travel time this near, relatively, to a whole number of steps is taken as whole."""
_MOST_DRAG = 0.25
_LEAST_DRIVING_HEAD = 200.0


def travel_times(layout: Layout) -> Floats:
    """How long a wave takes to cross each open pipe."""
    return (layout.column["length"] / layout.wave_speed)[layout.open_pipes]


def impedances(layout: Layout) -> Floats:
    """B = a / A of each open pipe."""
    return (layout.wave_speed / bore_area(layout.column["diameter"]))[layout.open_pipes]


class Grid:
    """Arrays by open pipe. A pipe keeps its wave speed at any step."""

    def __init__(self, balance: Balance, time_step: float, friction: str) -> None:
        layout = balance.layout
        self.time_step, self.links = time_step, layout.pipes[layout.open_pipes]
        self.impedance = impedances(layout)
        steps = travel_times(layout) / time_step
        self.reaches = np.floor(steps * (1 + WHOLE)).astype(np.int64)
        """Zero in a pipe that a wave crosses in less than a step."""
        self.delay = np.where(steps - self.reaches > WHOLE * steps, steps - self.reaches, 0.0)
        self.points = Points(np.maximum(self.reaches, 1))
        own = layout.loss.take(layout.open_pipes)
        area = bore_area(layout.column["diameter"][layout.open_pipes])
        matched = frozen(own, balance.flow[self.links], layout.conditions.fluid.density * area)
        self.loss = matched if friction == "steady" else own
        pressure = balance.potential - layout.conditions.datum(layout.elevation)
        driving = 2 * max(np.ptp(balance.potential), np.abs(pressure).max())
        self.lumped = self._lumped(
            matched, max(driving, _LEAST_DRIVING_HEAD * layout.conditions.weight)
        )
        """The share of each pipe's friction that is lumped at its ends."""

    def _lumped(self, loss: Rows[Loss], driving: float) -> Floats:
        """Friction along a pipe is explicit, and stable while a reach takes less than B ṁ.

        A nearly blocked pipe would break that at the flow that a potential `driving` could push
        through it. The excess of its friction goes to its ends, where it is solved implicitly.
        """
        linear, quadratic = loss.table["linear"], loss.table["quadratic"]
        per_flow = (linear + np.sqrt(linear**2 + 4 * quadratic * driving)) / 2
        drag = per_flow / (self.impedance * self.points.reaches)
        return np.where(self.reaches > 0, 1 - _MOST_DRAG / np.maximum(drag, _MOST_DRAG), 0.0)

"""What a run costs, counted in updates of a grid point. A core does about 1e9 of them a second.

Budgets are held in this measure, and not in seconds, so that every machine gives the same result.
"""

import numpy as np

from netsurge.model.layout import Layout
from netsurge.model.settings import Method
from netsurge.schemes.friction.unsteady_models import STEADY_FRICTIONS
from netsurge.transient.setup.grid import travel_times

_A_STEP, _A_PIPE, _A_SHORT_PIPE = 500.0, 25.0, 100.0
"""What a step costs besides its grid points: in all, for each pipe, and for each with no reach."""
_UNSTEADY, _GAS, _MODEL = 4.0, 8.0, 20.0
"""What a grid point costs with unsteady friction, in a gas, and for each ring of a pipe's model."""


def work(layout: Layout, method: Method, time_step: float, duration: float) -> float:
    """That of one run."""
    reaches, links = travel_times(layout) / time_step, layout.pipes[layout.open_pipes]
    usual = 1.0 if method.friction in STEADY_FRICTIONS else _UNSTEADY
    cost = np.full(len(links), _GAS if layout.conditions.is_gas else usual)
    for link, (model, _) in layout.special.items():
        if not layout.is_shut[link]:
            own = _MODEL * getattr(model, "rings", 1) if model else _UNSTEADY
            cost[np.searchsorted(links, link)] = own
    besides = _A_STEP + _A_PIPE * len(links) + _A_SHORT_PIPE * np.count_nonzero(reaches < 1)
    return duration / time_step * (float(reaches @ cost) + besides)

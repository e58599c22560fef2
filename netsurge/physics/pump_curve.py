"""Head curves of pumps, read as EPANET reads them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from netsurge.physics.tables import rises


class PowerLaw(NamedTuple):
    """``H = shutoff_head × (1 − (Q / runout_flow) ** exponent)``."""

    shutoff_head: float
    runout_flow: float
    exponent: float


def fit_curve(points: Sequence[tuple[float, float]]) -> PowerLaw | None:
    """The power law that (flow, head) `points` stand for, or None if they are a table.

    One point (Q, H) stands for the three points (0, 1.33334 H), (Q, H) and (2 Q, 0). Three points
    that start at zero flow give the power law through them. Any others are joined by lines.

    >>> fit_curve([(0.0, 60.0), (1.0, 45.0), (2.0, 0.0)])
    PowerLaw(shutoff_head=60.0, runout_flow=2.0, exponent=2.0)
    """
    if len(points) == 1:
        ((flow, head),) = points
        points = [(0.0, 1.33334 * head), (flow, head), (2 * flow, 0.0)]
    flows, heads = [flow for flow, _ in points], [head for _, head in points]
    if not (points and heads[0] > 0 and flows[0] >= 0 and rises(flows) and rises(heads[::-1])):
        raise ValueError(
            "curve must hold (flow, head) points, with flows that rise from zero or more and "
            "heads that fall from above zero."
        )
    if len(points) != 3 or flows[0] > 0:
        return None
    first_drop, second_drop = heads[0] - heads[1], heads[0] - heads[2]
    exponent = math.log(second_drop / first_drop) / math.log(flows[2] / flows[1])
    if not 0.01 < exponent <= 20:
        raise ValueError(
            f"curve's three points need a power law of exponent {exponent:.3g}, which is not "
            "between 0.01 and 20. Add a fourth point, and they will be joined by lines."
        )
    return PowerLaw(heads[0], flows[1] * (heads[0] / first_drop) ** (1 / exponent), exponent)

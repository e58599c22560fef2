"""The air in the water, as a report draws it: footprints and a cross-section."""

from typing import Any

import numpy as np
import shapely

from netsurge.curtain.closure.whole import CurtainPlumes
from netsurge.formats.display import Units
from netsurge.formats.footprints import outlines
from netsurge.report.thinning import rounded

FOOTPRINTS = (
    ("Surface", 0.0, "#93c5fd"),
    ("Half depth", 0.5, "#2563eb"),
    ("Bed", 0.975, "#111827"),
)
"""A title, a share of the greatest depth, and a colour."""
_COLUMNS = 700


def _outline(parts: list[shapely.Polygon]) -> np.ndarray:
    """Rows of x and y, with one of NaN after each ring."""
    rings = [ring for part in parts for ring in (part.exterior, *part.interiors)]
    return np.array([point for ring in rings for point in (*ring.coords, (np.nan, np.nan))])


def cross_section(plumes: CurtainPlumes) -> Any:
    """Depth × distance from the pile: the void fraction. And the line's ends."""
    ends = plumes._across()
    spacing = float(np.hypot(*(ends[1] - ends[0]))) / _COLUMNS
    voids: Any = plumes.section(*ends, spacing=spacing)["void_fraction"].unstack()
    return voids.set_axis(
        voids.columns - plumes.pile.distance(shapely.Point(ends[0])), axis=1
    ), ends


def pictures(plumes: CurtainPlumes, units: Units) -> dict[str, Any]:
    """What the scripts draw."""
    metre, (voids, ends) = units("distance").scale, cross_section(plumes)
    least, footprints = plumes._field.least_void_fraction, []
    for title, share, colour in FOOTPRINTS:
        points = _outline(outlines(plumes, share * plumes._field.deepest)).reshape(-1, 2)
        x, y = (rounded(metre * axis, 9) for axis in points.T)
        footprints.append({"name": title, "colour": colour, "x": x, "y": y})
    return {
        "footprints": footprints,
        "pile": [metre * plumes.pile.x, metre * plumes.pile.y],
        "line": [rounded(metre * axis, 9) for axis in ends.T],
        "distance": rounded(metre * voids.columns, 5),
        "depth": rounded(metre * voids.index),
        "voids": [rounded(row, 3) for row in 100 * voids.where(voids >= least).to_numpy()],
    }

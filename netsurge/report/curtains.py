"""A curtain's part of a report: its design figures and its plan.

The modules for curtains are slow to import, so they wait until a result has holes.
"""

import contextlib
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from netsurge.core import capture
from netsurge.errors import NetsurgeError
from netsurge.formats.units.display import DisplayUnits
from netsurge.report.thinning import peak_rows, rounded
from netsurge.results.result import Result, data_of

if TYPE_CHECKING:
    from netsurge.curtain.assessment import CurtainAssessment
    from netsurge.curtain.coverage.curtain_plumes import CurtainPlumes

_SUPPLY = ("pressure", "free_air_flow", "compressors", "power")


class State(NamedTuple):
    """A curtain at one time. It has no plumes if its hoses are not on the map, or not recorded."""

    hoses: "CurtainAssessment"
    plumes: "CurtainPlumes | None"


States = dict[str, State]


def _states(result: Result) -> States:
    found: States = {}
    if not len(getattr(result, "holes", ())) or data_of(result).is_partial:
        return found
    from netsurge.curtain.assessment import assess_curtain
    from netsurge.curtain.coverage.curtain_plumes import plumes_if_any, plumes_of
    from netsurge.steady_state.frames import steady

    with capture.capturing(), contextlib.suppress(NetsurgeError):
        state = steady(result.network)
        found["Steady"] = State(assess_curtain(state), None)
        found["Steady"] = found["Steady"]._replace(plumes=plumes_of(state, {}))
    if result.events or not found:
        found[f"At {result.duration:.4g} s"] = State(assess_curtain(result), plumes_if_any(result))
    return found


def states(result: Result) -> States:
    """Its steady state and the end of its run, by title. None if it has no holes."""
    return data_of(result).derived("curtain states", lambda: _states(result))


def coverage(curtains: States, units: DisplayUnits) -> dict[str, list[str]]:
    """What is found of the air in the water, by title, and its warnings."""
    if not curtains:
        return {}
    from netsurge.curtain.coverage.curtain_plumes import coverage_of
    from netsurge.curtain.coverage.text import findings

    unit, plumes = units("distance"), {t: s.plumes for t, s in curtains.items() if s.plumes}
    found = {
        title: findings(
            coverage_of(each), lambda length: f"{length * unit.scale:,.1f} {unit.label}"
        )
        for title, each in plumes.items()
    }
    warnings = list(dict.fromkeys(text for each in plumes.values() for text in each.warnings))
    return found | ({"Warnings": warnings} if warnings else {})


def ring_table(curtains: States, units: DisplayUnits) -> list[list[str]]:
    """A header, and a row a figure."""
    from netsurge.curtain import text

    rings = pd.concat([state.hoses.rings for state in curtains.values()])
    header = [
        f"{ring}, {title.lower()}" for title, c in curtains.items() for ring in c.hoses.rings.index
    ]
    rows = [["", *header]]
    for column, (label, form) in text.ROWS.items():
        if column in rings:
            unit = units(column)
            cells = ["–" if pd.isna(v) else format(v * unit.scale, form) for v in rings[column]]
            rows.append([label + f", {unit.label}" * bool(unit.label), *cells])
    return rows


def supply_table(curtains: States, units: DisplayUnits) -> list[list[str]]:
    """A header, and a row a manifold."""
    labels = {name: f", {units(name).label}" * bool(units(name).label) for name in _SUPPLY}
    return [
        ["Supply", *(name.replace("_", " ").capitalize() + labels[name] for name in _SUPPLY)]
    ] + [
        [f"{node}, {title.lower()}"]
        + [f"{row[n] * units(n).scale:,.{int(n != 'compressors')}f}" for n in _SUPPLY]
        for title, curtain in curtains.items()
        for node, row in curtain.hoses.supply.iterrows()
    ]


def _ring(name: Any, holes: pd.DataFrame, units: DisplayUnits) -> dict[str, Any]:
    rate = holes["free_air_per_metre"].to_numpy()
    even = np.linspace(0, len(holes) - 1, 500).astype(int)
    shown, metre = holes.iloc[np.union1d(peak_rows(rate, 100), even)], units("distance").scale
    return {name: rounded(metre * shown[name], 8) for name in ("x", "y", "ring_distance")} | {
        "name": str(name),
        "rate": rounded(shown["free_air_per_metre"] * units("free_air_per_metre").scale),
    }


def plan(curtains: States, units: DisplayUnits) -> dict[str, Any] | None:
    """The holes of each ring in each state, the supply, the risers, and the rates required."""
    if not curtains:
        return None
    from netsurge.curtain.assessment import layout_of
    from netsurge.report.plumes import pictures

    first, metre = next(iter(curtains.values())).hoses, units("distance").scale
    layout = layout_of(first)
    places = metre * np.array([(node.x, node.y) for node in layout.nodes], dtype=float)
    risers = [link for link in layout.pipes.tolist() if link not in layout.holes.hoses]
    lines = np.stack(
        [
            places[layout.start[risers]],
            places[layout.end[risers]],
            np.nan * places[layout.end[risers]],
        ],
        1,
    )
    supply = places[[layout.node_number[name] for name in first.supply.index]]
    required = {hose.required_free_air_per_metre for hose in layout.holes.hoses.values()}
    return {
        "states": [
            {
                "title": title,
                "rings": [
                    _ring(*ring, units) for ring in c.hoses.holes.groupby("ring", sort=False)
                ],
                "plumes": c.plumes and pictures(c.plumes, units),
            }
            for title, c in curtains.items()
        ],
        "risers": [rounded(axis, 8) for axis in lines.reshape(-1, 2).T],
        "supply": [rounded(axis, 8) for axis in supply.T],
        "required": sorted(rate * units("free_air_per_metre").scale for rate in required if rate),
    }

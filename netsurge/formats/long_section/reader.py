"""Makes a main of a long section."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from netsurge.compiled import Floats
from netsurge.errors import listing
from netsurge.formats.inp.units import ASSUMED_WAVE_SPEED
from netsurge.formats.long_section.chainage import metres_in, node_name
from netsurge.formats.long_section.completion import END, START
from netsurge.formats.long_section.course import Course, laid
from netsurge.formats.long_section.headers import REMARKS, upright
from netsurge.formats.long_section.levels import levels_of
from netsurge.formats.long_section.stretches import Stretches
from netsurge.formats.long_section.survey import Survey
from netsurge.formats.tables.sheet import Faults, Sheet
from netsurge.model.network import Network, put_link

_PROTECTION = re.compile(
    r"air|\b[ds]?a[rv]v?\b|valv|v[aá]lv|vessel|surge|vent|lüft|lucht|sfiat", re.I
)
"""The remarks that a note names first, since their reader may think that they act."""
_STEP = 2e-4
"""The length, in m, over which the pipe makes a step between two rows of one chainage."""


class _Stations:
    """The distinct chainages, to a millimetre. Each has the rows from its `first` to its `last`."""

    def __init__(self, survey: Survey) -> None:
        is_new = np.diff(survey.distance.round(3), prepend=-1.0) > 0
        self.first, self.of_row = np.flatnonzero(is_new), np.cumsum(is_new) - 1
        self.last = np.append(self.first[1:], len(is_new)) - 1
        self.distance = survey.distance[self.first]

    def course(self, levels: Floats) -> Course:
        """Within the main, a step's own point is its top, where the pressure is least."""
        own = np.fmax.reduceat(levels, self.first)
        own[[0, -1]] = np.where(np.isnan(levels[[0, -1]]), own[[0, -1]], levels[[0, -1]])
        table = np.stack([levels[self.first], own, levels[self.last]], axis=1)
        is_kept = np.isfinite(table) & ((table != own[:, None]) | [False, True, False])
        return Course((self.distance[:, None] + [-_STEP, 0, _STEP])[is_kept], table[is_kept])


def _remarks(survey: Survey, stations: _Stations) -> dict[int, str]:
    found: dict[int, dict[str, None]] = defaultdict(dict)
    for name in (name for name in REMARKS if name in survey.table.known):
        for row, text in survey.cells(name, survey.table.text).items():
            found[int(stations.of_row[row])][text] = None
    return {station: "; ".join(found[station]) for station in sorted(found)}


def _add_notes(survey: Survey, remarks: dict[str, str]) -> None:
    if unitless := dict.fromkeys(survey.unitless):
        unit = "feet" if survey.unit == "ft" else "metres"
        survey.note(f"with no unit given, {unit} are taken for {listing(map(repr, unitless))}.")
    if survey.chainage[-1] < survey.chainage[0]:
        survey.note(f"its chainages fall, so {START}, its first row, is at the highest.")
    if unused := [repr(column.header) for column in survey.table.own if not column.is_marked]:
        survey.note(f"no use is made of {listing(unused, 12)}. To use one, give columns=.")
    if remarks:
        nodes = defaultdict(list)
        for node, text in remarks.items():
            nodes[text].append(node)
        texts = sorted(nodes, key=lambda text: not _PROTECTION.search(text))
        places = listing((f"{text!r:.40} ({listing(nodes[text], 4)})" for text in texts), 8)
        survey.note(
            f"a remark makes a node, but no device: {places}. An air valve or other fitting "
            "counts only if you add it, as under [[devices]] in a case file."
        )


def read_section(
    sheet: Sheet, faults: Faults, decimal: str | None, options: dict[str, Any]
) -> Network:
    """Its pipes and junctions. It has no source."""
    survey = Survey(upright(sheet), faults, decimal)
    stations, changes = _Stations(survey), Stretches(survey).changes
    bores = np.array([pipe.get("diameter", np.nan) for pipe in changes.values()])
    in_force = np.searchsorted(list(changes), np.arange(len(survey.rows)), side="right") - 1
    pipe, ground = map(stations.course, levels_of(survey, bores[in_force]))
    remarks, last = _remarks(survey, stations), len(stations.first) - 1
    leaving = {int(stations.of_row[row]): attributes for row, attributes in changes.items()}
    chainage, distance = survey.chainage[stations.first].tolist(), stations.distance.tolist()
    names = {s: node_name(chainage[s], survey.unit) for s in sorted({*leaving, *remarks, last})}
    names |= {0: START, last: END}

    network = Network(**options)
    network.graph["chainage_unit"] = survey.unit
    if network._phase == "liquid" and not network.default_wave_speed:
        network.default_wave_speed = ASSUMED_WAVE_SPEED
    node_rows, link_rows, attributes = dict[Any, Any](), dict[Any, Any](), leaving[0]
    for station, name in names.items():
        own = {"chainage": chainage[station]}
        own |= {"remarks": remarks[station]} if station in remarks else {}
        network.add_node(name, kind="junction", elevation=pipe.at(distance[station]), **own)
        node_rows[name] = survey.table.sheet.row_of(survey.rows[stations.first[station]][0])
    for start, end in pairwise(names):
        ends, attributes = (names[start], names[end]), leaving.get(start, attributes)
        span = {"start_chainage": chainage[start], "end_chainage": chainage[end]}
        profiles = laid(pipe, ground, distance[start], distance[end])
        put_link(network, "-".join(ends), ends, attributes | profiles | span)
        link_rows["-".join(ends)] = node_rows[names[start]]
    _add_notes(survey, {names[station]: text for station, text in remarks.items()})
    origin = faults.origin(sheet.place, node_rows, link_rows)
    # The table's own account cannot read a chainage that has a plus sign.
    first, last = (chainage[end] / metres_in(survey.unit) for end in (0, -1))
    extent = f"{first:,.8g} to {last:,.8g} {survey.unit}"
    columns = (c._replace(values=extent) if c.meaning == "chainage" else c for c in origin.columns)
    network.graph["origin"] = replace(origin, columns=tuple(columns))
    return network

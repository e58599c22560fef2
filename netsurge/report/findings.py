"""What a report says in words and tables: verdicts, extremes, events and settings."""

import functools
import math
from collections.abc import Hashable
from typing import Any, NamedTuple

import pandas as pd

from netsurge.core.component import Component
from netsurge.errors import counted
from netsurge.formats import kinds
from netsurge.formats.units.display import DisplayUnits
from netsurge.model.overview import overview, span
from netsurge.report import curtains
from netsurge.results import pulses, worst
from netsurge.results.result import Result, data_of
from netsurge.results.verdict import STATUSES, judgement_of

_STYLES = {"fail": "broken", "undecided": "unjudged", "pass": "met"}
_MOST_ROWS = 15
_LIMITS = {"pressure_rating": "Rating", "least_pressure": "Least pressure"}


class ExtremeRow(NamedTuple):
    """A pressure in Pa, and the same in words, with its place."""

    value: float
    amount: str
    place: str


def _described(part: Component, title: str) -> str:
    given = {n: v for n, v in kinds.given(part).items() if v is not None}
    for name in (*part.positional(), "start", "schedule_of"):
        given.pop(name, None)
    details = [
        f"a {name.replace('_', ' ')} of {len(value)} points"
        if isinstance(value, tuple) and name != "between"
        else f"{name.replace('_', ' ')} {value:g} {part.unit_of(name)}".strip()
        if isinstance(value, float)
        else f"{name.replace('_', ' ')} {value}"
        for name, value in given.items()
    ]
    return ", ".join([title, *details])


class Findings:
    """Those of one scenario."""

    def __init__(self, name: str, result: Result, units: DisplayUnits) -> None:
        self.name, self.result, self._units = name, result, units
        self.events = [_described(e, f"{e.label} at {e.start:g} s") for e in result.events]
        self.highest, self.lowest = self._extreme("max"), self._extreme("min")
        self.verdict = result.verdict
        self.worst = float(result.breaches["excess"].max()) if len(result.breaches) else 0.0
        self.curtains = curtains.states(result)
        self.assumptions = [f"Time step: {data_of(result).step_reason}.", *result.assumptions]

    @functools.cached_property
    def coverage(self) -> dict[str, list[str]]:
        """What is found of a curtain's air in the water."""
        return curtains.coverage(self.curtains, self._units)

    @functools.cached_property
    def curtain_tables(self) -> list[list[list[str]]]:
        """Its rings and its supply, as cells."""
        makers = (curtains.ring_table, curtains.supply_table) if self.curtains else ()
        return [make(self.curtains, self._units) for make in makers]

    def amount(self, value: float, quantity: str = "pressure") -> str:
        """With its unit."""
        unit = self._units(quantity)
        shown = value * unit.scale
        form = ",.1f" if quantity == "pressure" else ",.0f" if abs(shown) >= 100 else ".3g"
        return f"{shown:z{form}} {unit.label}".replace("-", "−")

    def _place(self, kind: str, name: Hashable, distance: float, time: Any = None) -> str:
        where = (
            f"node {name}"
            if kind == "node"
            else f"pipe {name}, {self.amount(distance, 'distance')} along"
        )
        return where + (f", at {time:.4g} s" if isinstance(time, float) else "")

    def _extreme(self, side: str) -> ExtremeRow:
        pressure, kind, name, distance, time = worst.extreme(self.result, side)
        amount, uncertainty = self.amount(pressure), self.result.uncertainty
        if uncertainty is not None:
            amount = f"{amount} ± {self._uncertainty(uncertainty)}"
        where = self._place(kind, name, distance, time)
        return ExtremeRow(pressure, amount, where + self._pulse(kind, name) * (side == "max"))

    def _pulse(self, kind: str, name: Hashable) -> str:
        return pulses.remark(data_of(self.result), kind, name)

    def _uncertainty(self, pressure: float) -> str:
        """Rounded up to the last digit that a pressure shows, so that it never reads as zero."""
        scale = self._units("pressure").scale
        return self.amount(max(math.ceil(10 * pressure * scale), 1) / (10 * scale))

    @property
    def style(self) -> str:
        """The class that colours its verdict."""
        return _STYLES[self.verdict.status]

    @property
    def headline(self) -> str:
        """Its verdict, in a few words."""
        return judgement_of(self.verdict).headline

    @property
    def reasons(self) -> list[str]:
        """Those that the table of broken limits does not give."""
        return judgement_of(self.verdict).sentences(of_pressures=False)

    @property
    def severity(self) -> tuple[float, ...]:
        """The worst scenario has the least."""
        status, swing = STATUSES.index(self.verdict.status), self.highest.value - self.lowest.value
        return (
            status,
            judgement_of(self.verdict).is_unjudged,
            -self.worst,
            not self.separation,
            -swing,
        )

    @property
    def separation(self) -> str:
        """Where the column parts; empty if it does not."""
        found: Any = self.result.cavities
        if found.empty:
            return ""
        first = next(found.itertuples())
        return (
            f"The column parts in {counted(len(found), 'place')}, first at "
            f"{self._place(first.kind, first.name, first.distance, first.time)}. The largest "
            f"cavity is {self.amount(found['max_volume'].max(), 'volume')}."
        )

    @property
    def breaches(self) -> list[tuple[str, ...]]:
        """The worst, as cells."""
        found: Any = self.result.breaches
        return [
            (
                self._place(row.kind, row.name, row.distance, row.time)
                + self._pulse(row.kind, row.name) * (row.limit == "pressure_rating"),
                _LIMITS[row.limit],
                *map(self.amount, (row.allowed, row.pressure, row.excess)),
            )
            for row in found.head(_MOST_ROWS).itertuples()
        ]

    @property
    def limits(self) -> str:
        """Those that it was judged by."""
        sentences = []
        for name, title in _LIMITS.items():
            given = pd.concat(
                [data_of(self.result).nodes[name], data_of(self.result).pipes[name]]
            ).dropna()
            ends = dict.fromkeys(map(self.amount, given.agg(["min", "max"]) if len(given) else ()))
            sentences += [f"{title}: {' to '.join(ends)}."] * bool(ends)
        return " ".join(sentences)

    @functools.cached_property
    def facts(self) -> list[tuple[str, str]]:
        """What was run."""
        result, elements = self.result, data_of(self.result).layout.elements
        nodes, links = (
            [vars(element) | {"kind": element.kind_name()} for element in part.values()]
            for part in (elements.nodes, elements.links)
        )
        facts = dict(overview(dict(elements.options) | {"origin": elements.origin}, nodes, links))
        facts["Wave speeds"] = span(result.grid["wave_speed"].tolist(), 1, "m/s")
        attached = data_of(result).layout.node_devices
        if 0 < len(attached) <= _MOST_ROWS:
            names = data_of(result).layout.node_names
            described = (_described(d, f"{type(d).__name__} at {names[n]}") for n, d in attached)
            facts["Devices"] = "; ".join(described)
        facts["Limits"], facts["Notes"] = self.limits, ""
        facts["Run"] = (
            f"{result.duration:g} s in steps of {1e3 * result.time_step:.4g} ms, on "
            f"{counted(len(data_of(result).points), 'grid point')}"
        )
        facts["Uncertainty"] = (
            "The time step was not checked"
            if result.uncertainty is None
            else f"± {self._uncertainty(result.uncertainty)} on any node's extremes, from the "
            "time step"
        )
        return [(label, text) for label, text in facts.items() if text]

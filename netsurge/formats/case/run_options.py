"""What a case file says of a run: its events, options and measured traces."""

from typing import Any

import pandas as pd

from netsurge.errors import InputError, Problem, suggest
from netsurge.formats.case.keys import MeasuredFile, Table, TraceFile
from netsurge.formats.case.toml_text import CaseText
from netsurge.formats.declared import build, in_si, with_known_keys
from netsurge.formats.kinds import of_type
from netsurge.formats.reading import Reading
from netsurge.formats.stored.study import Measured
from netsurge.formats.traces import trace_in
from netsurge.formats.units.conversion import in_declared_units, split_amount
from netsurge.model.events import EVENTS, Event
from netsurge.model.layout import Layout
from netsurge.model.settings import Record, RunSettings


def _trace(case: CaseText, source: Any, quantity: str | None, reading: Reading) -> pd.Series:
    if (key := (source.file, source.column, quantity)) not in case.traces:
        case.traces[key] = trace_in(case.beside(source.file), source.column, quantity, reading)
    trace, notes = case.traces[key]
    case.notes += notes
    return trace


def _is_file(value: Any) -> bool:
    return isinstance(value, dict) or (
        isinstance(value, str)
        and (not split_amount(value) or value.lower().endswith((".csv", ".xlsx")))
    )


def _schedule(case: CaseText, kind: Any, given: Table, reading: Reading) -> Table:
    """Take any table out of `given`, as its schedule or its target, and return it in SI."""
    named = [n for n in kind.settings if isinstance(given.get(n), list) or _is_file(given.get(n))]
    if (key := next(iter(named), "schedule")) not in given or (named and "schedule" in given):
        return {}
    typed, setting = given.pop(key), given.get("schedule_of") if key == "schedule" else key
    choices = kind.settings or ("speed" if kind.moves == "speed" else "opening",)
    setting = setting or (choices[0] if len(choices) == 1 or not _is_file(typed) else None)
    if _is_file(typed):
        source = build(TraceFile, typed if isinstance(typed, dict) else {"file": typed})
        typed = _trace(case, source, setting, reading)
        setting = typed.name
    else:
        unit = kind.unit_of(setting) if setting in kind.model_fields else ""
        has_own = key != "schedule" or "schedule_of" in given or "flow" not in choices
        for row in typed if isinstance(typed, list) and unit and setting != "mass_flow" else ():
            in_si(kind, {str(setting): row[-1]} if isinstance(row, list) and row else {})
        typed = in_declared_units(typed, f"s, {unit}", str(setting))
        setting = setting if has_own else None
    which = {"schedule_of": setting} if setting and "schedule_of" in kind.model_fields else {}
    return {"schedule": typed} | which


def event(case: CaseText, table: Table, reading: Reading) -> Event:
    """One of the ``[[events]]``."""
    kind, given = of_type(table, EVENTS, "event")
    given = with_known_keys(given, kind.model_fields)
    for key in (*kind.positional(), "at"):
        if type(given.get(key)) is int:  # Names in network files are always text.
            given[key] = str(given[key])
        elif not isinstance(given.get(key), str | None):
            raise InputError(Problem(f"{key} must be one name, in quotes.", key))
    try:
        schedule = _schedule(case, kind, given, reading)
    except InputError as error:
        raise InputError(*(Problem(text, "schedule") for text in error.problems)) from None
    return kind(**in_si(kind, given) | schedule)


def settings(given: Table) -> RunSettings:
    """The options of the run."""
    return build(RunSettings, given)


def _probe(place: Any) -> Any:
    is_pair = isinstance(place, list) and len(place) == 2
    return (str(place[0]), in_declared_units(place[1], "m", "probes")) if is_pair else place


def record(table: Any) -> Record:
    """``[record]``."""
    if not isinstance(table, dict):
        raise InputError("record must be a table, headed [record].")
    given = with_known_keys(table, Record.model_fields)
    probes = given.pop("probes", {})
    probes = (
        {n: _probe(place) for n, place in probes.items()} if isinstance(probes, dict) else probes
    )
    for key in given.keys() & {"nodes", "links"}:
        given[key] = list(map(str, given[key] if isinstance(given[key], list) else [given[key]]))
    return Record(**in_si(Record, given), probes=probes)


def measured(case: CaseText, table: Table, reading: Reading) -> Measured:
    """One of the ``[[measured]]``."""
    source = build(MeasuredFile, table)
    places: Any = [
        (k, str(v)) for k in ("node", "link", "probe") if (v := getattr(source, k)) is not None
    ]
    if len(places) != 1:
        raise InputError("a measured trace needs one of node, link and probe.")
    trace = _trace(case, source, source.quantity, reading)
    return Measured(places[0][0], places[0][1], trace.set_axis(trace.index + source.time_offset))


def check_measured(trace: Measured, layout: Layout, kept: Record) -> None:
    """Check that a run gives something to compare it with."""
    terms, (kind, name, series) = layout.conditions.terms, trace
    known: Any = {"node": kept.nodes, "link": kept.links, "probe": kept.probes}[kind]
    known = getattr(layout, f"{kind}_names") if known is None else known
    if name not in known:
        raise InputError(Problem(f"no {kind} {name!r} is recorded.{suggest(name, known)}", kind))
    levels = dict.fromkeys((terms.level, "pressure", "absolute_pressure"))
    can = {"node": [*levels], "link": [terms.flow], "probe": [*levels, terms.flow]}[kind]
    if series.name not in can:
        raise InputError(f"the trace is of {series.name}, and a {kind} has {', '.join(can)}.")

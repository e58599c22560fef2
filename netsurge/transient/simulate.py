"""The public way to run a transient."""

import copy
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import chain
from typing import Any

from netsurge.errors import InputError, NetsurgeWarning, Problem, listing, suggest
from netsurge.hydraulics.balance import solve_balance
from netsurge.model.checks import Elements, checked
from netsurge.model.events import Event
from netsurge.model.layout import Layout
from netsurge.model.network import Network
from netsurge.model.run import Record, Settings
from netsurge.model.targets import event_problems, record_problems, wave_speed_problems
from netsurge.results.result import Result
from netsurge.results.steady import SteadyState
from netsurge.transient.moment import Moment, at_rest
from netsurge.transient.run import Run


def simulate(
    network: Network,
    events: Event | Iterable[Event] = (),
    *,
    duration: float | None = None,
    time_step: float | None = None,
    friction: str = "steady",
    demands: str = "pressure-dependent",
    cavitation: bool = True,
    initial: Result | SteadyState | None = None,
    record: Record | None = None,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
    **misspelt: Any,
) -> Result:
    """Run `events` on `network` for `duration` seconds.

    Parameters
    ----------
    time_step
        In seconds. Unless given, it is chosen for the network and its events.
    friction
        ``"steady"`` keeps each pipe's initial friction factor; ``"quasi-steady"`` follows its law.
    demands
        ``"pressure-dependent"`` demands follow the square root of pressure; ``"fixed"`` do not.
    initial
        An earlier result on the same network, to go on from. The clock starts again at zero, and
        valves, pumps, demands and bursts stay as that run left them. Or its steady state.
    record
        What to keep over time; every node and link at every step, unless given.
    progress
        Called several times a second with the share of the run that is done.
    """
    given = {
        "duration": duration,
        "time_step": time_step,
        "friction": friction,
        "demands": demands,
        "cavitation": cavitation,
        "record": record,
        "threads": threads,
    }
    events = (
        list(events)
        if isinstance(events, Iterable) and not isinstance(events, Event | str)
        else [events]
    )
    run = start_run(
        network, events, {k: v for k, v in given.items() if v is not None}, initial, misspelt
    )
    run.advance(run.steps, progress)
    result = run.result()
    for warning in result.warnings:
        warnings.warn(warning, NetsurgeWarning, stacklevel=2)
    return result


def start_run(
    network: Network,
    events: list[Event],
    options: dict[str, Any],
    initial: Result | SteadyState | None,
    misspelt: Iterable[str] = (),
) -> Run:
    """Check all the input in one pass, and set a run up."""
    known = [*Settings.model_fields, "events", "initial", "progress"]
    problems = [
        Problem(f"simulate has no option {name!r}.{suggest(name, known)}") for name in misspelt
    ]
    settings = layout = None
    try:
        settings = Settings(**options)
    except InputError as error:
        problems += error.details
    try:
        layout = _layout(checked(network), initial)
        problems += chain(*event_problems(layout, events).values(), wave_speed_problems(layout))
        problems += record_problems(layout, settings.record) if settings else []
    except InputError as error:
        problems += map(Problem, error.problems)
    if problems or settings is None or layout is None:
        raise InputError(*problems)
    return Run(_first_moment(layout, initial), events, settings)


def _layout(elements: Elements, initial: Result | SteadyState | None) -> Layout:
    if initial is None:
        return Layout(elements)
    earlier = getattr(initial, "_moment", None) or getattr(initial, "_balance", None)
    if earlier is None:
        raise InputError("initial must be the result of a finished run, or a steady state.")
    before = earlier.layout.elements
    if before != elements:
        changed = [
            name
            for part in ("nodes", "links", "ends")
            for name in getattr(before, part) | getattr(elements, part)
            if getattr(before, part).get(name) != getattr(elements, part).get(name)
        ]
        raise InputError(
            "initial belongs to another network: they differ in "
            f"{listing(dict.fromkeys(changed)) or 'their options'}. "
            "Use the network as it was, and make the change with an event."
        )
    return earlier.layout


def _first_moment(layout: Layout, initial: Result | SteadyState | None) -> Moment:
    if isinstance(initial, Result):
        return initial._moment.copy()
    if initial is None:
        return at_rest(solve_balance(layout))
    balance = initial._balance
    states = copy.deepcopy((balance.link_states, balance.node_states))
    return at_rest(replace(balance, link_states=states[0], node_states=states[1]))

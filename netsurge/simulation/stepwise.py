"""A transient that Python code steers as it goes."""

import math
from collections.abc import Hashable, Iterable
from itertools import chain
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from netsurge.core import capture
from netsurge.core.signatures import takes
from netsurge.errors import InputError, suggest
from netsurge.model.events import Event
from netsurge.model.network import Network
from netsurge.model.settings import Method
from netsurge.model.targets import event_problems
from netsurge.results.frames import names_index
from netsurge.results.result import Result
from netsurge.simulation.refinement import with_error_presumed
from netsurge.transient.setup.size_check import check_size
from netsurge.transient.start import Initial, StartingPoint, as_list


@takes(Method)
class Simulation:
    """A run that your own code steers: it advances to a time, shows its state, and takes new
    events.

    The time step is fixed at the outset, so give one that suits the events that you will add. The
    `network`, the `events` and `initial` are as in `simulate`.
    """

    def __init__(
        self,
        network: Network,
        events: Event | Iterable[Event] = (),
        *,
        initial: Initial = None,
        **options: Any,
    ) -> None:
        self._run = StartingPoint(network, initial).start(as_list(events), options, open_ended=True)
        self._layout = self._run.solver.layout
        self._checked_until = 0.0

    def __getstate__(self) -> NoReturn:
        raise TypeError("A Simulation cannot be copied. Give its result() as another's initial.")

    @property
    def time(self) -> float:
        """The time that it has reached, in s."""
        return round(self._run.solver.clock.time, 12)

    @property
    def time_step(self) -> float:
        """The time step, in s."""
        return self._run.time_step

    def advance(self, to: float) -> None:
        """Step on to the first step that is not before the time `to`."""
        run = self._run
        run.solver.check()
        if not self.time - run.time_step < to < math.inf:
            raise InputError(
                f"advance takes a time from {self.time:g} s on, not {to:g}. It cannot go back."
            )
        if to > self._checked_until:
            check_size(self._layout, run.method, run.time_step, max(to - self.time, run.time_step))
            self._checked_until = 2 * to
        run.advance(run.step_reaching(to))

    def add(self, event: Event) -> None:
        """Take a new event. Its `start` is on the simulation's clock, and is now unless given."""
        if isinstance(event, Event) and "start" not in event.model_fields_set:
            event = event.model_copy(update={"start": self._run.solver.clock.time})
        problems = list(chain(*event_problems(self._layout, [event]).values()))
        if problems:
            raise InputError(*problems)
        if event.start <= self.time - self.time_step:
            raise InputError(
                f"{event.label}: its start of {event.start:g} s is past; it is {self.time:g} s."
            )
        self._run.add(event)

    def _number(self, kind: str, name: Hashable) -> int:
        known = self._layout.node_number if kind == "node" else self._layout.link_number
        if name not in known:
            raise InputError(f"There is no {kind} {name!r}.{suggest(name, known)}")
        return known[name]

    def head(self, node: Hashable) -> float:
        """A node's head now, in m."""
        potential = self._run.solver.junctions.potential[self._number("node", node)]
        return float(potential / self._layout.conditions.weight)

    def pressure(self, node: Hashable) -> float:
        """A node's pressure now, in Pa."""
        number, layout = self._number("node", node), self._layout
        potential = self._run.solver.junctions.potential[number]
        return float(potential - layout.conditions.datum(layout.elevation[number]))

    def flow(self, link: Hashable) -> float:
        """The flow now at a link's start, in m³/s."""
        return self.mass_flow(link) / self._layout.conditions.density

    def mass_flow(self, link: Hashable) -> float:
        """The mass flow now at a link's start, in kg/s."""
        return float(self._flows()[0, self._number("link", link)])

    def _flows(self) -> np.ndarray:
        solver, devices = self._run.solver, list(self._layout.link_devices)
        flows = np.zeros((2, len(self._layout.links)))
        flows[:, devices] = solver.clusters.read("flow")[: len(devices)]
        flows[:, solver.grid.links] = solver.outer_flows()
        return flows

    @property
    def nodes(self) -> pd.DataFrame:
        """A row for each node: its head, pressure, outflow and cavity_volume now. In a gas, its
        absolute_pressure, pressure and mass_outflow."""
        layout, solver, real = self._layout, self._run.solver, slice(len(self._layout.nodes))
        potential, conditions = solver.junctions.potential[real], layout.conditions
        terms = conditions.terms
        columns = {
            terms.level: potential / terms.potential,
            "pressure": potential - conditions.datum(layout.elevation),
            terms.outflow: solver.junctions.outflow[real] / terms.mass_flow,
        }
        if solver.mixing:
            columns["temperature"] = solver.mixing.temperature[real]
        if not conditions.is_gas:
            columns["cavity_volume"] = solver.node_cavities.volume[real]
        return pd.DataFrame(columns, index=names_index(layout.node_names, "node"))

    @property
    def links(self) -> pd.DataFrame:
        """A row for each link: its flow_start and flow_end now. In a gas, they are mass flows."""
        index = names_index(self._layout.link_names, "link")
        terms = self._layout.conditions.terms
        columns = [f"{terms.flow}_start", f"{terms.flow}_end"]
        return pd.DataFrame(self._flows().T / terms.mass_flow, index, columns)

    def result(self) -> Result:
        """The run so far, as `simulate` would give it. The simulation can go on afterwards."""
        self._run.solver.check()
        result = with_error_presumed(self._run.result(going_on=True), self._run)
        for warning in result.warnings:
            capture.warn(warning)
        return result

"""A network set up for the time loop."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from netsurge.compiled import Floats
from netsurge.errors import SolverError
from netsurge.hydraulics.clusters import Clusters, Links
from netsurge.hydraulics.junctions import Junctions
from netsurge.hydraulics.newton import solve_clusters
from netsurge.model.run import Settings
from netsurge.schemes.base import Clock, Hook
from netsurge.transient import nodes
from netsurge.transient.grid import Grid
from netsurge.transient.moment import Moment
from netsurge.transient.pipework import Pipework

_LEAST_SERVICE_PRESSURE = 100.0
"""Pa. An orifice matched to a lower pressure would act as a reservoir, and swallow surges."""
INFLOW_HEAD = 1000.0
"""How many metres a fixed inflow can raise its node's head before it stops."""


class Machine:
    """Takes over a `Moment`. Demands may later be set at the `scheduled` nodes."""

    def __init__(
        self, moment: Moment, grid: Grid, settings: Settings, scheduled: Iterable[int]
    ) -> None:
        self.start, self.layout, self.grid = moment, moment.layout, grid
        self.clock = Clock(time_step=grid.time_step)
        links = self._device_links()
        self.pipework = Pipework(moment, grid, links)
        self.junctions = junctions = self._junctions(settings.demands)
        pipeless = np.ones(len(junctions.level), bool)
        pipeless[self.pipework.node] = False
        outlets = [(node, device.law, state) for node, device, state in moment.fitted]
        self.clusters = Clusters(junctions, links, outlets, pipeless)
        tanks = np.array(list(self.layout.tanks), dtype=np.int64)
        self.watch = nodes.Watch(
            junctions=junctions,
            tanks=tanks,
            **{name: junctions.potential.copy() for name in ("lowest", "highest")},
            **{f"time_of_{name}": np.zeros(len(pipeless)) for name in ("lowest", "highest")},
            **{name: np.zeros(len(tanks)) for name in ("stored", "most_stored")},
        )
        fixed = np.union1d(np.flatnonzero(junctions.demand), np.array(list(scheduled), np.int64))
        self.shortfall = nodes.Shortfall(
            junctions=junctions, nodes=fixed, failed=np.zeros_like(fixed)
        )
        for state in (*moment.link_states.values(), *(part.state for part in moment.fitted)):
            state.time_step = grid.time_step

    def _device_links(self) -> Links:
        """The valves and pumps come first among the links."""
        layout, links, numbers = self.layout, Links(), list(self.layout.link_devices)
        links.add(
            [device.law for device in layout.link_devices.values()],
            [self.start.link_states[link] for link in numbers],
            (layout.start[numbers], layout.end[numbers]),
            flow=self.start.flow[numbers],
            lowest=layout.bounds[0][numbers],
            highest=layout.bounds[1][numbers],
        )
        return links

    def _junctions(self, demands: str) -> Junctions:
        moment, conditions = self.start, self.layout.conditions
        count = len(self.pipework.potential)

        def padded(values: Floats, filler: float = 0.0) -> Floats:
            return np.concatenate([values, np.full(count - len(values), filler)])

        steady, datum = moment.balance.potential, conditions.datum(self.layout.elevation)
        pressure = steady - datum
        follows = (moment.demand > 0) & (pressure >= _LEAST_SERVICE_PRESSURE) & ~moment.is_set
        follows &= demands == "pressure-dependent"
        boiling = conditions.boiling_pressure
        return Junctions(
            potential=self.pipework.potential,
            outflow=padded(moment.outflow),
            supply=np.zeros(count),
            admittance=np.zeros(count),
            level=padded(np.where(self.layout.is_source, moment.potential, np.nan), np.nan),
            demand=padded(moment.demand * ~follows),
            orifice=padded(follows * moment.demand / np.sqrt(np.where(follows, pressure, 1.0))),
            datum=padded(datum),
            # A node that starts below vapour pressure is given as far to fall as one at zero.
            floor=padded(np.where(pressure > boiling, datum, steady) + min(boiling, 0.0)),
            ceiling=padded(steady + INFLOW_HEAD * conditions.weight),
        )

    def hooks(self) -> list[Hook]:
        """One step, in order."""
        schemes, moment = self.pipework.schemes, self.start
        devices = [(self.layout.link_devices[link], s) for link, s in moment.link_states.items()]
        devices += [(device, state) for _, device, state in moment.fitted]  # type: ignore[misc]
        return [
            *(hook for scheme in schemes for hook in scheme.before),
            Hook(nodes.gather, nodes.Meeting(junctions=self.junctions, ends=self.pipework.ends)),
            Hook(nodes.balance, self.junctions),
            Hook(solve_clusters, self.clusters.system),
            *(hook for scheme in schemes for hook in scheme.after),
            *(Hook(device.commit, state) for device, state in devices if device.commit),
            Hook(nodes.watch, self.watch),
            Hook(nodes.note_shortfall, self.shortfall),
        ]

    def place(self, node: int) -> str:
        """A node's place for a message. An extra node goes by its pipe."""
        if node < len(self.layout.nodes):
            return self.layout.node_place(node)
        pipe = np.flatnonzero(
            ((self.pipework.node == node) | (self.pipework.face == node)).any(axis=0)
        )
        return self.layout.link_place(self.grid.links[pipe[0]])

    def check(self) -> None:
        """Raise a `SolverError` unless the present state can be trusted."""
        when = f"at {self.clock.time:.6g} s"
        if unstable := self.pipework.unstable():
            raise SolverError(
                f"{self.layout.link_place(unstable[0])}: {when} its flow is too fast for a step of "
                f"{self.grid.time_step:.3g} s to follow its friction. Use a shorter time step."
            )
        broken = np.flatnonzero(~np.isfinite(self.junctions.potential))
        if self.clock.halted or len(broken):
            node = self.clusters.system.worst if self.clock.halted else broken[0]
            raise SolverError(
                f"{self.place(node)}: no balance of flow was found {when}. Check the valves, pumps "
                "and devices there, or try a shorter time step."
            )

    def moment(self) -> Moment:
        """The present state."""
        count, start = len(self.layout.nodes), self.start
        flow = start.flow.copy()
        flow[list(start.link_states)] = self.clusters.read("flow")[: len(start.link_states)]
        return replace(
            start,
            potential=self.junctions.potential[:count].copy(),
            outflow=self.junctions.outflow[:count].copy(),
            demand=np.where(start.is_set, self.junctions.demand[:count], start.demand),
            flow=flow,
            field=self.pipework.field(),
            time_step=self.grid.time_step,
        )

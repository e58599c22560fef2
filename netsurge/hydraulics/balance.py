"""The steady state of a layout: the whole network solved as one cluster."""

from dataclasses import dataclass, field

import numpy as np

from netsurge.compiled import Floats, Kernel, Struct
from netsurge.devices.base import DeviceState, Duty, NodeState
from netsurge.devices.pressure_driven import ConsumerState, consumer_law
from netsurge.devices.pump import STALLING_HEAD, Pump
from netsurge.errors import InputError, SolverError, listing
from netsurge.hydraulics import supply
from netsurge.hydraulics.clusters import ANCHOR, Clusters, Links
from netsurge.hydraulics.junctions import Junctions
from netsurge.hydraulics.newton import solve_clusters
from netsurge.model.layout import Layout
from netsurge.physics.conditions import bore_area
from netsurge.schemes.base import Clock
from netsurge.schemes.loss import losses, pipe_law

_FIRST_VELOCITY = 0.3
_LEAK = 1e-10
"""kg/s per Pa. It gives a part behind closed links the head of its neighbours, as in EPANET."""
_SEEPAGE = 1e-3
"""kg/s that a check valve lets back meanwhile, so that a leak alone does not close it."""
_FLOW_TOLERANCE = 1e-6
_DRIFT = 1e3
"""Pa. With the leak gone, a node that keeps moving by more is short of supply."""


@dataclass
class Balance:
    """A steady state in the solver's terms: potentials and mass flows."""

    layout: Layout
    potential: Floats
    outflow: Floats
    demand: Floats
    """The part of the outflow that consumers draw."""
    flow: Floats
    held: np.ndarray
    """By link: whether its flow is at a bound that the heads push against."""
    link_states: dict[int, DeviceState]
    node_states: list[NodeState]
    warnings: list[str] = field(default_factory=list)

    def duty(self, link: int) -> Duty:
        """The steady state of one link."""
        start, end = self.layout.start[link], self.layout.end[link]
        return Duty(
            float(self.potential[start]), float(self.potential[end]), float(self.flow[link])
        )


class _Solver:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.order = np.array([*layout.pipes, *layout.link_devices], dtype=np.int64)
        """The link that each of the solver's links is."""
        self.link_states = {
            link: device.state(layout.site(layout.start[link]), layout.site(layout.end[link]))
            for link, device in layout.link_devices.items()
        }
        self.node_states = [
            device.checked_state(layout.site(node)) for node, device in layout.node_devices
        ]
        self.consumers: dict[int, ConsumerState] = {}
        if model := layout.conditions.demand_model:
            for node in np.flatnonzero(layout.demand > 0).tolist():
                self.consumers[node] = model.state(layout.site(node), layout.demand[node])
        self.junctions = self._junctions()
        everywhere = np.ones(len(layout.nodes), bool)
        self.clusters = Clusters(self.junctions, self._links(), self._outlets(), everywhere)

    def _junctions(self) -> Junctions:
        layout, count = self.layout, len(self.layout.nodes)
        demand = layout.demand.copy()
        demand[list(self.consumers)] = 0.0
        return Junctions(
            potential=layout.conditions.datum(supply.first_heads(layout)),
            level=layout.conditions.datum(layout.source_head),
            demand=demand,
            ceiling=np.full(count, np.inf),
            **{name: np.full(count, -np.inf) for name in ("floor", "vapour")},
            **{name: np.zeros(count) for name in ("outflow", "orifice", "datum", "void", "swell")},
            **{name: np.zeros(count) for name in ("supply", "admittance")},
        )

    def _outlets(self) -> list[tuple[int, Kernel, Struct]]:
        devices = zip(self.layout.node_devices, self.node_states, strict=True)
        outlets: list[tuple[int, Kernel, Struct]] = [(n, d.law, s) for (n, d), s in devices]
        return outlets + [(node, consumer_law, state) for node, state in self.consumers.items()]

    def _links(self) -> Links:
        layout, links = self.layout, Links()
        devices = layout.link_devices.values()
        for numbers, laws, states in (
            (layout.pipes, pipe_law, layout.loss),
            (list(layout.link_devices), [d.law for d in devices], list(self.link_states.values())),
        ):
            least, most = (bound[numbers] for bound in layout.bounds)
            ends = layout.start[numbers], layout.end[numbers]
            links.add(laws, states, ends, lowest=least, highest=most)
        return links

    def _iterate(self, least_slope: Floats | float, iterations: int, *, leak: float) -> bool:
        system = self.clusters.system
        system.leak, system.anchor = leak, 1e-20 if leak else ANCHOR
        system.iterations, system.flow_tolerance = iterations, _FLOW_TOLERANCE
        self.clusters.write("least_slope", least_slope)
        self.junctions.outflow[:] = 0.0
        solve_clusters(system, Clock())
        return system.worst < 0

    def _first_guess(self) -> None:
        """Solve with linear pipes, from rest: no loop starts with a flow that nothing drives."""
        layout = self.layout
        typical = (
            _FIRST_VELOCITY * layout.conditions.fluid.density * bore_area(layout.column["diameter"])
        )
        slopes = np.full(len(layout.links), 1.0)
        slopes[: len(layout.pipes)] = np.maximum(losses(layout.loss, typical) / typical, 1e-3)
        flows = [device.first_flow(layout.conditions) for device in layout.link_devices.values()]
        self.clusters.write("flow", np.concatenate([np.zeros(len(layout.pipes)), flows]))
        self._iterate(slopes, 1, leak=_LEAK)

    def approach(self) -> None:
        """Solve with every link leaking a little, so that every node has a head."""
        lowest = self.clusters.read("lowest")
        pipes = self.layout.pipes.tolist()
        checked = np.flatnonzero([self.layout.links[link].check_valve for link in pipes])
        seeping = lowest.copy()
        seeping[checked] -= _SEEPAGE * ~self.layout.is_shut[self.layout.pipes[checked]]
        self.clusters.write("lowest", seeping)
        self._first_guess()
        self._iterate(1e-4, 600, leak=_LEAK)
        self.clusters.write("lowest", lowest)

    def solve(self) -> np.ndarray:
        """Solve, and return the nodes that cannot be balanced, for want of a supply or a way
        out."""
        self.approach()
        for _ in range(4):
            before = self.junctions.potential.copy()
            converged = self._iterate(0.0, 600, leak=0.0)
            drift = np.abs(self.junctions.potential - before)
            if converged and drift.max() < 1.0:
                break
        if not (converged or drift.max() > 1e7):
            raise SolverError(
                f"{self.layout.node_place(self.clusters.system.worst)}: the steady state did not "
                "converge here. Look for control valves that work against each other, and for "
                "curves with steps."
            )
        return drift > _DRIFT

    def balance(self) -> Balance:
        flow, held = np.zeros(len(self.order)), np.zeros(len(self.order), bool)
        flow[self.order] = self.clusters.read("flow")
        held[self.order] = self.clusters.read("mobility") == 0
        demand = self.junctions.demand.copy()
        demand[list(self.consumers)] = [state.outflow for state in self.consumers.values()]
        potential = np.where(self.layout.is_source, self.junctions.level, self.junctions.potential)
        return Balance(
            self.layout,
            potential,
            self.junctions.outflow.copy(),
            demand,
            flow,
            held,
            self.link_states,
            self.node_states,
        )

    def stalled_pumps(self) -> list[int]:
        """The constant-power pumps that have nowhere to deliver."""
        balance, limit = self.balance(), STALLING_HEAD * self.layout.conditions.weight
        return [
            link
            for link, pump in self.layout.link_devices.items()
            if isinstance(pump, Pump) and pump.power and not self.link_states[link].isolated
            if balance.duty(link).end - balance.duty(link).start > limit * pump.speed**2
        ]


def _check_devices(balance: Balance) -> None:
    layout, problems = balance.layout, []
    for node, device in layout.node_devices:
        try:
            device.check(layout.site(node), float(balance.potential[node]))
        except InputError as error:
            problems += error.within(layout.node_place(node))
    if problems:
        raise InputError(*problems)


def solve_balance(layout: Layout, *, started: tuple[int, float] | None = None) -> Balance:
    """The steady state; if asked, with a pump that is off `started` at a speed."""
    warnings = supply.check_connections(layout)
    stalled: list[int] = []
    while True:
        solver = _Solver(layout)
        if started:
            pump = solver.link_states[started[0]]
            pump.isolated, pump.speed = False, started[1]
        for link in stalled:
            solver.link_states[link].isolated = True
        starved = solver.solve()
        if not (more := solver.stalled_pumps()):
            break
        stalled += more
    balance = solver.balance()
    supply.check_delivery(layout, starved, balance.flow)
    _check_devices(balance)
    if stalled:
        warnings.append(
            f"Constant-power pump {listing(layout.name_links(stalled))} has nowhere to deliver, "
            "and is taken as stopped."
        )
    balance.warnings = warnings
    return balance


def trial_heads(layout: Layout) -> Floats:
    """Steady heads with no checks: a demand that cannot be met shows as an absurdly low head."""
    solver = _Solver(layout)
    solver.approach()
    return solver.balance().potential / layout.conditions.weight

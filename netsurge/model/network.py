"""The network: a networkx graph whose attributes describe pipes and devices."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import networkx as nx

from netsurge.core import capture, notebook
from netsurge.core.component import Component, Phase
from netsurge.core.signatures import takes
from netsurge.devices.base import LinkDevice, NodeDevice
from netsurge.errors import InputError, suggest
from netsurge.model.element_cache import ElementCache
from netsurge.model.elements import BASIC_LINKS, NODE_KINDS, declaration_problems, plain_attributes
from netsurge.model.options import NETWORK_OPTIONS, OPTION_FIELDS, Options, options_class
from netsurge.model.overview import census, overview
from netsurge.model.synonyms import parameter_called
from netsurge.physics.fluids import Gas

if TYPE_CHECKING:
    from netsurge.model.network_signatures import NetworkSignatures as _Graph
else:
    _Graph = nx.MultiDiGraph


@takes(*NETWORK_OPTIONS)
class Network(_Graph):
    """A pipe network, which is a networkx `MultiDiGraph`.

    A link is an edge whose key is its name. Flow is positive from its start to its end.
    Parameters are ordinary attributes of the nodes, the edges and the graph. Edit them as you
    like: they are checked again at each run, and a run never changes them.

    >>> net = Network()
    >>> net.add_reservoir("R", head=150.0)
    >>> net.add_junction("J", demand=0.1)
    >>> net.add_pipe("P", "R", "J", length=1200.0, diameter=0.5, roughness=1e-4, wave_speed=1200.0)
    >>> net.edges["R", "J", "P"]["diameter"]
    0.5

    Parameters
    ----------
    incoming_graph_data
        A graph to copy, as in networkx. To convert a graph of your own, use `from_networkx`.
    """

    _last_seen: dict[Hashable, tuple[Hashable, Hashable]]
    _declared: dict[str, ElementCache]

    if not TYPE_CHECKING:  # Editors and type checkers find these in network_signatures.pyi.

        def __init__(self, incoming_graph_data: Any = None, **options: Any) -> None:
            declaration, options = options_class(options)
            checked = declaration(**options)
            self._last_seen = {}
            self._declared = {"node": ElementCache(), "link": ElementCache()}
            super().__init__(incoming_graph_data)
            self.graph.update(
                checked.__dict__ | self.graph | {k: getattr(checked, k) for k in options}
            )

        @takes(NODE_KINDS["junction"])
        def add_junction(self, name: Hashable, **parameters: Any) -> None:
            """Add a junction, which is a node whose head or pressure is solved for."""
            self._add_node("junction", name, parameters)

        @takes(NODE_KINDS["reservoir"])
        def add_reservoir(self, name: Hashable, **parameters: Any) -> None:
            """Add a source with a given `head`, `pressure` or `absolute_pressure`."""
            self._add_node("reservoir", name, parameters)

        @takes(NODE_KINDS["tank"])
        def add_tank(self, name: Hashable, **parameters: Any) -> None:
            """Add a storage tank. It holds its level during a run, but gives nothing when it is
            empty, and takes nothing when it is full."""
            self._add_node("tank", name, parameters)

        @takes(BASIC_LINKS["pipe"])
        def add_pipe(
            self, name: Hashable, start: Hashable, end: Hashable, **parameters: Any
        ) -> None:
            """Add a pipe from the node `start` to the node `end`.

            Give its friction by one of `roughness`, `friction_factor`, `hazen_williams` and
            `manning`. Give its `wave_speed`, or describe its wall.
            """
            self._add_link("pipe", name, start, end, parameters)

        @takes(BASIC_LINKS["hose"])
        def add_hose(
            self, name: Hashable, start: Hashable, end: Hashable, **parameters: Any
        ) -> None:
            """Add a pipe with holes, from which gas leaves into the water or air outside."""
            self._add_link("hose", name, start, end, parameters)

        @takes(BASIC_LINKS["valve"])
        def add_valve(
            self, name: Hashable, start: Hashable, end: Hashable, **parameters: Any
        ) -> None:
            """Add a valve from the node `start` to the node `end`. In a gas, it can choke."""
            self._add_link("valve", name, start, end, parameters)

        @takes(BASIC_LINKS["pump"])
        def add_pump(
            self, name: Hashable, start: Hashable, end: Hashable, **parameters: Any
        ) -> None:
            """Add a pump that lifts from `start` to `end`. Give its `curve` or its `power`."""
            self._add_link("pump", name, start, end, parameters)

    def __getattr__(self, name: str) -> Any:
        """The options are also attributes: ``net.gravity`` is ``net.graph["gravity"]``."""
        if name in OPTION_FIELDS and name in self.graph:
            return self.graph[name]
        if name in OPTION_FIELDS and name not in Options.model_fields:
            return OPTION_FIELDS[name].default
        raise AttributeError(f"Network has no attribute {name!r}.")

    def __setattr__(self, name: str, value: Any) -> None:
        if name in OPTION_FIELDS:
            if name == "default_wave_speed" and value is not None and self._needs_no_default():
                capture.warn(
                    "Every pipe has its own wave speed or wall, so default_wave_speed has no "
                    "effect on them. Set the wave_speed of each pipe instead."
                )
            self.graph[name] = value
        elif name[0] != "_" and (hint := suggest(name, OPTION_FIELDS, cutoff=0.7)):
            raise InputError(f"A Network has no option {name!r}.{hint}")
        else:
            if name[0] != "_" and (option := parameter_called(name, Options)):
                capture.warn(
                    f"The network attribute {name!r} is not used. Did you mean {option!r}?"
                )
            super().__setattr__(name, value)

    def _needs_no_default(self) -> bool:
        pipes = [link for *_, link in self.edges(data=True) if link.get("kind") == "pipe"]
        return bool(pipes) and all(p.get("wave_speed") or p.get("wall_thickness") for p in pipes)

    def __repr__(self) -> str:
        kinds = [kind for _, kind in self.nodes(data="kind", default="node")]
        kinds += [kind for *_, kind in self.edges(data="kind", default="link")]
        return f"<Network of {census(kinds) or 'nothing yet'}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        links = [attributes for *_, attributes in self.edges(data=True)]
        facts = overview(self.graph, list(self.nodes.values()), links)
        return notebook.facts(f"Network {self.graph.get('name', '')}".strip(), facts)

    def add_link(self, name: Hashable, start: Hashable, end: Hashable, device: LinkDevice) -> None:
        """Add an in-line device that has no method of its own, such as one that you have written.

        Its parameters become the attributes of the edge, as those of a valve do.
        """
        if not isinstance(device, LinkDevice):
            raise InputError(
                f"add_link takes an in-line device, not {device!r:.60}. For a pipe, use add_pipe; "
                "for a device at a junction, use attach."
            )
        problems = self._link_problems(name, start, end) + ["it needs a name."] * (name is None)
        problems += declaration_problems(type(device))
        problems += [misfit.message for misfit in device.misfits(self._phase)]
        if problems:
            raise InputError(*(f"{device.kind_name()} {name}: {problem}" for problem in problems))
        put_link(self, name, (start, end), plain_attributes(device))

    def attach(self, node: Hashable, device: NodeDevice) -> None:
        """Add a device, such as an `AirVessel`, to a junction, beside any that it already has."""
        if not isinstance(device, NodeDevice):
            raise InputError(
                f"attach takes a device, such as Nozzle(diameter=0.02), not {device!r}."
            )
        if node not in self:
            raise InputError(f"There is no node {node!r} to attach to.{suggest(node, self)}")
        attributes = self.nodes[node]
        if attributes.get("kind") != "junction":
            raise InputError(
                f"{node} is not a junction, so a device would have no effect there. "
                "Attach it to a junction beside it."
            )
        if misfits := device.misfits(self._phase):
            raise InputError(*InputError(*misfits).within(f"junction {node}"))
        attributes["devices"] = (*attributes.get("devices", ()), device)

    def link(self, name: Hashable) -> dict[str, Any]:
        """The attributes of the link of this name, to read or to edit."""
        if not self._has_link(name):
            self._last_seen |= {key: (start, end) for start, end, key in self.edges(keys=True)}
        if not self._has_link(name):
            known = filter(self._has_link, self._last_seen)
            raise InputError(f"There is no link {name!r}.{suggest(name, known)}")
        return self.edges[(*self._last_seen[name], name)]

    def add_edge(self, u_for_edge: Any, v_for_edge: Any, key: Any = None, **attr: Any) -> Any:  # type: ignore[override]
        """Add an edge unchecked, as in networkx. It is checked when the network is run."""
        key = super().add_edge(u_for_edge, v_for_edge, key, **attr)
        self._last_seen[key] = (u_for_edge, v_for_edge)
        return key

    @property
    def _phase(self) -> Phase:
        return "gas" if isinstance(self.graph.get("fluid"), Gas) else "liquid"

    def _has_link(self, name: Hashable) -> bool:
        return name in self._last_seen and self.has_edge(*self._last_seen[name], name)

    def _add_node(self, kind: str, name: Hashable, parameters: dict[str, Any]) -> None:
        problems = [f"there is already a node named {name!r}."] if name in self else []
        node = _checked(NODE_KINDS[kind], kind, name, parameters, problems, self._phase)
        self.add_node(
            name, **self._declared["node"].attributes(name, node, self._phase, was_read=False)
        )

    def _link_problems(self, name: Hashable, start: Hashable, end: Hashable) -> list[str]:
        problems = [f"there is already a link named {name!r}."] if self._has_link(name) else []
        return problems + end_problems(start, end, self)

    def _add_link(
        self, kind: str, name: Hashable, start: Hashable, end: Hashable, parameters: dict[str, Any]
    ) -> None:
        problems = self._link_problems(name, start, end)
        link = _checked(BASIC_LINKS[kind], kind, name, parameters, problems, self._phase)
        attributes = self._declared["link"].attributes(name, link, self._phase, was_read=False)
        self.add_edge(start, end, name, **attributes)


def edges_as_added(graph: nx.MultiDiGraph) -> list[tuple[Any, Any, Any, dict[str, Any]]]:
    """The edges with their keys and attributes. networkx itself groups them by start node."""
    rank = {name: number for number, name in enumerate(getattr(graph, "_last_seen", ()))}
    edges = [
        (start, end, name, attributes)
        for start, neighbours in graph.adjacency()
        for end, links in neighbours.items()
        for name, attributes in links.items()
    ]
    return sorted(edges, key=lambda edge: rank.get(edge[2], len(rank)))


def put_link(
    network: Network, name: Hashable, ends: tuple[Hashable, Hashable], attributes: dict[Any, Any]
) -> None:
    """Add an edge unchecked. A user's attribute may be called ``key``, or not be text."""
    network.add_edge(*ends, name)
    network.get_edge_data(*ends, name).update(attributes)


def end_problems(start: Hashable, end: Hashable, nodes: Any) -> list[str]:
    """What is wrong with a link's ends, among these `nodes`."""
    problems = [
        f"there is no node {node!r}.{suggest(node, nodes) or ' Add it, or correct the name.'}"
        for node in dict.fromkeys((start, end))
        if node not in nodes
    ]
    if start == end:
        problems.append(f"it starts and ends at {start}. Split a loop with a junction.")
    return problems


def _checked(
    declaration: type[Component],
    kind: str,
    name: Hashable,
    parameters: dict[str, Any],
    problems: list[str],
    phase: Phase,
) -> Component:
    if name is None:
        problems.append("it needs a name.")
    try:
        element = declaration(**parameters)
        problems += [misfit.message for misfit in element.misfits(phase)]
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(*(f"{kind} {name}: {problem}" for problem in problems))
    return element

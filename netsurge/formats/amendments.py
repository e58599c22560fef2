"""What a case file adds to its network: options, parameters of nodes and links, and devices."""

from typing import Any

import netsurge
from netsurge.devices.base import NodeDevice
from netsurge.errors import InputError, Problem, suggest
from netsurge.model.elements import LINK_KINDS, NODE_KINDS, Options, attributes_of
from netsurge.model.network import Network
from netsurge.physics.fluids import water

_RIVALS = (
    {"roughness", "friction_factor", "hazen_williams", "manning"},
    {"head", "pressure", "absolute_pressure"},
    {"curve", "power"},
)
"""Giving one parameter of such a set drops the others."""


def of_type(table: dict[str, Any], kinds: dict[str, Any], noun: str) -> tuple[Any, dict[str, Any]]:
    """The class that a table's ``type`` names, and the rest of the table."""
    kind = table.get("type")
    if not isinstance(kind, str) or kind not in kinds:
        cure = suggest(kind, kinds) or f" Choose from {', '.join(kinds)}."
        raise InputError(Problem(f"there is no type of {noun} {kind!r}.{cure}", "type"))
    return kinds[kind], {key: value for key, value in table.items() if key != "type"}


def build(declaration: Any, parameters: dict[str, Any]) -> Any:
    """A component from a table, in which true and false are not numbers."""
    fields = declaration.model_fields
    problems = [
        Problem(f"{key} is {str(value).lower()}, and must be a number.", key)
        for key, value in parameters.items()
        if isinstance(value, bool) and key in fields and "float" in str(fields[key].annotation)
    ]
    try:
        component = declaration(**parameters)
    except InputError as error:
        problems += error.details
    if problems:
        raise InputError(*problems)
    return component


def set_options(network: Network, table: dict[str, Any]) -> None:
    """Apply ``[options]``. A ``temperature`` makes the fluid water at that temperature."""
    given = dict(table)
    if isinstance(given.get("temperature"), int | float):
        given["fluid"] = water(temperature=given.pop("temperature"))
    options = build(Options, given)
    network.graph.update({name: getattr(options, name) for name in given})


def _amend(attributes: dict[str, Any], kinds: dict[str, Any], table: dict[str, Any]) -> None:
    dropped = {"kind"}.union(*(rivals for rivals in _RIVALS if rivals & table.keys()))
    if "wall_thickness" in table and "creep" not in table:
        dropped.add("wave_speed")
    kept = {key: value for key, value in attributes.items() if key not in dropped}
    amended = attributes_of(attributes["kind"], build(kinds[attributes["kind"]], kept | table))
    attributes.clear()
    attributes.update(amended)


def amend_node(network: Network, name: str, table: dict[str, Any]) -> None:
    """Apply ``[nodes.NAME]``."""
    if name not in network:
        raise InputError(f"there is no node {name!r}.{suggest(name, network)}")
    _amend(network.nodes[name], NODE_KINDS, table)


def amend_link(network: Network, name: str, table: dict[str, Any]) -> None:
    """Apply ``[links.NAME]``."""
    _amend(network.link(name), LINK_KINDS, table)


def attach(network: Network, table: dict[str, Any]) -> None:
    """Apply one of the ``[[devices]]``."""
    public = {name: getattr(netsurge, name) for name in netsurge.__all__}  # type: ignore[attr-defined]
    kinds = {n: k for n, k in public.items() if isinstance(k, type) and issubclass(k, NodeDevice)}
    kind, parameters = of_type(table, kinds, "device")
    if "node" not in parameters:
        raise InputError(f"{kind.__name__} needs node, the junction that it stands at.")
    node = str(parameters.pop("node"))
    network.attach(node, build(kind, parameters))

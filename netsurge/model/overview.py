"""A network in a few lines, whether or not it is sound yet."""

from collections import Counter
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from netsurge.errors import counted, listing
from netsurge.physics.fluids import Gas, Liquid


def census(kinds: Iterable[Any]) -> str:
    """``3 pipes and 1 pump``."""
    return listing((counted(count, str(kind)) for kind, count in Counter(kinds).items()), 20)


def _numbers(elements: list[dict[str, Any]], name: str) -> list[float]:
    return [float(value) for element in elements if isinstance(value := element.get(name), Real)]


def span(values: list[float], scale: float, unit: str) -> str:
    """``100 to 500 mm``."""
    ends = dict.fromkeys(f"{scale * end(values):,.5g}" for end in (min, max) if values)
    return f"{' to '.join(ends)} {unit}" if ends else ""


def _fluid(fluid: Any) -> str:
    if isinstance(fluid, Gas):
        return f"A gas of {1e3 * fluid.molar_mass:.4g} g/mol at {fluid.temperature - 273.15:.3g} °C"
    return f"A liquid of {fluid.density:.1f} kg/m³" if isinstance(fluid, Liquid) else ""


def overview(
    graph: Mapping[str, Any], nodes: list[dict[str, Any]], links: list[dict[str, Any]]
) -> list[tuple[str, str]]:
    """Labelled facts, from the attributes of a network and of its nodes and links. Those that do
    not apply are empty."""
    pipes = [link for link in links if link.get("length") is not None]
    length, demand = sum(_numbers(pipes, "length")), sum(_numbers(nodes, "demand"))
    origin = graph.get("origin")
    return [
        ("File", getattr(origin, "file", "")),
        ("Fluid", _fluid(graph.get("fluid"))),
        ("Nodes", census(node.get("kind", "node") for node in nodes)),
        ("Links", census(link.get("kind", "link") for link in links)),
        ("Devices", census(type(d).__name__ for node in nodes for d in node.get("devices", ()))),
        ("Length", f"{length:,.0f} m" * bool(length)),
        ("Bores", span(_numbers(pipes, "diameter"), 1e3, "mm")),
        ("Wave speeds", span(_numbers(pipes, "wave_speed"), 1, "m/s")),
        ("Elevations", span(_numbers(nodes, "elevation"), 1, "m")),
        ("Demand", f"{1e3 * demand:,.4g} L/s" * bool(demand)),
        ("Notes", " ".join(getattr(origin, "notes", ()))),
    ]

"""Judges each value against its declared range, and against the network that it is in."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from netsurge.compiled import Floats
from netsurge.core import ranges
from netsurge.core.component import Component, plausible_ranges
from netsurge.core.plausible import MEANT, Plausible
from netsurge.devices.inline.pump import Pump
from netsurge.model.doubts.wording import InputDoubt, Suspect, ValueOwner, gathered, placeholder
from netsurge.model.events import Event
from netsurge.model.layout import Layout, once_a_layout
from netsurge.model.pipes import Pipe
from netsurge.physics.conditions import bore_area

_FAST, _TOO_FAST = 10.0, 40.0
"""m/s. A flow that is large in itself is doubted above the first, and any flow above the second."""
_WIDEST_TUNNEL, _TUNNEL_VELOCITY = 10.0, 0.5
"""A bore of up to so many metres may well be a tunnel's, if its liquid moves at so many m/s."""
_RIG_BORE = 0.05
"""Metres. Narrower pipes may have a pump of a few watts, or a wall of soft rubber."""
_LEAST_POWER_PER_AREA = 2e3
"""W/m² of bore: what lifts water by 0.2 m at 1 m/s."""
_SLOWEST_WAVE = 50.0
_THICK_WALL = 0.02
"""Metres. Tubing for high pressures has a thinner wall than this, though thicker than its bore."""
_FAR_BELOW = 50.0
"""A limit that the steady pressure passes by this factor is in another unit."""
_PRESSURE_LIMITS = ("pressure_rating", "set_pressure", "burst_pressure")
_OF_WALL = ("wall_thickness", "youngs_modulus")


def _number(value: Any) -> float:
    """What is judged of a parameter, or zero. Of a pump's curve, it is the middle flow."""
    if type(value) in MEANT:
        return 0.0
    if isinstance(value, tuple):
        value = value[len(value) // 2][0]
    return value if isinstance(value, float | int) else 0.0


def _distinct(rows: list[dict[str, Any]], name: str) -> Iterable[Any]:
    """A parameter's values, which are mostly few however many elements there are."""
    try:
        return set(map(itemgetter(name), rows))
    except TypeError:  # A user's device may hold a list or an array.
        return [row[name] for row in rows]


class _Parameter(NamedTuple):
    """One parameter of some declarations of one kind, each of which comes with its name."""

    owners: list[tuple[Any, Component]]
    name: str
    bounds: Plausible
    values: set[Any]
    """Those that can be judged."""
    out_of_range: set[Any]

    @property
    def judged(self) -> Any:
        """The types of those."""
        return tuple if self.bounds is ranges.PUMP_CURVE else (float, int)


def _parameters(named: Iterable[tuple[Any, Component]]) -> Iterator[_Parameter]:
    """Those that have a declared range, and a value in any of these declarations."""
    by_kind = defaultdict(list)
    for pair in named:
        by_kind[type(pair[1])].append(pair)
    for kind, owners in by_kind.items():
        rows = [component.__dict__ for _, component in owners]
        for name, bounds in plausible_ranges(kind).items():
            found = _Parameter(owners, name, bounds, set(), set())
            judged = found.judged
            found.values.update(v for v in _distinct(rows, name) if isinstance(v, judged) and v)
            if bounds not in (ranges.PUMP_CURVE, ranges.POWER) and bounds is not ranges.FLOW:
                found.out_of_range.update(filter(bounds.doubts, found.values))
            if found.values:
                yield found


@once_a_layout
def _of_links(layout: Layout) -> list[_Parameter]:
    return list(_parameters(layout.elements.links.items()))


@once_a_layout
def _of_nodes(layout: Layout) -> list[_Parameter]:
    return list(_parameters(layout.elements.nodes.items()))


class _ValueJudge:
    def __init__(self, layout: Layout, potential: Floats | None, flow: Floats | None) -> None:
        self._layout, self._potential, self._flow = layout, potential, flow

    @cached_property
    def _bores(self) -> Floats:
        """By node: the widest pipe there or, if there is none, in the network."""
        layout, bores = self._layout, np.zeros(len(self._layout.nodes))
        for nodes in (layout.start, layout.end):
            np.maximum.at(bores, nodes[layout.pipes], layout.column["diameter"])
        return np.where(bores > ranges.BORE.real[0], bores, bores.max(initial=0.0) or np.inf)

    @cached_property
    def _pressures(self) -> Floats:
        layout = self._layout
        if self._potential is None:
            return np.zeros(len(layout.nodes))
        return self._potential - layout.conditions.datum(layout.elevation)

    @cached_property
    def _has_tunnel_flow(self) -> bool:
        """Whether the liquid in any very wide pipe moves as it would in a tunnel."""
        layout, bores = self._layout, self._layout.column["diameter"]
        if self._flow is None or layout.conditions.is_gas:
            return False
        speeds = np.abs(self._flow[layout.pipes]) / layout.conditions.density / bore_area(bores)
        is_wide = bores > ranges.WIDEST_USUAL_BORE
        return bool((is_wide & (speeds > _TUNNEL_VELOCITY) & (speeds < _FAST)).any())

    def _greatest(self, by_node: Floats, owner: ValueOwner) -> float:
        """The greatest at an owner's nodes, which are all of them if it has none of its own."""
        layout = self._layout
        if owner.part == "link":
            link = layout.link_number[owner.name]
            return float(max(by_node[layout.start[link]], by_node[layout.end[link]]))
        node = None if owner.part == "network" else layout.node_number.get(owner.name)
        return float(by_node.max(initial=0.0) if node is None else by_node[node])

    def _was_read(self, owner: ValueOwner) -> bool:
        origin = self._layout.origin
        return owner.name in (origin.link_lines if owner.part == "link" else origin.node_lines)

    def _flow_suspect(self, owner: ValueOwner, name: str, value: float) -> Suspect | None:
        bore = self._greatest(self._bores, owner)
        speed = abs(value) / bore_area(bore)
        is_large = ranges.FLOW.doubts(value)
        if speed <= (_FAST if is_large else _TOO_FAST) or self._layout.conditions.is_gas:
            return None
        if name == "flow_limit" and not is_large and self._was_read(owner):
            return None  # A file may put a limit out of reach on purpose.
        return Suspect(owner, name, value, True, "is far more than the pipes there could carry")

    def _power_suspect(self, owner: ValueOwner, name: str, value: float) -> Suspect | None:
        bore = self._greatest(self._bores, owner)
        is_weak = value < _LEAST_POWER_PER_AREA * bore_area(bore) and not self._was_read(owner)
        if bore > _RIG_BORE and (ranges.POWER.doubts(value) or (is_weak and np.isfinite(bore))):
            return Suspect(owner, name, value, True, "is unlikely for pipes of that bore")
        return None

    def _is_harmless(self, owner: ValueOwner, name: str, value: float) -> bool:
        """Whether an unlikely value has no effect, or fits the rest of the network."""
        element: Any = owner.component
        if isinstance(element, Pipe):
            if element.closed or (element.wave_speed and name in _OF_WALL and not element.creep):
                return True
            if name in ("roughness", "wall_thickness"):
                return element.diameter > max(ranges.WIDEST_USUAL_BORE, 2 * value)
        is_wide = name == "diameter" and ranges.WIDEST_USUAL_BORE < value < _WIDEST_TUNNEL
        return is_wide and owner.part == "link" and self._has_tunnel_flow

    def _out_of_range(
        self, owner: ValueOwner, name: str, value: float, bounds: Plausible
    ) -> Suspect:
        withholds = bounds.withholds and not self._is_harmless(owner, name, value)
        if bounds.is_placeholder(value):
            # A pipe of no bore acts as a closed one, which is what such a placeholder is for.
            is_blocked = isinstance(owner.component, Pipe) and name == "diameter" and value < 1
            return placeholder(owner, name, value, withholds=withholds and not is_blocked)
        return Suspect(owner, name, value, withholds)

    def _suspect(
        self, owner: ValueOwner, name: str, value: float, bounds: Plausible
    ) -> Suspect | None:
        if bounds in (ranges.FLOW, ranges.PUMP_CURVE):
            return self._flow_suspect(owner, name, value)
        if bounds is ranges.POWER and isinstance(owner.component, Pump):
            return self._power_suspect(owner, name, value)
        if bounds.doubts(value):
            return self._out_of_range(owner, name, value, bounds)
        if name in _PRESSURE_LIMITS and 0 < _FAR_BELOW * value < self._greatest(
            self._pressures, owner
        ):
            return Suspect(owner, name, value, bounds.withholds, "is far below the steady pressure")
        return None

    def _needs_a_look(self, parameter: _Parameter) -> set[Any]:
        """Those of a parameter's values that could be doubted anywhere, which are seldom any."""
        _, name, bounds, values, out_of_range = parameter
        if bounds in (ranges.PUMP_CURVE, ranges.POWER):
            return values
        if bounds is ranges.FLOW:
            most = min(bounds.usual[1], _TOO_FAST * bore_area(self._bores.min(initial=np.inf)))
            return {value for value in values if abs(value) > most}
        if name not in _PRESSURE_LIMITS:
            return out_of_range
        least = self._pressures.max(initial=0.0) / _FAR_BELOW
        return out_of_range | {value for value in values if 0 < value < least}

    def suspects(self, part: str, parameters: Iterable[_Parameter]) -> Iterator[Suspect]:
        """Those among the values of these parameters."""
        for parameter in parameters:
            name, judged, unsure = parameter.name, parameter.judged, self._needs_a_look(parameter)
            for pair in parameter.owners if unsure else ():
                given = pair[1].__dict__[name]
                if isinstance(given, judged) and given in unsure and (value := _number(given)):
                    suspect = self._suspect(ValueOwner(part, *pair), name, value, parameter.bounds)
                    yield from [suspect] if suspect else []


@once_a_layout
def _walls(layout: Layout) -> list[Suspect]:
    """Those whose numbers are each in range, but do not suit their pipes."""
    if layout.conditions.is_gas:
        return []
    found, is_slow = [], layout.own_wave_speed < _SLOWEST_WAVE
    for link, slow in zip(layout.pipes.tolist(), is_slow.tolist(), strict=True):
        pipe = layout.links[link]
        if not pipe.wall_thickness or pipe.wave_speed or pipe.closed:
            continue
        wall, modulus = _number(pipe.wall_thickness), _number(pipe.youngs_modulus)
        owner = ValueOwner("link", layout.link_names[link], pipe)
        if wall > max(pipe.diameter, _THICK_WALL) and not ranges.WALL.doubts(wall):
            found.append(Suspect(owner, "wall_thickness", wall, True, "is more than the bore"))
        is_main = _RIG_BORE < pipe.diameter <= ranges.WIDEST_USUAL_BORE
        if slow and is_main and modulus and not ranges.MODULUS.doubts(modulus):
            fault = f"gives a wave speed below {_SLOWEST_WAVE:g} m/s"
            found.append(Suspect(owner, "youngs_modulus", modulus, True, fault))
    return found


def _schedules(events: Iterable[Event]) -> Iterator[tuple[Any, Component]]:
    """Each event, with the greatest setting of any schedule as its target."""
    for event in events:
        name = event.setting or next(iter(event.settings), None)
        if event.schedule and name and type(event.schedule) not in MEANT:
            greatest = max((value for _, value in event.schedule), key=abs)
            yield event.element, event.model_copy(update={name: greatest})
        else:
            yield event.element, event


def value_doubts(
    layout: Layout, potential: Floats | None, flow: Floats | None, events: Iterable[Event]
) -> list[InputDoubt]:
    """Those of a network and its events, given its steady state if that is known."""
    judge, elements, options = (
        _ValueJudge(layout, potential, flow),
        layout.elements,
        layout.conditions,
    )
    devices = ((k, d) for k, node in elements.nodes.items() for d in vars(node).get("devices", ()))
    settings = (options, options.fluid, options.demand_model)
    return gathered(
        [
            *judge.suspects("link", _of_links(layout)),
            *_walls(layout),
            *judge.suspects("node", _of_nodes(layout)),
            *judge.suspects("node", _parameters(devices)),
            *judge.suspects("network", _parameters((None, each) for each in settings if each)),
            *judge.suspects("event", _parameters(_schedules(events))),
        ]
    )

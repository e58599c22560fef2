"""The kinds of node and edge, and the options of a network."""

import math
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, InstanceOf, model_validator

from netsurge.component import Component, Pairs, Phase, parameter
from netsurge.devices.base import Link, NodeDevice
from netsurge.devices.flap import Flap
from netsurge.devices.pressure_driven import PressureDriven
from netsurge.devices.pump import Pump
from netsurge.devices.valve import Valve
from netsurge.errors import Problem, listing, suggest
from netsurge.model.perforation import Perforation
from netsurge.physics.conditions import Conditions, bore_area
from netsurge.physics.tables import rises
from netsurge.physics.wave_speed import (
    MATERIALS,
    Anchoring,
    Material,
    elastic_wave_speed,
    slenderness,
)
from netsurge.schemes.friction_models import STEADY_FRICTIONS, Friction
from netsurge.schemes.models import Compressible, Euler, FreeGas, PipeModel, Quasi2D


class Limits(Component):
    """The pressures that an element may see. Those of the network serve where it gives none."""

    pressure_rating: float | None = parameter(None, unit="Pa", doc="The most pressure allowed.")
    least_pressure: float | None = parameter(None, unit="Pa", doc="The least pressure allowed.")

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        least, most = self.least_pressure, self.pressure_rating
        if least is not None and most is not None and least >= most:
            raise ValueError("least_pressure must be less than pressure_rating.")
        return self


def _for_plumes(doc: str, unit: str = "", **bounds: float) -> Any:
    return parameter(None, unit=unit, doc=doc, only_for="gas", **bounds)


class Piling(Component):
    """What a curtain's plumes are judged by."""

    current_x: float | None = _for_plumes("The sea's current, along x.", "m/s", ge=-5, le=5)
    current_y: float | None = _for_plumes("And along y.", "m/s", ge=-5, le=5)
    pile_x: float | None = _for_plumes("Of the pile; the hoses' middle unless given.", "m")
    pile_y: float | None = _for_plumes("Likewise.", "m")
    pile_diameter: float | None = _for_plumes("Of the pile; 0 unless given.", "m", ge=0)
    least_void_fraction: float | None = _for_plumes(
        "The least that counts as a curtain; 1e-4 unless given.", gt=0, lt=0.5
    )

    @model_validator(mode="after")
    def _check_pile(self) -> Self:
        if (self.pile_x is None) != (self.pile_y is None):
            raise ValueError("pile_x and pile_y go together: give both.")
        return self


class Options(Piling, Limits, Conditions):
    """The options of a `Network`."""

    called = "Network"

    demand_model: PressureDriven | None = parameter(
        None, only_for="liquid", doc="`PressureDriven(...)` if steady demands fall with pressure."
    )
    name: str = parameter("", doc="A title.")


class Node(Component):
    """The parameters that every node has."""

    x: float | None = parameter(None, doc="Map coordinate.")
    y: float | None = parameter(None, doc="Map coordinate.")
    tag: str | None = parameter(None, doc="A label of your own.")
    supply_temperature: float | None = parameter(
        None,
        unit="K",
        ge=100,
        doc="Of what enters the network here, for `Euler` pipes; the fluid's unless given.",
    )


class GasFlow(Component):
    """The three ways to give a flow of gas."""

    mass_flow: float | None = parameter(
        None, unit="kg/s", only_for="gas", doc="Its outflow of gas; negative for an inflow."
    )
    free_air_flow: float | None = parameter(
        None, unit="m³/s", only_for="gas", doc="Or that as free air."
    )
    normal_flow: float | None = parameter(
        None, unit="m³/s", only_for="gas", doc="Or as a normal volume."
    )


GAS_FLOWS = tuple(GasFlow.model_fields)
GAS_FLOW_CURE = "Give mass_flow, free_air_flow or normal_flow."


class Junction(GasFlow, Limits, Node):
    """A node whose head, or pressure, is solved for."""

    instead: ClassVar = {"demand": GAS_FLOW_CURE} | dict.fromkeys(GAS_FLOWS, "Give demand.")

    elevation: float = parameter(0.0, unit="m", doc="Height of the pipes that meet here.")
    demand: float = parameter(
        0.0, unit="m³/s", only_for="liquid", doc="Steady outflow; negative for an inflow."
    )
    devices: tuple[InstanceOf[NodeDevice], ...] = parameter((), doc="What `attach` has added.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of(*GAS_FLOWS, required=False)
        return self

    def misfits(self, phase: Phase) -> list[Problem]:
        return [*super().misfits(phase), *(p for d in self.devices for p in d.misfits(phase))]

    def draws(self, conditions: Conditions) -> float:
        """Its demand as mass flow."""
        if conditions.is_gas:
            return conditions.as_mass_flow(self) or 0.0
        return conditions.density * self.demand


class Reservoir(Node):
    """A source whose head, or pressure, is given."""

    instead: ClassVar = {"head": "Give pressure or absolute_pressure."}

    head: float | None = parameter(
        None, unit="m", only_for="liquid", doc="Its level, above the common datum."
    )
    pressure: float | None = parameter(None, unit="Pa", doc="Gauge pressure at its elevation.")
    absolute_pressure: float | None = parameter(None, unit="Pa", gt=0, doc="Or the absolute one.")
    elevation: float | None = parameter(
        None,
        unit="m",
        doc="Height of its pipes' ends. With a head and no elevation, each pipe ends at the lower "
        "of that head and its other end.",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("head", "pressure", "absolute_pressure")
        return self

    def surface(self, conditions: Conditions) -> float:
        """Its head."""
        if self.head is not None:
            return self.head
        gauge = self.pressure or 0.0
        if self.absolute_pressure is not None:
            gauge = self.absolute_pressure - conditions.atmospheric_pressure
        return (self.elevation or 0.0) + gauge / conditions.weight

    def gas_pressure(self, conditions: Conditions) -> float:
        """Its absolute pressure."""
        return self.absolute_pressure or conditions.atmospheric_pressure + (self.pressure or 0.0)


class Tank(Node):
    """A storage tank. It holds its level, but gives nothing when empty and takes nothing when
    full."""

    only_for = "liquid"
    instead: ClassVar = {"": "Use a reservoir, or attach a Receiver to a junction."}

    elevation: float = parameter(0.0, unit="m", doc="Height of its floor.")
    level: float = parameter(unit="m", doc="Depth of liquid above the floor.")
    diameter: float | None = parameter(None, unit="m", gt=0, doc="Of a round tank.")
    volume_curve: Pairs | None = parameter(
        None, unit="m, m³", doc="A table of (level, volume), which overrides the diameter."
    )
    minimum_level: float = parameter(0.0, unit="m", doc="At this level it is empty.")
    maximum_level: float | None = parameter(None, unit="m", doc="At this level it is full.")
    overflow: bool = parameter(False, doc="Whether it spills when full, and so still takes flow.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.diameter is None and self.volume_curve is None:
            raise ValueError("Tank needs diameter or volume_curve.")
        curve = self.volume_curve
        if curve is not None and not (len(curve) > 1 and rises([level for level, _ in curve])):
            raise ValueError(
                "volume_curve needs two or more (level, volume) points, by rising level."
            )
        top = math.inf if self.maximum_level is None else self.maximum_level
        if not self.minimum_level <= self.level <= top:
            raise ValueError(
                f"level is {self.level:g} m, and must lie between the minimum level of "
                f"{self.minimum_level:g} m and the maximum of {top:g} m."
            )
        return self

    def surface(self, conditions: Conditions) -> float:
        """Its head."""
        return self.elevation + self.level

    @property
    def empty(self) -> bool:
        """Whether it can give nothing."""
        return self.level == self.minimum_level

    @property
    def full(self) -> bool:
        """Whether it can take nothing."""
        return self.level == self.maximum_level and not self.overflow

    @property
    def area(self) -> float:
        """The area of its surface."""
        if self.volume_curve is None:
            return bore_area(self.diameter or 0.0)
        curve = self.volume_curve
        row = sum(level < self.level for level, _ in curve[1:-1])
        return (curve[row + 1][1] - curve[row][1]) / (curve[row + 1][0] - curve[row][0])


def _known_material(name: Any) -> Any:
    if not isinstance(name, str):
        return name
    spelt = name.casefold().replace("_", " ").replace("-", " ")
    if spelt not in MATERIALS:
        cure = suggest(name, MATERIALS) or f" Choose from {listing(MATERIALS, most=20)}."
        raise ValueError(f"material {name!r} is not known.{cure}")
    return spelt


def _known_model(model: Any) -> Any:
    if model is not None and not isinstance(model, PipeModel):
        raise ValueError(
            f"model is {model!r:.60}, and must be Compressible(), FreeGas(...), Quasi2D() or "
            "Euler(). A model of friction goes in friction_model."
        )
    return model


class Pipe(Limits, Flap, Link):
    """An elastic pipe. Its friction is given by exactly one of four parameters."""

    instead: ClassVar = {
        **dict.fromkeys(("hazen_williams", "manning"), "Give roughness or friction_factor."),
        **dict.fromkeys(("leak_area", "leak_expansion"), "Attach a Nozzle to a junction."),
        "wave_speed": "Leave it out: a gas has its own.",
    }

    length: float = parameter(unit="m", gt=0, doc="Along its axis.")
    diameter: float = parameter(unit="m", gt=0, doc="Its bore.")
    roughness: float | None = parameter(None, unit="m", ge=0, doc="For Darcy-Weisbach friction.")
    friction_factor: float | None = parameter(None, ge=0, doc="A fixed Darcy factor.")
    hazen_williams: float | None = parameter(
        None, gt=0, only_for="liquid", doc="The coefficient C."
    )
    manning: float | None = parameter(
        None, unit="s/m^(1/3)", ge=0, only_for="liquid", doc="The coefficient n."
    )
    minor_loss: float = parameter(0.0, ge=0, doc="Of its fittings, in velocity heads.")
    check_valve: bool = parameter(False, doc="Whether one at its start stops reverse flow.")
    wave_speed: float | None = parameter(
        None, unit="m/s", gt=0, only_for="liquid", doc="Or describe the wall."
    )
    wall_thickness: float | None = parameter(None, unit="m", gt=0, doc="For the wave speed.")
    material: Annotated[str | None, BeforeValidator(_known_material)] = parameter(
        None, doc=f"Of the wall: {', '.join(f'`{name}`' for name in MATERIALS)}."
    )
    youngs_modulus: float | None = parameter(None, unit="Pa", gt=0, doc="Overrides the material's.")
    poisson_ratio: float | None = parameter(
        None,
        ge=0,
        le=0.5,
        doc="Overrides the material's; if there is none, 0.3, or 0.45 with creep.",
    )
    anchoring: Anchoring = parameter(
        "throughout", doc="`throughout`, only `upstream`, or with expansion `joints`."
    )
    creep: Pairs | None = parameter(
        None,
        unit="s, 1/Pa",
        only_for="liquid",
        doc="A plastic wall's Kelvin-Voigt elements, as (retardation time, compliance). The wave "
        "speed is then the instantaneous one.",
    )
    elevation_profile: Pairs | None = parameter(
        None, unit="m, m", doc="(distance from its start, elevation) where it is not straight."
    )
    leak_area: float = parameter(
        0.0, unit="m²", ge=0, only_for="liquid", doc="Of all its leaks, with Cd = 0.6."
    )
    leak_expansion: float = parameter(
        0.0,
        unit="m²/m",
        ge=0,
        only_for="liquid",
        doc="Area that its leaks gain per metre of pressure head.",
    )
    model: Annotated[
        Compressible | FreeGas | Quasi2D | Euler | None, BeforeValidator(_known_model)
    ] = parameter(None, doc="`Compressible`, `FreeGas`, `Quasi2D` or `Euler`; or else classical.")
    friction_model: Friction | None = parameter(
        None, only_for="liquid", doc="Any `friction` of a run, for this pipe alone."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("roughness", "friction_factor", "hazen_williams", "manning")
        stiff = self.material is not None or self.youngs_modulus is not None
        self.check_flap(self.check_valve)
        if self.creep is not None or self.elevation_profile is not None:
            self._check_tables()
        if self.model is not None:
            self._check_model(self.model)
        if self.wave_speed is None and stiff != (self.wall_thickness is not None):
            raise ValueError(
                "to find the wave speed, give wall_thickness with material or youngs_modulus."
            )
        return self

    def _check_model(self, model: PipeModel) -> None:
        name = type(model).__name__
        if self.creep and not (isinstance(model, Quasi2D) and model.gas is None):
            raise ValueError(f"creep is not supported with {model}. Leave one of them out.")
        allowed = (None, *STEADY_FRICTIONS * isinstance(model, Euler))
        if model.has_own_friction and self.friction_model not in allowed:
            raise ValueError(
                f"friction_model {self.friction_model!r} is not supported with {name}, which has "
                "its own friction. Leave one of them out."
            )

    def misfits(self, phase: Phase) -> list[Problem]:
        return super().misfits(phase) + (self.model.misfits(phase) if self.model else [])

    def _check_tables(self) -> None:
        if self.creep and self.wall_thickness is None:
            raise ValueError("creep needs wall_thickness.")
        if not all(time > 0 and 0 <= compliance < 1e-6 for time, compliance in self.creep or ()):
            raise ValueError(
                "creep must hold (retardation time, compliance) pairs, with times above 0 s and "
                "compliances from 0 to 1e-6 per Pa."
            )
        distances = [distance for distance, _ in self.elevation_profile or ()]
        if not (rises(distances) and all(0 <= d <= self.length * (1 + 1e-9) for d in distances)):
            raise ValueError(
                f"elevation_profile's distances must rise, within the length of {self.length:g} m."
                " A riser has one, and must be at least as long as its water is deep."
            )

    @property
    def wall(self) -> Material:
        """The constants of its wall, which count only if it has a `wall_thickness`."""
        typical = MATERIALS[self.material or ("hdpe" if self.creep else "steel")]
        poisson_ratio = typical.poisson_ratio if self.poisson_ratio is None else self.poisson_ratio
        return Material(self.youngs_modulus or typical.youngs_modulus, poisson_ratio)

    def celerity(self, conditions: Conditions) -> float | None:
        """Its wave speed: as given, or else from its wall. None if neither is given."""
        if isinstance(self.model, Euler):
            liquid = conditions.liquid
            return math.sqrt(liquid.bulk_modulus / liquid.density)
        if self.wave_speed is not None or self.wall_thickness is None:
            return self.wave_speed
        return elastic_wave_speed(conditions.liquid, self.slenderness, self.wall.youngs_modulus)

    @property
    def slenderness(self) -> float:
        """c D / e: the strain of its bore's area per pressure and compliance."""
        return slenderness(
            self.diameter, self.wall_thickness or 0.0, self.wall.poisson_ratio, self.anchoring
        )


class Hose(Perforation, Pipe):
    """A pipe with holes, from which gas leaves into the water or air outside.

    It also takes a pipe's parameters.
    """

    only_for = "gas"
    instead: ClassVar = Pipe.instead | {"": "Make it with Network(fluid=air())."}

    required_free_air_per_metre: float | None = parameter(
        None, unit="m³/s/m", gt=0, doc="The least that it should give."
    )
    ring: str | None = parameter(None, doc="The ring of a curtain that it is part of.")
    ring_distance: float = parameter(0.0, unit="m", ge=0, doc="Of its start, along that ring.")

    @model_validator(mode="after")
    def _check_hose(self) -> Self:
        self.check_holes(self.length, self.diameter)
        return self


NODE_KINDS: dict[str, type[Node]] = {"junction": Junction, "reservoir": Reservoir, "tank": Tank}
LINK_KINDS: dict[str, type[Link]] = {"pipe": Pipe, "hose": Hose, "valve": Valve, "pump": Pump}


def attributes_of(kind: str, element: Component) -> dict[str, Any]:
    """An element as the plain attributes of a node or an edge."""
    return {"kind": kind} | {k: v for k, v in element.__dict__.items() if v is not None}

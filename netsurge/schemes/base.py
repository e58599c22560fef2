"""What a pipe scheme must provide.

Every scheme meets the junctions in the same way. Before they are solved, it gives each pipe end
the characteristic equation that arrives there, written as a straight line:

    potential = C + B × inflow

The inflow is the mass flow into the pipe, so the one form is C⁻ at a pipe's start and C⁺ at its
end. `Ends` holds C as `characteristic` and 1 / B as `admittance`. Once the junctions are solved,
the scheme takes back the potentials at its ends. So the junctions need to know no scheme.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from netsurge.compiled import Floats, Ints, Kernel, Rows, Struct, addresses
from netsurge.devices.base import Clock as Clock
from netsurge.physics.conditions import Conditions
from netsurge.schemes.friction.steady_loss import Loss
from netsurge.schemes.friction.unsteady_models import Unsteadiness


class Hook(NamedTuple):
    """A kernel that the scheduler calls at every step, as ``kernel(state, clock)``."""

    kernel: Kernel
    state: Struct


class Ends(Struct):
    """The ends of a group of pipes: all the starts, then all the ends."""

    node: Ints
    characteristic: Floats
    """C: the potential that the end would have if nothing flowed."""
    admittance: Floats
    """1 / B."""
    inflow: Floats
    potential: Floats
    """Of every node in the network."""

    def inner(self) -> "Ends":
        """Ends for a scheme's waves alone, which a pass turns into these for the junctions."""
        own = ("inflow", "characteristic", "admittance")
        copies = {name: getattr(self, name).copy() for name in own}
        return Ends(node=self.node, potential=self.potential, **copies)


class FrictionPlace(Struct):
    """Where a scheme keeps a pipe's polynomial loss: the addresses of `count` consecutive copies of
    each term, and what the whole pipe's term is multiplied by there."""

    pipe: int
    linear: int
    quadratic: int
    count: int
    linear_scale: float
    quadratic_scale: float


def places_in(losses: Rows[Any], scale: Floats | float) -> Rows[FrictionPlace]:
    """Those of `losses` that have a row a pipe."""
    terms = {name: addresses(losses.table[name]) for name in ("linear", "quadratic")}
    scales = {"linear_scale": scale, "quadratic_scale": scale}
    return Rows(FrictionPlace, len(losses), pipe=np.arange(len(losses)), count=1, **terms | scales)


@dataclass(frozen=True)
class Points:
    """Evenly spaced points along pipes, ends included, pipe after pipe in one flat array."""

    reaches: Ints

    @cached_property
    def first(self) -> Ints:
        """Where each pipe's start lies."""
        return self.last - self.reaches

    @cached_property
    def last(self) -> Ints:
        """Where each pipe's end lies."""
        return np.cumsum(self.reaches + 1) - 1

    @property
    def ends(self) -> Ints:
        """All the starts, then all the ends."""
        return np.concatenate([self.first, self.last])

    @cached_property
    def count(self) -> int:
        """How many points there are."""
        return int((self.reaches + 1).sum())

    def spread(self, values: np.ndarray) -> np.ndarray:
        """Each pipe's value, at each of its points."""
        return np.repeat(values, self.reaches + 1)

    def index(self) -> Ints:
        """Each point's number within its pipe."""
        return np.arange(self.count) - self.spread(self.first)

    def between(self, start: Floats, end: Floats) -> Floats:
        """The straight line along each pipe from its `start` value to its `end` value."""
        return self.spread(start) + self.spread((end - start) / self.reaches) * self.index()

    def of(self, pipes: Ints) -> Ints:
        """Where the points of these pipes lie."""
        part = Points(self.reaches[pipes])
        return part.spread(self.first[pipes]) + part.index()


@dataclass(frozen=True)
class PipeField:
    """The state along a set of pipes at one instant."""

    points: Points
    values: dict[str, Floats]
    """``potential`` and ``flow`` at every point."""

    def take(self, pipes: Ints) -> "PipeField":
        """The field in some of the pipes."""
        rows = self.points.of(pipes)
        return PipeField(
            Points(self.points.reaches[pipes]), {k: v[rows] for k, v in self.values.items()}
        )

    def resampled(self, points: Points) -> "PipeField":
        """The values at other points, by linear interpolation."""
        if np.array_equal(points.reaches, self.points.reaches):
            return self
        where = points.between(self.points.first.astype(float), self.points.last.astype(float))
        where[points.last] = self.points.last
        known = np.arange(self.points.count)
        return PipeField(points, {k: np.interp(where, known, v) for k, v in self.values.items()})


class CavityInputs(NamedTuple):
    """What the cavities in some pipes depend on."""

    vapour: Floats
    """By point: the potential at which it boils, or −∞ if it is left out."""
    gas: Floats
    """By pipe: volume × pressure of the gas in one reach."""
    room: Floats
    """By pipe: the volume that one pascal more at a point opens in a step."""
    fineness: Floats
    """By pipe: how many of its reaches make up the shortest length that cavities are resolved to;
    at least 1."""
    gas_range: float
    """Pa: how far above vapour pressure the gas counts."""
    weighting: float
    """ψ: how much a step's end counts in a cavity's growth."""


class Wall(NamedTuple):
    """Kelvin-Voigt elements, by element × pipe."""

    strength: Floats
    """The mass that the whole pipe takes up per pascal, over the time step."""
    pace: Floats
    """The time step over the retardation time."""


@dataclass(frozen=True)
class PipeGroup:
    """The pipes that one scheme advances."""

    impedance: Floats
    """B = a / A."""
    delay: Floats
    """The fraction of a step that a wave needs beyond the whole reaches."""
    loss: Rows[Loss]
    field: PipeField
    ends: Ends
    unsteadiness: Unsteadiness | None
    wall: Wall | None
    cavity_inputs: CavityInputs | None


class CellHoles(NamedTuple):
    """By point, for the cell that starts there: Cd A of its holes, and the pressure outside."""

    area: Floats
    outside: Floats


class PipeProperties(NamedTuple):
    """What a pipe model needs to know of its pipes, besides their `PipeGroup`."""

    conditions: Conditions
    time_step: float
    places: list[str]
    """How a message names each pipe."""
    length: Floats
    diameter: Floats
    wave_speed: Floats
    compliance: Floats
    """The strain of the bore's area per pascal; NaN where the wave speed is given."""
    minor: Floats
    """The loss in its fittings, per mass flow squared."""
    elevation: Floats
    """By point."""
    rest: PipeField
    is_steady: bool
    """Whether `rest` is a steady state, and not states that were given."""
    holes: CellHoles | None = None
    """In a gas."""

    @property
    def vacuum(self) -> Floats:
        """By point: the potential at which the absolute pressure is zero."""
        return self.conditions.datum(self.elevation) - self.conditions.atmospheric_pressure


class Scheme:
    """Advances a group of pipes."""

    def __init__(self, group: PipeGroup) -> None:
        self.group = group
        self.before: list[Hook] = []
        """Called before the junctions are solved, to fill in the ends' lines."""
        self.after: list[Hook] = []
        """Called once the junctions are solved, to fill in the ends' inflows."""
        self.mixed: list[Hook] = []
        """Called last, once the junctions have mixed what flows into them."""
        self.opening: list[Hook] = []
        """Called once, before the first step, when any earlier memory has been put back."""
        self.enthalpies: tuple[Ints, Ints] | None = None
        """By end: where the total enthalpy that it delivers lies, and where its junction's goes."""
        self.links: tuple[Kernel, Rows, Floats] | None = None
        """A link law with a state and a first flow for each pipe, if its ends are coupled."""
        self.memory: dict[str, np.ndarray] = {}
        """The arrays whose contents would let a scheme of the same settings go on exactly."""
        self.tallies: dict[str, np.ndarray] = {}
        """The arrays that hold its extremes so far."""
        self.sums: dict[str, Ints] = {}
        """By pipe: where totals over it lie, which are recorded under these names."""
        self.snapshot_sources: dict[str, Ints] = {}
        """By point: where the quantities lie that are recorded all along it."""
        self.profiles: dict[int, tuple[Floats, Ints]] = {}
        """By pipe: the radii of its rings, and where their velocities lie, ring × point."""
        self.faults: list[Callable[[], tuple[int, str] | None]] = []
        """Each gives a pipe and what has gone wrong in it, if that is why the clock halted."""
        self.doubts: list[Callable[[], list[str]]] = []
        """Each gives any warnings on the run so far."""

    def begin(self) -> None:
        """Make ready for the first step, and let go of what served only to set it up."""
        self.group = replace(
            self.group, field=PipeField(self.group.field.points, {}), cavity_inputs=None
        )
        for hook in self.opening:
            hook.kernel(hook.state, Clock())

    def cells(self) -> dict[str, Floats]:
        """By point: the state of the cell that starts there, if it has cells."""
        return {}

    def interior(self) -> dict[str, Floats]:
        """``potential`` and ``flow`` by point. Those at the pipes' ends are the caller's to
        fill."""
        return {}

    def extremes(self) -> dict[str, Floats]:
        """The ``lowest`` and ``highest`` potential so far, by point. With cavities, also the
        ``largest`` of them, and the time at which the column first parted, ``parted_at``."""
        return {}

    def tap(self, pipe: int, point: int) -> tuple[int, int]:
        """Addresses that will hold the potential and the mass flow at an interior point."""
        raise NotImplementedError

    def samples(self, pipes: Ints, points: Ints) -> tuple[Ints, list[Hook]] | None:
        """Where the potentials at interior points will lie, each time that the hooks are called."""
        return None

    def cavity_volumes(self) -> Floats | None:
        """The array that holds the volume of the cavities in each pipe, if it can have any."""
        return None

    def friction_places(self) -> list[Rows[FrictionPlace]]:
        """Where its pipes' steady friction lies, so that it can be refitted."""
        return []

    def unstable(self) -> Ints:
        """The pipes in which the step has become too long, or a gas has choked."""
        return np.zeros(0, np.int64)

"""What a pipe scheme must provide.

Before the junctions are solved, a scheme gives each pipe end a line, ``potential = C + B × inflow``
with the mass flow counted into the pipe. Afterwards it takes back the potentials at its ends.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from netsurge.compiled import Floats, Ints, Kernel, Rows, Struct
from netsurge.schemes.loss import Loss


class Clock(Struct):
    step: int
    time_step: float
    time: float
    halted: bool
    """Set by a kernel that cannot go on."""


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


@dataclass(frozen=True)
class Points:
    """Evenly spaced points along pipes, ends included, pipe after pipe in one flat array."""

    reaches: Ints

    @property
    def first(self) -> Ints:
        """Where each pipe's start lies."""
        return self.last - self.reaches

    @property
    def last(self) -> Ints:
        """Where each pipe's end lies."""
        return np.cumsum(self.reaches + 1) - 1

    @property
    def ends(self) -> Ints:
        """All the starts, then all the ends."""
        return np.concatenate([self.first, self.last])

    @property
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
class Field:
    """The state along a set of pipes at one instant."""

    points: Points
    values: dict[str, Floats]
    """``potential`` and ``flow`` at every point."""
    memory: dict[str, Floats] = field(default_factory=dict)
    """What a scheme remembers besides, by point. It holds only for the same time step."""

    def take(self, pipes: Ints) -> "Field":
        """The field in some of the pipes."""
        rows = self.points.of(pipes)
        values, memory = (
            {k: v[..., rows] for k, v in d.items()} for d in (self.values, self.memory)
        )
        return Field(Points(self.points.reaches[pipes]), values, memory)

    def resampled(self, points: Points) -> "Field":
        """The values at other points, by linear interpolation."""
        where = points.between(self.points.first.astype(float), self.points.last.astype(float))
        where[points.last] = self.points.last
        known = np.arange(self.points.count)
        if not len(known):
            return self
        return Field(points, {k: np.interp(where, known, v) for k, v in self.values.items()})


@dataclass(frozen=True)
class Group:
    """The pipes that one scheme advances."""

    impedance: Floats
    """B = a / A."""
    delay: Floats
    """The fraction of a step that a wave needs beyond the whole reaches."""
    loss: Rows[Loss]
    field: Field
    ends: Ends


class Scheme:
    """Advances a group of pipes."""

    def __init__(self, group: Group) -> None:
        self.group = group
        self.before: list[Hook] = []
        """Called before the junctions are solved, to fill in the ends' lines."""
        self.after: list[Hook] = []
        """Called once the junctions are solved, to fill in the ends' inflows."""
        self.links: tuple[Kernel, Rows, Floats] | None = None
        """A link law with a state and a first flow for each pipe, if its ends are coupled."""

    def interior(self) -> Field:
        """The present field. Its values at the pipes' ends are filled in by the caller."""
        raise NotImplementedError

    def extremes(self) -> tuple[Floats, Floats]:
        """The lowest and highest potential so far at each point; likewise."""
        raise NotImplementedError

    def tap(self, pipe: int, point: int) -> tuple[int, int]:
        """Addresses that will hold the potential and the mass flow at an interior point."""
        raise NotImplementedError

    def unstable(self) -> Ints:
        """The pipes in which the step has become too long."""
        return np.zeros(0, np.int64)

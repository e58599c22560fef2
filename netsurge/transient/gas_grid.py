"""The grid of a gas network, and where its holes and wounds fall on it."""

import numpy as np

from netsurge.compiled import Floats, Ints
from netsurge.errors import InputError
from netsurge.hydraulics.balance import Balance
from netsurge.model.run import Method
from netsurge.schemes.base import Field, Group, Scheme
from netsurge.schemes.euler import FiniteVolumes, Vents
from netsurge.schemes.gas import Bore, Cut, GasLines
from netsurge.schemes.gas_short import GasShort
from netsurge.schemes.models import Euler
from netsurge.schemes.wounds import Wound
from netsurge.transient.grid import WHOLE, Grid, travel_times


class GasGrid(Grid):
    """A pipe too short for a reach at twice the wave speed runs without the convective term."""

    def __init__(self, balance: Balance, time_step: float, method: Method) -> None:
        super().__init__(balance, time_step, method)
        layout, holes, points = self.layout, self.layout.holes, self.points
        self.holes = np.flatnonzero(holes.is_open)
        self.hole_reach = self.reach_at(holes.link[self.holes], holes.distance[self.holes])
        area, outside = holes.area[self.holes], holes.outside[self.holes]
        self.hole_area = np.bincount(self.hole_reach, area, points.count).astype(float)
        """By point, for the reach that starts there; likewise the next two."""
        rise = np.diff(self.elevation, append=0.0)
        rise[points.last] = 0.0
        self.climb = 2 * np.tanh(layout.conditions.thinning(rise) / 2)
        self.outside = np.divide(
            np.bincount(self.hole_reach, area * outside, points.count),
            self.hole_area,
            out=layout.conditions.ambient(self.elevation + rise / 2),
            where=self.hole_area > 0,
        )
        for link in np.unique(holes.link[self.holes]).tolist():
            self.check_reaches(link)

    def _cut(self) -> tuple[Ints, Floats]:
        reaches, delay = super()._cut()
        steps = self.length / self.layout.conditions.gas.wave_speed / self.time_step
        is_thermal = self.layout.is_thermal[self.layout.open_pipes]
        self.convective = ((reaches > 0) & self.layout.conditions.convective) | is_thermal
        whole = np.floor(steps * (1 + WHOLE)).astype(np.int64)
        reaches = np.where(self.convective, reaches, whole)
        self.courant = reaches / steps
        return reaches, np.where(reaches > 0, delay, steps)

    def _fit_friction(self, balance: Balance) -> None:
        self.loss = self.layout.loss.take(self.layout.open_pipes)
        self.lumped = np.zeros(len(self.links))

    def _bend(self, link: int) -> None:
        self._along(link)

    @property
    def _variety(self) -> np.ndarray:
        return self.convective

    def check_reaches(self, link: int) -> None:
        """Gas can only leave a pipe that has a reach."""
        pipe = int(np.searchsorted(self.links, link))
        if not self.reaches[pipe]:
            raise InputError(
                f"{self.layout.link_place(link)}: a wave crosses it within the time step, so it "
                "has no reach for gas to leave from. Use a step of at most "
                f"{travel_times(self.layout)[pipe] * 0.95:.2g} s, or leave it automatic."
            )

    def reach_at(self, link: Ints, distance: Floats) -> Ints:
        """The first points of the reaches that hold these places."""
        pipe, points = np.searchsorted(self.links, link), self.points
        starts = points.spread(np.arange(len(self.links))) + 1j * self.distance
        found = np.searchsorted(starts, pipe + 1j * distance, side="right") - 1
        return np.minimum(found, points.last[pipe] - 1)

    def _extent(self, wound: Wound) -> tuple[int, Floats]:
        """The first reach of a wound, and its extent in that and the next ones."""
        if wound.area:
            reach = self.reach_at(np.array([wound.link]), np.array([wound.start]))
            return int(reach[0]), np.array([wound.area])
        holes = self.layout.holes
        hit = (holes.link[self.holes] == wound.link) & wound.covers(holes.distance[self.holes])
        reaches = self.hole_reach[hit]
        first = int(reaches.min(initial=self.points.last[np.searchsorted(self.links, wound.link)]))
        lost = np.bincount(reaches - first, holes.area[self.holes][hit])
        return first, lost / np.maximum(self.hole_area[first : first + len(lost)], 1e-300)

    def scheme(self, pipes: Ints, group: Group, rest: Field, wounds: list[Wound]) -> Scheme:
        rows, cuts = self.points.of(pipes), []
        if isinstance(model := self.treatments[self.treatment[pipes[0]]].model, Euler):
            vents = Vents(self.hole_area[rows], self.outside[rows])
            return FiniteVolumes(group, self._course(pipes, rest), model, vents)
        for wound in wounds:
            self.check_reaches(wound.link)
            if wound.link in self.links[pipes]:
                first, extent = self._extent(wound)
                cuts.append(Cut(wound, int(np.searchsorted(rows, first)), extent))
        bore = Bore(
            gas=self.layout.conditions.gas,
            convective=bool(self.convective[pipes[0]]),
            courant=self.courant[pipes],
            volume=(self.area * self.length)[pipes],
            rest=rest.take(pipes) if self.is_steady else None,
            climb=self.climb[rows],
            area=self.hole_area[rows],
            outside=self.outside[rows],
            may_choke=any(wound.area for wound in wounds),
            cuts=cuts,
        )
        return (GasLines if self.reaches[pipes[0]] else GasShort)(group, bore)


def grid_for(balance: Balance, time_step: float, method: Method) -> Grid:
    """The grid that suits the network's fluid."""
    return (GasGrid if balance.layout.conditions.is_gas else Grid)(balance, time_step, method)

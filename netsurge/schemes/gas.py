"""The scheme for gas: sets the pipes and hoses up for the step in `gas_waves`."""

from typing import NamedTuple

import numpy as np

from netsurge.compiled import Floats, Ints, Rows, addresses
from netsurge.physics.fluids import Gas
from netsurge.physics.friction import LAMINAR_LIMIT
from netsurge.physics.gas_orifice import CHORD, fit_jet
from netsurge.schemes import gas_friction, gas_waves, wounds
from netsurge.schemes.base import Field, Group, Hook, Scheme
from netsurge.schemes.loss import POLYNOMIAL

_TRICKLE = 1e-13
"""kg/s that is only rounding."""
_SCRATCH = ("drag", "coming", "ahead", "behind", "drift", "kept_ahead", "kept_behind")


class Cut(NamedTuple):
    """A wound, in the reaches from the point `first` on; `extent` is as in a `Harm`."""

    wound: wounds.Wound
    first: int
    extent: Floats


class Bore(NamedTuple):
    """What a group of gas pipes has besides. The arrays after `rest` are by point, and describe
    the reach that starts there."""

    gas: Gas
    convective: bool
    courant: Floats
    volume: Floats
    rest: Field | None
    """The steady state, unless the run starts from given ones."""
    climb: Floats
    area: Floats
    outside: Floats
    cuts: list[Cut]
    may_choke: bool
    """Whether the network has a rupture."""


class GasLines(Scheme):
    """Gas pipes and hoses of one or more reaches, all with the same friction law."""

    def __init__(self, group: Group, bore: Bore) -> None:
        super().__init__(group)
        self.points = points = group.field.points
        by_point = ("lowest", "highest", "trim", "per_flow", "discharge", "idle")
        self.state = state = gas_waves.Lines(
            ends=group.ends,
            pressure=(bore.rest or group.field).values["potential"].copy(),
            flow=(bore.rest or group.field).values["flow"].copy(),
            climb=bore.climb,
            may_choke=bore.may_choke,
            recovery=np.ones(points.count),
            area=bore.area.copy(),
            outside=bore.outside.copy(),
            jet=fit_jet(bore.gas.energy, bore.gas.heat_capacity_ratio),
            **{name: np.zeros(points.count) for name in by_point},
            **{name: np.zeros(points.reaches.max() + 2) for name in _SCRATCH},
        )
        self._describe(bore)
        if bore.rest:
            self._calibrate(bore)
        self._add_wounds(bore.cuts)
        self._fill(group.field, bore.convective)
        step = gas_waves.advance_convectively if bore.convective else gas_waves.advance
        self.before.append(Hook(step, state))
        self.after.append(Hook(gas_waves.accept, state))
        self.tallies = {n: getattr(state, n) for n in ("lowest", "highest", "idle")}
        self.tallies["fastest"] = state.lines.table["fastest"]
        self.sums = {n: addresses(state.lines.table[n]) for n in ("line_pack", "discharge")}
        self.filmed = {n: addresses(getattr(state, n)) for n in ("pressure", "discharge")}

    def _describe(self, bore: Bore) -> None:
        group, state, reaches = self.group, self.state, self.points.reaches
        law: dict[str, np.ndarray] = {}
        if group.loss.table["law"][0] != POLYNOMIAL:
            state.coefficients, law["table"] = gas_friction.tabulate(group.loss)
            law["scale"] = group.loss.table["scale"] / reaches
            law["argument"] = group.loss.table["reynolds"] / LAMINAR_LIMIT
        state.lines = Rows(
            gas_waves.Line,
            len(reaches),
            first=self.points.first,
            reaches=reaches,
            impedance=group.impedance,
            courant=bore.courant,
            linear=group.loss.table["linear"] / reaches,
            quadratic=group.loss.table["quadratic"] / reaches,
            perforated=np.add.reduceat(bore.area, self.points.first) > 0,
            capacity=bore.volume / (reaches * bore.gas.energy),
            **law,
        )

    def _calibrate(self, bore: Bore) -> None:
        """Make the steady state, which was solved hole by hole, a steady state of the grid.

        Each reach's area is scaled to pass what its holes do. Where the pressure is so near that
        outside that some holes give air and some do not, the pressure outside moves instead.
        """
        state, holed = self.state, bore.area > 0
        mean = np.convolve(state.pressure, [0.5, 0.5])[1:]
        wanted = np.where(holed, -np.diff(state.flow, append=0.0), 0.0)
        wanted[wanted < _TRICKLE] = 0.0
        state.per_flow[:] = 1 / np.maximum(np.convolve(np.abs(state.flow), [1, 1])[1:], 1e-9)
        gas_waves.weigh(state, bore.convective)
        near = (np.abs(state.discharge - wanted) > 0.1 * wanted) & (state.outside > 0.8 * mean)
        excess = (wanted[near] / bore.area[near]) ** 2 * bore.gas.energy / (2 * mean[near])
        state.outside[near] = mean[near] - np.maximum(excess, np.sqrt(excess * CHORD))
        gas_waves.weigh(state, bore.convective)
        fits = (wanted > 0.2 * state.discharge) & (wanted < 5 * state.discharge)
        state.area[fits] *= wanted[fits] / state.discharge[fits]
        gas_waves.weigh(state, bore.convective)

    def _add_wounds(self, cuts: list[Cut]) -> None:
        state, whole = self.state, self.state.area.copy()
        harms = [
            (
                cut.wound.area > 0,
                wounds.Harm(
                    wound=cut.wound.state,
                    extent=cut.extent,
                    area=state.area[rows],
                    whole=whole[rows],
                    discharge=state.discharge[rows],
                    pressure=state.pressure[cut.first :],
                    recovery=state.recovery[rows],
                ),
            )
            for cut in cuts
            for rows in [slice(cut.first, cut.first + len(cut.extent))]
        ]
        self.before += [Hook(wounds.heal, harm) for _, harm in harms]
        self.before += [Hook(wounds.block, harm) for torn, harm in harms if not torn]
        self.before += [Hook(wounds.tear, harm) for torn, harm in harms if torn]
        self.after += [Hook(wounds.bleed, harm) for torn, harm in harms if torn]
        pipes = np.searchsorted(self.points.last, [cut.first for cut in cuts])
        state.lines.table["perforated"][pipes] = True

    def _fill(self, field: Field, convective: bool) -> None:
        state, points, trim = self.state, self.points, self.state.trim.copy()
        state.pressure[:], state.flow[:] = field.values["potential"], field.values["flow"]
        state.lowest[:] = state.highest[:] = state.pressure
        speed = np.maximum.reduceat(np.abs(state.flow) / state.pressure, points.first)
        state.lines.table["fastest"] = np.minimum(
            self.group.impedance * speed, gas_waves.CHOKED if state.may_choke else np.inf
        )
        for hook in self.before:
            hook.kernel(hook.state, gas_waves.Clock())
        gas_waves.weigh(state, convective)
        state.trim[:], lines = trim, state.lines.table
        lines["discharge"] = np.add.reduceat(state.discharge, points.first)
        at_ends = (state.pressure[points.first] + state.pressure[points.last]) / 2
        lines["line_pack"] = np.add.reduceat(state.pressure, points.first) - at_ends
        lines["line_pack"] *= lines["capacity"]

    def interior(self) -> dict[str, Floats]:
        return {"potential": self.state.pressure, "flow": self.state.flow}

    def extremes(self) -> dict[str, Floats]:
        return {"lowest": self.state.lowest, "highest": self.state.highest}

    def tap(self, pipe: int, point: int) -> tuple[int, int]:
        row = self.points.first[pipe] + point
        return int(addresses(self.state.pressure)[row]), int(addresses(self.state.flow)[row])

    def unstable(self) -> Ints:
        return np.flatnonzero(self.tallies["fastest"] >= 1)

"""One plume, as its user sees it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from netsurge.compiled import Floats
from netsurge.core import capture, notebook
from netsurge.core.signatures import takes
from netsurge.curtain.plumes.bubbles import Bubbles, TrackingOptions, track
from netsurge.curtain.plumes.integral import Plumes, Rise
from netsurge.errors import InputError
from netsurge.results.frames import Guarded
from netsurge.results.text import bullets

_ROWS = 200
_SHARES = np.union1d(np.geomspace(1e-6, 1, 4 * _ROWS), np.arange(1, _ROWS + 1) / _ROWS)
_SHARES = _SHARES[np.append(np.diff(_SHARES) > 1e-12, True)]
_DENSE = 0.5
"""The void fraction above which the gas is not bubbles in water."""


@dataclass(frozen=True, eq=False, repr=False)
class Plume(Guarded):
    """What round and line plumes share. All is in SI."""

    _width: ClassVar[str]
    _deepest: ClassVar[float]
    """Of the measurements that it was checked against."""

    depth: float
    """The depth of the source below the surface, in m."""
    current: float
    """The speed of the current, in m/s."""
    _model: Plumes
    _notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} from a depth of {self.depth:g} m; see summary()>"

    def _repr_html_(self) -> str:
        return notebook.preformatted("Bubble plume", self.summary())

    @property
    def _mass_flow(self) -> float:
        return float(self._model.mass_flow[0])

    @cached_property
    def _rise(self) -> Rise:
        if not self._mass_flow:
            return Rise(*np.zeros((len(Rise._fields), len(_SHARES))))
        return Rise(*(field[0] for field in self._model.rise(_SHARES)))

    def _at(self, height: Floats) -> Rise:
        """Each quantity is nearly a power of height, so logarithms are interpolated."""
        if not self._mass_flow:
            return Rise(*np.zeros((len(Rise._fields), len(height))))
        where, known = np.log(np.maximum(height / self.depth, _SHARES[0])), np.log(_SHARES)
        logs = np.log(np.maximum(self._rise, 1e-300))
        return Rise(*(np.exp(np.interp(where, known, field)) for field in logs))

    @cached_property
    def profile(self) -> pd.DataFrame:
        """A row for each height above the source, with the speed, void_fraction and sound_speed on
        the axis. The radius, or half_width, is where the speed has fallen to 1/e of that. The gas
        has taken travel_time to get there, and the current has carried it by drift. Rows that are
        too near the source for the model are not `valid`."""
        height = self.depth * np.arange(1, _ROWS + 1) / _ROWS
        rise = self._at(height)
        void_fraction = np.minimum(rise.void_fraction, 1.0)
        columns = {
            "speed": rise.speed,
            self._width: rise.width,
            "void_fraction": void_fraction,
            "sound_speed": self._model.sea.mixture(void_fraction, self.depth - height)[
                "sound_speed"
            ],
            "travel_time": rise.travel_time,
            "drift": self.current * rise.travel_time,
            "valid": height > self.valid_above,
        }
        return pd.DataFrame(columns, pd.Index(height, name="height"))

    def at(self, height: Any, offset: Any = 0.0) -> pd.DataFrame:
        """The speed, void_fraction, density and sound_speed at each `height` and each `offset` from
        the axis. Either is a number or an array."""
        try:
            heights, offsets = (np.array(given, float).ravel() for given in (height, offset))
        except (TypeError, ValueError):
            heights = offsets = np.array([np.nan])
        if not (np.all((heights > 0) & (heights <= self.depth)) and np.isfinite(offsets).all()):
            raise InputError(
                f"height and offset are in metres, and a height lies above 0 and up to the depth "
                f"of {self.depth:g} m."
            )
        if heights.min(initial=math.inf) <= self.valid_above:
            capture.warn(self._too_dense)
        index = pd.MultiIndex.from_product([heights, offsets], names=["height", "offset"])
        heights, offsets = np.repeat(heights, len(offsets)), np.tile(offsets, len(heights))
        rise, sea = self._at(heights), self._model.sea
        out = (offsets / np.maximum(rise.width, 1e-100)) ** 2
        void_fraction = np.minimum(rise.void_fraction * np.exp(-out / sea.width_ratio**2), 1.0)
        columns = {"speed": rise.speed * np.exp(-out), "void_fraction": void_fraction}
        return pd.DataFrame(columns | sea.mixture(void_fraction, self.depth - heights), index)

    @property
    def valid_above(self) -> float:
        """The height up to which the void fraction exceeds 0.5, where the model does not hold."""
        dense = np.flatnonzero(self._rise.void_fraction > _DENSE)
        return float(self.depth * _SHARES[dense[-1]]) if len(dense) else 0.0

    @property
    def rise_time(self) -> float | None:
        """When the front of a starting plume reaches the surface. None if there is no flow."""
        return float(self._rise.front_time[-1]) if self._mass_flow else None

    @property
    def mean_fountain_height(self) -> float:
        """The mean rise of the surface on the axis, β γ v² / g, in m."""
        sea, speed = self._model.sea, float(self._rise.speed[-1])
        return sea.fountain_factor * sea.momentum_factor * speed**2 / sea.gravity

    @property
    def surface_current(self) -> float:
        """The speed at which the water runs off the fountain, in m/s."""
        return math.sqrt(2 * self._model.sea.gravity * self.mean_fountain_height)

    @takes(TrackingOptions)
    def bubbles(self, **parameters: Any) -> Bubbles:
        """Follow parcels of bubbles to the surface."""
        return track(self._model, self._at, self.current, parameters)

    @property
    def _too_dense(self) -> str:
        return (
            f"Up to {self.valid_above:.3g} m above the source the void fraction exceeds {_DENSE}, "
            "and the model does not hold."
        )

    def _doubts(self) -> list[str]:
        return []

    @property
    def warnings(self) -> tuple[str, ...]:
        """Where it goes beyond the model, or beyond the measurements that this was checked on."""
        if not self._mass_flow:
            return ()
        dense = [self._too_dense] * (self.valid_above > self.depth / 3)
        return (*dense, *beyond_validation(self._model, self._deepest), *self._doubts())

    def _facts(self) -> list[str]:
        raise NotImplementedError

    def summary(self) -> str:
        """Its figures at the surface, with any warnings."""
        if not self._mass_flow:
            return "No gas flows, so there is no plume."
        top, width = self.profile.iloc[-1], self._width.replace("_", "-")
        lines = [
            *self._facts(),
            f"Below the surface: {top['speed']:.2f} m/s, a {width} of {top[self._width]:.3g} m, "
            f"and {top['void_fraction']:.2%} of gas",
            f"The front of a new plume surfaces after {self.rise_time:.3g} s",
            *[f"It drifts by {top['drift']:.3g} m"] * bool(self.current),
        ]
        dense = [self._too_dense] * (0 < self.valid_above <= self.depth / 3)
        notes = bullets("Notes", [*self._notes, *dense])
        return "\n".join([*lines, *bullets("Warnings", self.warnings), *notes])


def beyond_validation(model: Plumes, deepest: float) -> list[str]:
    """The warnings for plumes that are deeper than those measured, or that lie in a current."""
    deep = (
        f"A depth of {model.depth.max():.3g} m is beyond the {deepest:g} m to which this kind of "
        "plume was validated. Gas does not dissolve in the model, and the sea has no layers."
    )
    moving = "A plume in a current is derived, and was not checked against measurements."
    return [deep] * bool(model.depth.max() > deepest) + [moving] * bool(model.current.any())


class RoundPlume(Plume):
    """The plume of a leak, a nozzle or a rupture."""

    _width, _deepest = "radius", 50.0
    _weakest, _strongest = 0.005, 0.75
    """Normal m³/s."""

    @property
    def mass_flow(self) -> float:
        """The flow of gas, in kg/s."""
        return self._mass_flow

    @property
    def mean_peak_fountain_height(self) -> float:
        """The mean height of the fountain's peaks, in m. It is twice the mean height, as in
        Friedl's measurements."""
        return 2.0 * self.mean_fountain_height

    @property
    def max_fountain_height(self) -> float:
        """The height of the fountain's highest peak, in m, which is 3.1 times the mean height.
        Engebretsen measured 1.4 to 1.9 times as much."""
        return 3.1 * self.mean_fountain_height

    def _doubts(self) -> list[str]:
        flow = self.mass_flow / self._model.sea.conditions.flow_units["normal_flow"]
        lead = f"A flow of {flow:.3g} normal m³/s is"
        strong = (
            f"{lead} beyond the {self._strongest} to which the plume was validated. The jet's own "
            "momentum is left out."
        )
        weak = f"{lead} that of a laboratory plume, whose speed the defaults put a third too high."
        return [strong] * (flow > 1.001 * self._strongest) + [weak] * (flow < 0.999 * self._weakest)

    def _facts(self) -> list[str]:
        return [
            f"{self.mass_flow:.4g} kg/s from a depth of {self.depth:.4g} m",
            f"Fountain: {self.mean_fountain_height:.3g} m on average, with peaks of "
            f"{self.mean_peak_fountain_height:.3g} m, and {self.max_fountain_height:.3g} m at most",
            "Measured fountains have been 1.4 to 1.9 times that highest peak",
        ]


class LinePlume(Plume):
    """The plume of a long, straight hose."""

    _width, _deepest = "half_width", 10.0

    @property
    def mass_flow_per_metre(self) -> float:
        """The flow of gas from each metre of hose, in kg/s/m."""
        return self._mass_flow

    def _facts(self) -> list[str]:
        return [
            f"{self.mass_flow_per_metre:.4g} kg/s a metre from a depth of {self.depth:.4g} m",
            f"Surface current: {self.surface_current:.2f} m/s to each side",
        ]

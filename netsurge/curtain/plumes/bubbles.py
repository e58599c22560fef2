"""Parcels of bubbles in a plume: what moves them, and where and when they surface."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
import shapely

from netsurge.compiled import Floats, Rows
from netsurge.core import capture, notebook, ranges
from netsurge.core.component import Component, parameter
from netsurge.curtain.plumes import drag
from netsurge.curtain.plumes.integral import Plumes, Rise
from netsurge.curtain.plumes.parcel_paths import LOWEST, Level, Parcel, ParcelPaths, follow_parcels
from netsurge.errors import InputError, SolverError
from netsurge.physics.fluids import air, water
from netsurge.results.frames import Guarded
from netsurge.results.text import bullets

_LEVELS = 1000
_INTENSITY = 0.07**0.5
"""The fluctuation ÷ the axial speed, as the default momentum factor of 1.07 implies."""
_NORMALS = 3 * 2**17
_SMALLEST = 1e-4


class TrackingOptions(Component):
    """The keywords of a plume's `bubbles`."""

    called = "bubbles"

    parcels: int = parameter(
        10_000,
        ge=1,
        le=10**8,
        doc="How many parcels of bubbles to follow. Each has an equal share of the gas.",
    )
    seed: int = parameter(
        0, ge=0, doc="The seed of the random numbers. The same seed gives the same parcels."
    )
    drag: Literal["morsi-alexander", "clift", "xia", "tomiyama"] = parameter(
        "tomiyama",
        doc="The law of a bubble's drag: `morsi-alexander`, `clift`, `xia` or `tomiyama`.",
    )
    diameter: float = parameter(
        0.005,
        unit="m",
        ge=_SMALLEST,
        le=0.2,
        usual=ranges.ORIFICE,
        doc="The diameter of the bubbles at the source.",
    )
    resizing: bool = parameter(
        True, doc="Whether bubbles break up and coalesce. They always expand as they rise."
    )
    random_walk: bool = parameter(True, doc="Whether eddies scatter the bubbles.")
    duration: float = parameter(
        3600.0, unit="s", gt=0, le=1e5, doc="The longest time for which each parcel is followed."
    )


@dataclass(frozen=True, eq=False, repr=False)
class Bubbles(Guarded):
    """Parcels that left the source of an established plume at time zero, in SI."""

    parcels: pd.DataFrame
    """A row for each parcel, as it surfaced or when time ran out: x, y, height, time, its bubbles'
    diameter and slip_speed, whether it `surfaced`, and the mass_flow that it stands for."""
    warnings: tuple[str, ...]
    """The reservations that you should know of, a sentence each."""
    _is_round: bool

    def __repr__(self) -> str:
        return f"<Bubbles in {len(self.parcels):,} parcels; see summary()>"

    def _repr_html_(self) -> str:
        return notebook.preformatted("Bubbles", self.summary())

    @property
    def _surfaced(self) -> pd.DataFrame:
        return self.parcels[self.parcels["surfaced"]]

    @property
    def _offsets(self) -> Floats:
        """From the middle of the surfacing zone: across a line, or in any direction."""
        places = self._surfaced[["x", "y"] if self._is_round else ["x"]]
        return np.linalg.norm((places - places.mean()).to_numpy(), axis=1)

    @property
    def first_arrival(self) -> float | None:
        """When 1 % of the gas has surfaced; the very first parcel would depend on their number.
        None if that much never does."""
        times = self.parcels["time"].where(self.parcels["surfaced"], np.inf).to_numpy()
        first = np.sort(times)[len(times) // 100] if len(times) else np.inf
        return float(first) if np.isfinite(first) else None

    @property
    def spread(self) -> float:
        """The root mean square of the distance from the middle at which the gas surfaces."""
        return float(np.sqrt(np.mean(self._offsets**2))) if len(self._surfaced) else 0.0

    def surfacing_zone(self, share: float = 0.95) -> shapely.Polygon:
        """The hull of that `share` of the surfacing gas which is nearest its middle. The source is
        at the origin. For a line, it is the strip that lies over one metre of it."""
        if not (isinstance(share, int | float) and 0 < share <= 1):
            raise InputError(f"share is {share!r}, and must be above 0 and at most 1.")
        if self._surfaced.empty:
            return shapely.Polygon()
        near = self._surfaced[self._offsets <= np.quantile(self._offsets, share)]
        if not self._is_round:
            return shapely.box(near["x"].min(), -0.5, near["x"].max(), 0.5)
        hull = shapely.convex_hull(shapely.multipoints(near[["x", "y"]].to_numpy()))
        return hull if isinstance(hull, shapely.Polygon) else shapely.Polygon()

    def summary(self) -> str:
        """When and where the gas surfaces."""
        found, zone = self._surfaced, self.surfacing_zone()
        lines = [f"{len(found):,} of {len(self.parcels):,} parcels surface"]
        if self.first_arrival is not None and not zone.is_empty:
            lines += [
                f"First arrival after {self.first_arrival:.3g} s, and the median after "
                f"{found['time'].median():.3g} s",
                f"95 % surface between x = {zone.bounds[0]:.3g} and {zone.bounds[2]:.3g} m, with a "
                f"spread of {self.spread:.3g} m",
                f"Median diameter there: {1e3 * found['diameter'].median():.2g} mm",
            ]
        return "\n".join([*lines, *bullets("Warnings", self.warnings)])


def _turbulence(model: Plumes, rise: Rise, height: Floats, viscosity: float) -> dict[str, Floats]:
    """The eddies whose diffusivity D thins the gas on the axis as the integral model does, and the
    bubbles' size in them. With the walk's ``T = 0.15 k / ε``, D is ``u′² T``."""
    sea, n = model.sea, model.dimensions
    thinning = np.gradient(np.log(rise.width**n * rise.bubble_speed), height)
    diffusivity = (sea.width_ratio * rise.width) ** 2 * (rise.speed + sea.slip_speed) / (2 * n)
    fluctuation = _INTENSITY * rise.speed
    memory, energy = diffusivity * thinning / fluctuation**2, 1.5 * fluctuation**2
    dissipation = 0.15 * energy / memory
    void_fraction = np.minimum(rise.void_fraction / 2 ** (n / 2), 1.0)  # as the gas meets it
    scale = (sea.surface_tension / sea.water_density) ** 0.6 / dissipation**0.4
    scale *= (air(temperature=sea.water_temperature).viscosity / viscosity) ** 0.25
    return {
        "fluctuation": fluctuation,
        "eddy_time": 2 * memory,
        "equilibrium_diameter": 4 * np.sqrt(void_fraction) * scale + _SMALLEST,
        "break_up": np.cbrt(dissipation),
        "coalescence": 1.2 * np.sqrt(void_fraction * energy),
        "shortest_time": np.sqrt(viscosity / sea.water_density / dissipation),
    }


def _walk(
    model: Plumes, at: Callable[[Floats], Rise], current: float, asked: TrackingOptions
) -> ParcelPaths:
    sea, depth = model.sea, float(model.depth[0])
    viscosity = water(temperature=max(sea.water_temperature, 273.15)).viscosity
    every = depth * np.linspace(0, 1, _LEVELS + 1) ** 2
    height = every[every >= LOWEST * depth]
    rise = at(height)
    columns = _turbulence(model, rise, height, viscosity) | {
        "speed": rise.speed,
        "width": rise.width,
        "spreading": np.gradient(rise.width, height),
        "quickening": np.gradient(rise.speed, height),
    }
    columns = {name: np.interp(every, height, values) for name, values in columns.items()}
    columns["fluctuation"] *= asked.random_walk
    density = sea.gas_density(depth - every)
    if density[0] > 0.5 * sea.water_density:
        raise InputError(f"At {depth:g} m the gas would be too dense to be an ideal one.")
    columns |= {"gas_density": density, "swelling": density ** (-1 / 3)}
    return ParcelPaths(
        levels=Rows(Level, len(every), **columns, axis=current * at(every).travel_time),
        parcels=Rows(Parcel, asked.parcels, diameter=asked.diameter),
        dimensions=model.dimensions,
        law=drag.LAWS.index(asked.drag),
        resizing=asked.resizing,
        depth=depth,
        current=current,
        duration=asked.duration,
        gravity=sea.gravity,
        density=sea.water_density,
        viscosity=viscosity,
        surface_tension=sea.surface_tension,
    )


def _followed(walk: ParcelPaths, seed: int) -> np.ndarray:
    random, done = np.random.default_rng(seed), 0
    while done < len(walk.parcels):
        walk.normals, walk.used = random.standard_normal(_NORMALS), 0
        before, done = done, follow_parcels(walk, done)
        if done == before:
            raise SolverError("A parcel met too many eddies. Give a shorter duration.")
    return walk.parcels.table


def _doubts(
    model: Plumes, at: Callable[[Floats], Rise], current: float, parcels: pd.DataFrame
) -> tuple[str, ...]:
    top, left = at(model.depth), (~parcels["surfaced"]).mean()
    strays = (np.abs(parcels["x"] - current * top.travel_time[0]) > 2 * top.width[0]).mean()
    found = [f"{left:.2%} of the gas is still in the water after {parcels['time'].max():.4g} s."]
    stripped = (
        f"The current strips {strays:.0%} of the gas from the plume. Where that surfaces depends "
        "on the size of its bubbles, which is uncertain: try resizing=False with a few diameters."
    )
    return (*found * bool(left), *[stripped] * bool(current and strays > 0.2))


def track(
    model: Plumes, at: Callable[[Floats], Rise], current: float, parameters: dict[str, Any]
) -> Bubbles:
    """Follow parcels through one plume, which `at` gives at any heights."""
    asked, flow, table = (
        TrackingOptions(**parameters),
        float(model.mass_flow[0]),
        Rows(Parcel, 0).table,
    )
    if flow:
        table = _followed(_walk(model, at, current, asked), asked.seed)
    parcels = pd.DataFrame(table).rename_axis("parcel")
    if not np.isfinite(parcels.to_numpy()).all():
        raise SolverError("The bubbles' paths did not stay finite.")
    parcels["surfaced"] = parcels["height"] >= model.depth[0]
    parcels["mass_flow"] = flow / asked.parcels
    warnings = _doubts(model, at, current, parcels) if flow else ()
    capture.warn(*warnings, depth=2)
    return Bubbles(parcels, warnings, model.dimensions == 2)

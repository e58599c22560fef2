"""`curtain_plumes`, and what it gives."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from netsurge.core import capture, notebook
from netsurge.core.signatures import takes
from netsurge.curtain.assessment import NO_CURTAIN
from netsurge.curtain.coverage import frames, text
from netsurge.curtain.coverage.air_field import LEVELS, AirField, PlumeOptions
from netsurge.curtain.coverage.hose_lines import HoleFlows, recorded_air
from netsurge.curtain.coverage.levels import Coverage
from netsurge.curtain.plumes.plume import LinePlume, beyond_validation
from netsurge.curtain.plumes.sea import FROM_NETWORK, Sea
from netsurge.errors import InputError, suggest
from netsurge.model.network import Network
from netsurge.model.piling import Piling
from netsurge.results.frames import Guarded
from netsurge.results.gas import GasResult
from netsurge.results.result import Result, data_of
from netsurge.results.steady import SteadyState, solution_of
from netsurge.steady_state.frames import steady

_MOST_COLUMNS = 5000


def _number(name: str, value: Any, low: float, high: float, unit: str = "m") -> float:
    if not (isinstance(value, int | float | np.number) and low <= value <= high * (1 + 1e-9)):
        raise InputError(f"{name} is {value!r}, and must be from {low:g} to {high:g} {unit}.")
    return float(value)


@dataclass(frozen=True, eq=False, repr=False)
class CurtainPlumes(Guarded):
    """A curtain's air in the water at one time, in SI. It is judged at eleven levels, from 2.5 %
    of the depth above the bed up to the surface."""

    _coverage: Coverage

    @property
    def time(self) -> float | None:
        """The time within a run, in s; None for a steady state."""
        return self._coverage.time

    def __repr__(self) -> str:
        return f"<CurtainPlumes of {len(self._coverage.field.hose_lines)} rings; see summary()>"

    def _repr_html_(self) -> str:
        return notebook.preformatted("The curtain in the water", self.summary())

    @property
    def pile(self) -> shapely.Point:
        """The centre of the pile."""
        return self._coverage.field.pile

    @cached_property
    def enclosed(self) -> bool:
        """Whether air closes around the pile at every level, with clear water between them."""
        return self._coverage.enclosed

    @cached_property
    def stretches(self) -> pd.DataFrame:
        """A row for each metre or so of each ring, at each level: the x and y of the plume's
        centre, its drift, and its void_fraction and sound_speed there; its width; and its
        air_thickness, which is the void fraction summed across it."""
        return frames.stretches(self._coverage.field, self._coverage.levels)

    @cached_property
    def gaps(self) -> pd.DataFrame:
        """A row for each gap: its ring; its start, end and length along that ring; the length that
        is open at the surface; and the least and greatest height at which any of it is open."""
        return self._coverage.gaps

    @cached_property
    def rings(self) -> pd.DataFrame:
        """A row for each ring: whether it alone `encloses` the pile, its gap_length, its least air
        thickness and where that is, its least width at the surface, and its greatest drift."""
        return self._coverage.rings

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """A row for each two rings: the spacing of their hoses, the least clearance between their
        plumes, and `merge`. That is ``merged`` if they touch, ``likely`` if the hoses are nearer
        than the water is deep, and otherwise ``apart``."""
        return self._coverage.pairs

    @cached_property
    def history(self) -> pd.DataFrame:
        """A row for each time of a run: whether the pile is enclosed, and at what share of the
        levels; the gap_length of all rings at the worst level; and the least air thickness."""
        self._check_run()
        return self._coverage.history

    def _check_run(self) -> None:
        if self.time is None:
            raise InputError("A steady state has no times. Give curtain_plumes a run's result.")

    def at(self, time: float) -> "CurtainPlumes":
        """The curtain's plumes at another time of the run."""
        self._check_run()
        return CurtainPlumes(
            Coverage(
                self._coverage.field,
                _number("time", time, 0.0, self._coverage.field.times[-1], "s"),
            )
        )

    def footprint(self, depth: float = 0.0, ring: Any = None) -> BaseGeometry:
        """Where there is air at that depth below the surface: of one `ring`, or of all."""
        depth = _number("depth", depth, 0.0, self._coverage.field.deepest)
        names = [hose_line.name for hose_line in self._coverage.field.hose_lines]
        if ring is not None and ring not in names:
            raise InputError(f"There is no ring {ring!r}.{suggest(ring, names)}")
        bands = self._coverage.field.at_depth(depth, self.time or 0.0)
        parts = [r.footprint for r in bands if ring is None or r.hose_line.name == ring]
        whole = shapely.union_all(parts)
        return shapely.Polygon() if whole.is_empty else whole

    def section(self, start: Any = None, end: Any = None, *, spacing: float = 0.5) -> pd.DataFrame:
        """For an acoustic model: x, y, void_fraction, density and Wood's sound_speed, by depth and
        by distance between two points. Unless those are given, it runs through the pile."""
        try:
            points = [p.coords[0] if hasattr(p, "coords") else p for p in (start, end)]
            ends = (
                self._coverage.section_line()
                if start is None and end is None
                else np.array(points, float)
            )
        except (TypeError, ValueError):
            ends = np.zeros(0)
        if ends.shape != (2, 2) or not 0 < (length := math.dist(*ends)) < math.inf:
            raise InputError("section takes two different points, each as (x, y) in metres.")
        spacing = _number("spacing", spacing, length / _MOST_COLUMNS, math.inf)
        return frames.section(self._coverage.field, self.time or 0.0, ends, spacing)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Where the answer is in doubt, or goes beyond what was validated."""
        field = self._coverage.field
        if not any(hose_line.rates.any() for hose_line in field.hose_lines):
            return ()
        found = beyond_validation(field.plume_table.plumes, LinePlume._deepest)
        freely = field.levels(self.time or 0.0, freely=True) if field.speed else []
        if self.enclosed and not all(map(field.encloses, freely)):
            found.append(
                "If the current strips the bubbles from their plume, they drift farther, and the "
                "pile is not enclosed."
            )
        if (spacing := field.layout.holes.spacing.max()) > max(0.5, LEVELS[0] * field.deepest / 4):
            found.append(
                f"Holes lie up to {spacing:.3g} m apart, and are taken as a line. Their plumes "
                f"join only some {4 * spacing:.2g} m above the bed."
            )
        return (*found, *field.doubts)

    def summary(self) -> str:
        """Whether it closes, its gaps and thinnest places, and whether its rings merge."""
        return text.describe(self._coverage, self.warnings)


def coverage_of(plumes: CurtainPlumes) -> Coverage:
    """What lies behind them, for the rest of the package."""
    return plumes._coverage


def _steady_air(state: SteadyState) -> HoleFlows:
    return HoleFlows(np.zeros(1), state.holes["mass_flow"].to_numpy()[None])


def field_of(
    subject: GasResult | SteadyState, air: HoleFlows, parameters: dict[str, Any]
) -> AirField:
    """The plumes of this `air`, in the sea of a run or a steady state."""
    if not subject.holes["depth"].any():
        raise InputError("No hole is under water. Lay the hoses below the network's sea_level.")
    layout = (
        data_of(subject).layout if isinstance(subject, GasResult) else solution_of(subject).layout
    )
    own = {name: getattr(layout.piling, name) for name in Piling.model_fields}
    return AirField(layout, air, PlumeOptions(**Sea.around(layout.conditions) | own | parameters))


def plumes_of(subject: Any, parameters: dict[str, Any]) -> CurtainPlumes:
    """As `curtain_plumes`, with no warning."""
    subject = steady(subject) if isinstance(subject, Network) else subject
    is_run = isinstance(subject, GasResult) and not data_of(subject).is_partial
    if not ((is_run or isinstance(subject, SteadyState)) and len(subject.holes)):
        raise InputError(NO_CURTAIN)
    air = recorded_air(subject) if is_run else _steady_air(subject)
    if air is None:
        raise InputError("The hoses were not all recorded. Add them to Record(links=...).")
    time = float(air.times[-1]) if is_run else None
    return CurtainPlumes(Coverage(field_of(subject, air, parameters), time))


def plumes_if_any(result: Result) -> CurtainPlumes | None:
    """Those of a run whose hoses are recorded, on the map and under water. They are kept, since a
    run's summary, files and report all need them."""

    def make() -> CurtainPlumes | None:
        try:
            return plumes_of(result, {})
        except InputError:
            return None

    return data_of(result).derived("plumes", make)


@takes(PlumeOptions, unset=FROM_NETWORK)
def curtain_plumes(subject: Network | SteadyState | Result, **parameters: Any) -> CurtainPlumes:
    """The air above a curtain's hoses: steady, or at the end of a run and all through it.

    The `subject` is a curtain's network, its steady state or a result. The pile, the current, the
    gas, the water's density, the atmospheric pressure and gravity are the network's unless they are
    given here.
    """
    plumes = plumes_of(subject, parameters)
    capture.warn(*plumes.warnings)
    return plumes

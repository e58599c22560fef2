"""Finds the least value of a parameter with which the limits are met.

A longer closure or a larger vessel is not always safer, so nothing is taken to be monotonic. The
whole range is scanned; the search then looks closer wherever a failing run nearly passes, and at
the edge of the first that does. Last, runs that check their own time step confirm the answer.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from netsurge.core import capture, notebook
from netsurge.core.component import Component, parameter
from netsurge.core.signatures import takes
from netsurge.errors import InputError, SolverError, counted, listing
from netsurge.results.result import Result
from netsurge.results.text import bullets
from netsurge.simulation.refinement import checking
from netsurge.studies import subject
from netsurge.studies.batch import Progress, shown
from netsurge.studies.case_function import CaseFunction
from netsurge.studies.passing import Limits, Standing, checked_limits, judging, standing
from netsurge.studies.scale import Scale
from netsurge.studies.sweep import frame_of, job_of
from netsurge.studies.task import Job, Outcome
from netsurge.studies.workers import Workers, workers

_NEAR_MISSES, _CLOSER_LOOKS = 3, 4


class SizingOptions(Component):
    """The keywords of `size`, besides `limits`, `executor` and `progress`."""

    called = "size"

    samples: int = parameter(25, ge=3, le=100_000, doc="How many values the first scan tries.")
    tolerance: float = parameter(
        0.01, ge=1e-9, lt=1, doc="How closely the answer is found, as a share of its value."
    )
    greatest: bool = parameter(
        False,
        doc="Whether to seek the greatest value that meets the limits, in place of the least.",
    )


@dataclass(frozen=True, eq=False, repr=False)
class Sizing:
    """The outcome of `size`."""

    parameter: str
    """The name of the parameter that was sized."""
    value: float | None
    """The value that was found; None if nothing in the range meets the limits."""
    runs: pd.DataFrame
    """Every run, by rising value, with a sweep's figures and whether it meets the limits."""
    result: Any
    """What the final run returned, with that value."""
    warnings: tuple[str, ...]
    """The reservations that you should know of, a sentence each."""
    _governing: str = ""

    def __repr__(self) -> str:
        found = "nothing meets the limits" if self.value is None else f"{self.value:.5g}"
        return f"<Sizing of {self.parameter}: {found}>"

    def _repr_html_(self) -> str:
        return notebook.preformatted("Sizing", self.summary())

    def summary(self) -> str:
        """The answer, the place and the limit that govern it, and the warnings."""
        tried = f"{counted(len(self.runs), 'value')} were tried"
        found = (
            f"No {self.parameter} in the range meets the limits; {tried}."
            if self.value is None
            else f"{self.parameter} = {self.value:.5g}, in SI, meets the limits; {tried}, and a "
            "final run confirms it."
        )
        if isinstance(self.result, Result) and self.result.uncertainty is None:
            found += " Its time step was given, and has not been checked."
        governs = bullets("What governs it", filter(None, [self._governing]))
        return "\n".join([found, *governs, *bullets("Warnings", self.warnings)])


class _SizeSearch:
    """Values are multiplied by `sign`, so that the least is always sought."""

    def __init__(
        self, name: str, pool: Workers, limits: Limits, sign: int, show: Callable[[float], None]
    ) -> None:
        self.name, self.sign, self._pool, self._limits, self._show = name, sign, pool, limits, show
        self.outcomes: dict[Any, Outcome] = {}
        self.standings: dict[Any, Standing] = {}
        """Those of the runs that gave no error."""
        self.slack: dict[Any, float] = {}

    def add(self, values: Iterable[Any]) -> None:
        new = [value for value in dict.fromkeys(values) if value not in self.outcomes]
        variants = [{self.name: self.sign * value} for value in new]
        for number, outcome in self._pool.outcomes(enumerate(variants)):
            value = new[number]
            self.outcomes[value], self.slack[value] = outcome, -math.inf
            if not outcome.error:
                self.outcomes[value] = outcome._replace(value=outcome.value.row)
                self.standings[value] = standing(outcome.value, self._limits)
                self.slack[value] = self.standings[value].slack
            self._show(len(self.slack) / (len(self.slack) + 15))

    def forget(self, value: Any) -> None:
        del self.outcomes[value], self.standings[value], self.slack[value]

    @property
    def first(self) -> Any:
        """The least that passes, or None."""
        return min((value for value, slack in self.slack.items() if slack >= 0), default=None)

    def look_at_near_misses(self) -> None:
        """Halve the gaps beside each failing run that is nearer to passing than its neighbours."""
        first = self.first
        values = sorted(value for value in self.slack if first is None or value <= first)
        slack = [-math.inf, *(self.slack[value] for value in values), -math.inf]
        peaks = [
            n
            for n in range(len(values))
            if 0 > slack[n + 1] > slack[n] and slack[n + 1] >= slack[n + 2]
        ]
        peaks = sorted(peaks, key=lambda n: -slack[n + 1])[:_NEAR_MISSES]
        pairs = (itertools.pairwise(values[max(n - 1, 0) : n + 2]) for n in peaks)
        self.add((a + b) / 2 for a, b in itertools.chain(*pairs))

    def close_in(self, tolerance: float, finest: float) -> None:
        while (first := self.first) is not None:
            below = max((value for value in self.slack if value < first), default=first)
            if first - below <= max(tolerance * abs(first), finest):
                return
            self.add(np.linspace(below, first, 4)[1:-1].tolist())

    def _stretches(self) -> list[str]:
        """Those beyond the answer that fail."""
        beyond = sorted(value for value in self.slack if value > self.first)
        runs = [
            list(run)
            for fails, run in itertools.groupby(beyond, lambda v: self.slack[v] < 0)
            if fails
        ]
        ends = [sorted({self.sign * run[0], self.sign * run[-1]}) for run in runs]
        return [" to ".join(f"{end:.4g}" for end in pair) for pair in ends]

    def governing(self) -> str:
        """What the nearest value short of the answer fails by."""
        short = [value for value in self.slack if self.first is not None and value < self.first]
        if not short:
            return ""
        lead, found = f"At {self.sign * max(short):.5g}", self.standings.get(max(short))
        if found is None:
            return f"{lead}, the run gives an error: {self.outcomes[max(short)].error}"
        return f"{lead}, it {'fails' if found.fails else 'is undecided'}. {found.reasons[0].what}"

    def _why_none(self) -> str:
        """Whether to look beyond the range depends on whether one thing fails all through it."""
        low, high = sorted(self.sign * end(self.slack) for end in (min, max))
        lead = f"No {self.name} from {low:g} to {high:g} meets the limits."
        nearest = max(self.standings, key=self.slack.__getitem__)
        at = f"{self.sign * nearest:.4g}"
        if undecided := [s for s in self.standings.values() if not s.fails]:
            count, why = counted(len(undecided), "value"), undecided[0].reasons[0].what
            return f"{lead} With {count} none was broken, but the run was undecided. {why}"
        failing = [{(r.kind, r.where) for r in s.reasons} for s in self.standings.values()]
        always = set.intersection(*failing)
        for reason in self.standings[nearest].reasons:
            if reason.where is not None and (reason.kind, reason.where) in always:
                is_moved = len({self.slack[value] for value in self.standings}) > 1
                how = f"It is nearest at {at}" if is_moved else "The value makes no difference"
                return (
                    f"{lead} {reason.where} fails at every value that was tried. {how}: "
                    f"{reason.what}"
                )
        what = self.standings[nearest].reasons[0].what
        return f"{lead} The nearest is {at}. {what} Widen the range, or add protection."

    def warnings(self) -> list[str]:
        errors, notes = [o.error for o in self.outcomes.values() if o.error], []
        if len(errors) == len(self.outcomes):
            raise SolverError(f"Every run failed. The first: {errors[0]}")
        if self.first is None:
            notes.append(self._why_none())
        elif self.first == min(self.slack):
            notes.append("The end of the range meets the limits, so a value beyond it may too.")
        if self.first is not None and (stretches := self._stretches()):
            notes.append(
                f"The response is not monotonic: {self.name} of {listing(stretches)} does not pass."
            )
        return notes + [
            f"{counted(len(errors), 'run')} failed, and count as failing: {e}" for e in errors[:1]
        ]

    def frame(self) -> pd.DataFrame:
        values = sorted(self.slack, key=lambda value: self.sign * value)
        frame = frame_of(
            [{self.name: self.sign * v} for v in values], [self.outcomes[v] for v in values]
        )
        frame.insert(1, "meets_limits", [self.slack[value] >= 0 for value in values])
        return frame


def _candidates(
    run: Callable[..., Any], name: str, given: Any, samples: int
) -> tuple[list[Any], bool]:
    """The values of the first scan, and whether those between them can be had too."""
    if isinstance(given, tuple) and len(given) == 2:
        low, high = subject.ranges_of(run, {name: given})[name]
        if isinstance(run, CaseFunction) and run.is_whole(name):
            return list(range(math.ceil(low), math.floor(high) + 1)), False
        return [Scale(low, high).value(share) for share in np.linspace(0, 1, samples)], True
    is_listed = isinstance(given, Iterable) and not isinstance(given, str)
    values = subject.in_si(run, name, given) if is_listed else [given]
    if not is_listed or not all(isinstance(v, Real) and math.isfinite(v) for v in values):
        raise InputError(f"{name} must be (low, high), or a list of the numbers that it can be.")
    return sorted(values), False


class _FinalRuns:
    """Those that check their time step. The search's answer only just meets its limits, so the
    value that clears them by its run's uncertainty may lie a little beyond it."""

    def __init__(self, job: Job, found: _SizeSearch, limits: Limits) -> None:
        self._job, self._found, self._limits = job, found, limits
        self.result: Any = None
        self.warnings: list[str] = []
        """Both are those of the last run that passed."""

    def _passes(self, value: Any) -> bool:
        found = self._found
        with capture.capturing() as seen, checking():
            result = self._job.run(**{found.name: found.sign * value})
        judged = self._job.reduce(result)
        found.outcomes[value] = Outcome(judged.row, warnings=tuple(seen.warnings))
        found.standings[value] = standing(judged, self._limits, is_final=True)
        found.slack[value] = found.standings[value].slack
        if found.slack[value] >= 0:
            self.result, self.warnings = result, list(dict.fromkeys(seen.warnings))
        return found.slack[value] >= 0

    def _beyond(self, first: Any, gap: float | None) -> list[Any]:
        """Values to try in turn, each twice as far off as the last."""
        passing = sorted(v for v, slack in self._found.slack.items() if slack >= 0 and v > first)
        if gap is None or not passing:
            return passing
        further = (first + gap * 2**n for n in itertools.count())
        return [*itertools.takewhile(lambda value: value < passing[-1], further), passing[-1]]

    def confirm(self, tolerance: float | None, finest: float) -> None:
        """Leave the search with a first value that has passed such a run, or with none. There is
        no `tolerance` if only the listed values can be had."""
        slack, failed = self._found.slack, self._found.first
        gap = tolerance and max(tolerance * abs(failed), finest)
        further = self._beyond(failed, gap)
        if self._passes(failed):
            return
        for value in further:
            if self._passes(value):
                break
            failed = value
        else:
            value = math.inf
        while gap and gap < value - failed < math.inf:
            middle = (failed + value) / 2
            failed, value = (failed, middle) if self._passes(middle) else (middle, value)
        for unchecked in [v for v in slack if v < value and slack[v] >= 0]:
            self._found.forget(unchecked)


@takes(SizingOptions)
def size(
    run: subject.Subject,
    ranges: Mapping[str, Any],
    *,
    limits: Limits | None = None,
    executor: Any = None,
    progress: Progress = True,
    **options: Any,
) -> Sizing:
    """The least value of one parameter with which `run` meets its limits.

    Parameters
    ----------
    ranges
        The parameter, with a tuple of (low, high); or with a list or a `range` of all that it can
        be.
    limits
        (least, most) for any of the run's figures, with None for no bound. A `Result` must also
        have a `verdict` that passes; these count as its limits if it has no others. A curtain's
        steady state must give its required air, and not flood.
    run, executor, progress
        As in `sweep`.
    """
    given, function = SizingOptions(**options), subject.function_of(run)
    if not (isinstance(ranges, Mapping) and len(ranges) == 1):
        raise InputError(
            'size takes one parameter with its range, such as {"closure": (1.0, 60.0)}.'
        )
    ((name, span),), bounds = ranges.items(), checked_limits(limits or {})
    values, is_continuous = _candidates(function, name, span, given.samples)
    if not values:
        raise InputError(f"{name} has no values: its range is empty.")
    subject.check(function, [{name: value} for value in values])
    job, sign = judging(job_of(function)), -1 if given.greatest else 1
    finest = 1e-6 * min(np.diff(values), default=0.0)
    with workers(job, executor, len(values)) as pool, shown(progress, "Sizing") as show:
        found = _SizeSearch(name, pool, bounds, sign, show)
        found.add(sign * value for value in values)
        if is_continuous:
            for _ in range(_CLOSER_LOOKS):
                found.look_at_near_misses()
            found.close_in(given.tolerance, finest)
    final = _FinalRuns(job, found, bounds)
    if isinstance(function, CaseFunction):
        function.keeps_histories = True
    if found.first is not None:
        final.confirm(given.tolerance if is_continuous else None, finest)
    notes, first, result, more = found.warnings(), found.first, final.result, final.warnings
    capture.warn(*notes, *more)
    value = None if first is None else sign * first
    return Sizing(name, value, found.frame(), result, (*notes, *more), found.governing())

"""Finds the least value of a parameter with which the limits are met.

A longer closure or a larger vessel is not always safer, so nothing is taken to be monotonic. The
whole range is scanned; the search then looks closer wherever a failing run nearly passes, and at
the edge of the first that does.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from netsurge import notebook, witness
from netsurge.component import Component, parameter
from netsurge.errors import InputError, SolverError, counted, listing, suggest
from netsurge.results.summary import UNFINISHED, bullets
from netsurge.studies import subject
from netsurge.studies.batch import Progress, shown
from netsurge.studies.case_runs import CaseRuns
from netsurge.studies.figures import Row
from netsurge.studies.scale import Scale
from netsurge.studies.sweep import frame_of, job_of
from netsurge.studies.task import Job, Outcome
from netsurge.studies.workers import Workers, workers

Limits = Mapping[str, tuple[float | None, float | None]]

_OWN_LIMITS: Limits = {
    "pressure_margin": (0.0, None),
    "air_margin": (0.0, None),
    "share_flooding": (None, 0.0),
}
_NEAR_MISSES, _CLOSER_LOOKS = 3, 4


class Seeking(Component):
    """The keywords of `size`, besides `limits`, `executor` and `progress`."""

    called = "size"

    samples: int = parameter(25, ge=3, le=100_000, doc="How many values the first scan tries.")
    tolerance: float = parameter(
        0.01, ge=1e-9, lt=1, doc="The share of the answer that it is found to."
    )
    greatest: bool = parameter(False, doc="Whether the greatest value is sought, not the least.")


@dataclass(frozen=True, eq=False, repr=False)
class Sizing:
    """The outcome of `size`."""

    parameter: str
    value: float | None
    """That which was sought; None if nothing in the range meets the limits."""
    runs: pd.DataFrame
    """Every run, by rising value, with a sweep's figures and whether it meets the limits."""
    result: Any
    """What the final run returned, with that value."""
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        found = "nothing meets the limits" if self.value is None else f"{self.value:.5g}"
        return f"<Sizing of {self.parameter}: {found}>"

    def _repr_html_(self) -> str:
        return notebook.preformatted("Sizing", self.summary())

    def summary(self) -> str:
        """The answer, and the warnings."""
        tried = f"{counted(len(self.runs), 'value')} were tried"
        found = (
            f"No {self.parameter} in the range meets the limits; {tried}."
            if self.value is None
            else f"{self.parameter} = {self.value:.5g}, in SI, meets the limits; {tried}, and a "
            "final run confirms it."
        )
        return "\n".join([found, *bullets("Warnings", self.warnings)])


def _checked_limits(limits: Any) -> Limits:
    def is_sound(pair: Any) -> bool:
        ends = list(pair) if isinstance(pair, tuple | list) else []
        numbers = [end for end in ends if isinstance(end, Real)]
        return (
            len(ends) == 2 == len(numbers) + ends.count(None)
            and len(numbers) > 0
            and numbers == sorted(numbers)
        )

    if not (isinstance(limits, Mapping) and all(map(is_sound, limits.values()))):
        raise InputError('limits must give (least, most) by figure: {"max_pressure": (None, 1e6)}.')
    return limits


def _slack(row: Row, limits: Limits) -> float:
    """The least room that any figure has, as a share of its limit where that is not zero."""
    own = {name: bounds for name, bounds in _OWN_LIMITS.items() if name in row}
    if not limits and own.keys() <= {"share_flooding"}:
        raise InputError(
            "There are no limits to meet. Give the network a pressure_rating or a least_pressure, "
            "or give limits."
        )
    if lacking := [name for name in limits if not isinstance(row.get(name), Real)]:
        cure = suggest(lacking[0], row) or f" It gives {listing(row, 20)}."
        raise InputError(f"The run gives no number {lacking[0]!r} to limit.{cure}")
    rooms = [
        sign * (row[name] - bound) / (abs(bound) or 1.0)
        for name, bounds in (own | dict(limits)).items()
        for sign, bound in zip((1, -1), bounds, strict=True)
        if bound is not None
    ]
    return min(rooms)


class _Search:
    """Values are multiplied by `sign`, so that the least is always sought."""

    def __init__(
        self, name: str, pool: Workers, limits: Limits, sign: int, show: Callable[[float], None]
    ) -> None:
        self.name, self.sign, self._pool, self._limits, self._show = name, sign, pool, limits, show
        self.outcomes: dict[Any, Outcome] = {}
        self.slack: dict[Any, float] = {}

    def add(self, values: Iterable[Any]) -> None:
        new = [value for value in dict.fromkeys(values) if value not in self.outcomes]
        variants = [{self.name: self.sign * value} for value in new]
        for number, outcome in self._pool.outcomes(enumerate(variants)):
            # A run that is over before its event is proves nothing.
            cut_short = [note for note in outcome.warnings if note.startswith(UNFINISHED)]
            outcome = outcome._replace(error=outcome.error or "".join(cut_short[:1]))
            self.outcomes[new[number]] = outcome
            self.slack[new[number]] = (
                -math.inf if outcome.error else _slack(outcome.value, self._limits)
            )
            self._show(len(self.slack) / (len(self.slack) + 15))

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

    def warnings(self) -> list[str]:
        errors, notes = [o.error for o in self.outcomes.values() if o.error], []
        if len(errors) == len(self.outcomes):
            raise SolverError(f"Every run failed. The first: {errors[0]}")
        ends = sorted(self.sign * end(self.slack) for end in (min, max))
        if self.first is None:
            nearest = self.sign * max(self.slack, key=self.slack.__getitem__)
            notes.append(
                f"No {self.name} from {ends[0]:g} to {ends[1]:g} meets the limits. The nearest is "
                f"{nearest:.4g}. Widen the range, or add protection."
            )
        elif self.first == min(self.slack):
            notes.append(
                f"The end of the range meets the limits, so a {self.name} beyond it may too."
            )
        if self.first is not None and (stretches := self._stretches()):
            notes.append(
                f"The response is not monotonic: a {self.name} of {listing(stretches)} fails."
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
        if isinstance(run, CaseRuns) and run.is_whole(name):
            return list(range(math.ceil(low), math.floor(high) + 1)), False
        return [Scale(low, high).value(share) for share in np.linspace(0, 1, samples)], True
    is_listed = isinstance(given, Iterable) and not isinstance(given, str)
    values = subject.in_si(run, name, given) if is_listed else [given]
    if not is_listed or not all(isinstance(v, Real) and math.isfinite(v) for v in values):
        raise InputError(f"{name} must be (low, high), or a list of the numbers that it can be.")
    return sorted(values), False


def _confirmed(job: Job, found: _Search, limits: Limits) -> tuple[Any, list[str]]:
    with witness.watching() as seen:
        result = job.run(**{found.name: found.sign * found.first})
    if _slack(job.reduce(result), limits) < 0:
        raise SolverError(
            f"{found.name} = {found.sign * found.first:g} met the limits once, but not in the "
            f"final "
            "run. The run must give the same answer each time."
        )
    return result, list(dict.fromkeys(seen.warnings))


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
        meet its network's own limits, and a curtain must give its required air and not flood.
    options
        ``samples``, ``tolerance`` and ``greatest``.
    run, executor, progress
        As in `sweep`.
    """
    given, function = Seeking(**options), subject.function_of(run)
    if not (isinstance(ranges, Mapping) and len(ranges) == 1):
        raise InputError(
            'size takes one parameter with its range, such as {"closure": (1.0, 60.0)}.'
        )
    ((name, span),), bounds = ranges.items(), _checked_limits(limits or {})
    values, is_continuous = _candidates(function, name, span, given.samples)
    if not values:
        raise InputError(f"{name} has no values: its range is empty.")
    subject.check(function, [{name: value} for value in values])
    job, sign = job_of(function), -1 if given.greatest else 1
    with workers(job, executor, len(values)) as pool, shown(progress, "Sizing") as show:
        found = _Search(name, pool, bounds, sign, show)
        found.add(sign * value for value in values)
        if is_continuous:
            for _ in range(_CLOSER_LOOKS):
                found.look_at_near_misses()
            found.close_in(given.tolerance, 1e-6 * min(np.diff(values)))
    notes, first = found.warnings(), found.first
    if isinstance(function, CaseRuns):
        function.keeps_histories = True
    result, more = (None, []) if first is None else _confirmed(job, found, bounds)
    witness.warn(*notes, *more)
    return Sizing(
        name, None if first is None else sign * first, found.frame(), result, (*notes, *more)
    )

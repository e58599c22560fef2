"""How many rows of its histories a command keeps, and what it says of those that it leaves out."""

from typing import Any, NamedTuple

import numpy as np

from netsurge.formats.case.scenario import Scenario
from netsurge.results.histories import SNAPSHOTS
from netsurge.results.result import Result, data_of

_NOTICEABLE = 50.0
"""Pa. A peak that is missed by less is not mentioned."""
_BY_THE_RUN = "Histories were thinned"
"""How a run begins its own, shorter account of the rows that it dropped."""


class _Allowance(NamedTuple):
    """A history has about so many numbers, within these bounds on its rows."""

    numbers: float
    least_rows: int
    most_rows: int

    def rows(self, width: int) -> float:
        return min(max(self.numbers / max(width, 1), self.least_rows), self.most_rows)


_STORED, _CSV = _Allowance(1.2e6, 240, 100_000), _Allowance(4e5, 120, 20_000)


def _missed(result: Result, stride: int) -> str:
    """The most by which every so many rows fall short of a node's envelope, and where."""
    data, (level, pascals, *_) = data_of(result), data_of(result).conditions.terms
    names = data.histories.names(("node", level))
    low, high = np.full(len(names), np.inf), np.full(len(names), -np.inf)
    for _, values in data.histories.arrays(("node", level), stride):
        low, high = np.minimum(low, values.min(axis=0)), np.maximum(high, values.max(axis=0))
    rows = data.envelope.index.get_indexer(names)
    least, most = (data.envelope[f"{side}_{level}"].to_numpy()[rows] for side in ("min", "max"))
    missed = pascals * np.maximum(most - high, low - least)
    if missed.max(initial=0.0) < _NOTICEABLE:
        return ""
    return f", and miss a peak by up to {missed.max() / 1e3:,.1f} kPa, at {names[missed.argmax()]}"


class KeptRows:
    """Those of one scenario. An interval that its `Record` gives holds for all of its files."""

    def __init__(self, scenario: Scenario) -> None:
        options, network = scenario.options, scenario.network
        record, duration = options["record"], options["duration"]
        nodes = len(network if record.nodes is None else record.nodes)
        links = network.number_of_edges() if record.links is None else len(record.links)
        stored, self._in_csv = (each.rows(max(nodes, links)) for each in (_STORED, _CSV))
        self._is_given = record.interval is not None
        if duration is not None and not self._is_given:
            record = record.model_copy(update={"interval": duration / stored})
        self.options: dict[str, Any] = options | {"record": record}
        """Its options, with an interval that keeps to the allowance if its length is known."""
        self.most_rows = int(2 * stored)
        """For a run that finds its own end. It drops every other row when it has so many."""

    def left_out(self, result: Result) -> tuple[int, tuple[str, ...]]:
        """Every how many stored rows the CSV files take one; and the result's assumptions, of
        which the last says what the files leave out, if they leave out any."""
        histories = data_of(result).histories
        keys = [key for key in histories if key[0] != SNAPSHOTS and len(histories.names(key))]
        if self._is_given or not keys:
            return 1, result.assumptions
        times = histories.times(keys[0]).tolist()
        stride = int(max(len(times) // self._in_csv, 1))
        files = {"Stored": 1, "CSV": stride} if stride > 1 else {"Stored and CSV": 1}
        said = [
            f"{which} histories have a row every {times[n]:.4g} s{_missed(result, n)}."
            for which, n in files.items()
            if len(times) > n and times[n] > 1.5 * result.time_step
        ]
        if not said:
            return stride, result.assumptions
        others = (text for text in result.assumptions if not text.startswith(_BY_THE_RUN))
        return stride, (*others, " ".join([*said, "Envelopes cover every step."]))

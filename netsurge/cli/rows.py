"""How many rows of its histories a command keeps, and what it says of those that it leaves out."""

from typing import Any, NamedTuple

import numpy as np

from netsurge.formats.case.scenario import Scenario
from netsurge.results.histories import SNAPSHOTS
from netsurge.results.result import Result, data_of

_NOTICEABLE = 50.0
"""Pa. A peak that is missed by less is not mentioned."""


class Allowance(NamedTuple):
    """A history has about so many numbers, but no fewer rows than the least nor more than the
    most."""

    numbers: float
    least_rows: int
    most_rows: int

    def rows(self, scenario: Scenario) -> float:
        """For the widest history that it records."""
        record, network = scenario.options["record"], scenario.network
        nodes = len(network if record.nodes is None else record.nodes)
        links = network.number_of_edges() if record.links is None else len(record.links)
        return min(max(self.numbers / max(nodes, links, 1), self.least_rows), self.most_rows)


STORED, CSV = Allowance(1.2e6, 240, 100_000), Allowance(4e5, 120, 20_000)


def thinned_options(scenario: Scenario) -> dict[str, Any]:
    """Its options, with an interval that keeps to the allowance if its length is known."""
    options, record = scenario.options, scenario.options["record"]
    if record.interval or options["duration"] is None:
        return options
    interval = options["duration"] / STORED.rows(scenario)
    return options | {"record": record.model_copy(update={"interval": interval})}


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


def left_out(scenario: Scenario, result: Result) -> tuple[int, list[str]]:
    """Every how many stored rows the CSV files take one, and the assumption that says what both
    leave out. An interval that the user gave holds for both."""
    histories = data_of(result).histories
    keys = [key for key in histories if key[0] != SNAPSHOTS and len(histories.names(key))]
    if scenario.options["record"].interval or not keys:
        return 1, []
    times = histories.times(keys[0])
    stride = int(max(len(times) // CSV.rows(scenario), 1))
    is_thinned = len(times) > 1 and float(times[1]) > 1.5 * result.time_step
    parts = [("Stored histories", 1)] * is_thinned + [("CSV histories", stride)] * (stride > 1)
    if is_thinned and stride == 1:
        parts = [("Stored and CSV histories", 1)]
    said = [f"{what} have a row every {times[n]:.4g} s{_missed(result, n)}." for what, n in parts]
    return stride, [" ".join([*said, "Envelopes cover every step."])] * bool(said)

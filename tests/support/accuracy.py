"""Holds the automatic step, and the uncertainty of a checked run, against much shorter steps.

    python tests/support/accuracy.py [MOST_WORK]

Every outside network of under 200 km meets up to five events of 0.5 s, in runs of 30 s. Each run is
compared with one whose step is eight times shorter. Where that would take more work than MOST_WORK,
the step is four or two times shorter; and a run for which even that is too much is left out.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import netsurge as ns
from netsurge.model.settings import Method
from netsurge.results.result import data_of
from netsurge.transient.accuracy.work import work

FOLDER = Path(__file__).parents[3] / "shared" / "inp"
OPTIONS = {"duration": 30.0, "record": ns.Record(nodes=[], links=[]), "threads": 1}
WEIGHT = 9790.0
LEAST_SURGE = 0.05 * WEIGHT / 0.02
"""Pa. Of this, 2 % is 5 cm."""


def events_on(net):
    """By kind: at the largest consumer, and on the link of each kind that carries the most."""
    state, found = ns.steady(net), {}
    junction = state.nodes["demand"].idxmax()
    if state.nodes["demand"][junction] > 0:
        found["demand"] = ns.SetDemand(junction, flow=0.0, duration=0.5)
        found["burst"] = ns.Burst(junction, duration=0.5)
    busiest = state.links["flow"].abs().groupby(state.links["kind"]).idxmax()
    makers = {
        "pump": lambda name: ns.SetSpeed(name, speed=0.0, duration=0.5),
        "valve": lambda name: ns.CloseValve(name, duration=0.5),
        "pipe": lambda name: ns.ClosePipe(name, duration=0.5),
    }
    return found | {kind: make(busiest[kind]) for kind, make in makers.items() if kind in busiest}


def changes(result):
    """The rise and the fall at each node, in Pa."""
    envelope, weight = result.envelope, data_of(result).conditions.weight
    start = envelope["initial_head"]
    return weight * np.stack([envelope["max_head"] - start, start - envelope["min_head"]])


def highest(result):
    inside = result.pipe_envelope["max_pressure"] if len(result.grid) else []
    return max([*result.envelope["max_pressure"], *inside])


def compared(net, event, most_work):
    """The figures of one event, as shares of its largest surge; None if it is too much work."""
    result = ns.simulate(net, event, **OPTIONS)
    if parts := len(result.cavities) > 0:
        result = ns.simulate(net, event, tolerance=0.02, **OPTIONS)
    for finer in (8, 4, 2):
        step = result.time_step / finer
        if work(data_of(result).layout, Method(), step, OPTIONS["duration"]) <= most_work:
            break
    else:
        return None
    fine = ns.simulate(net, event, time_step=step, **OPTIONS)
    surge = max(changes(fine).max(), LEAST_SURGE)
    return {
        "parts": parts,
        "step": result.time_step,
        "finer": finer,
        "error": np.abs(changes(result) - changes(fine)).max() / surge,
        "surge_low": (changes(fine).max() - changes(result).max()) / surge,
        "highest": abs(highest(result) - highest(fine)) / surge,
        "uncertainty": (result.uncertainty or 0.0) / surge,
    }


def is_good(row):
    """Pressures are held to a pascal, which is a millionth of a usual surge."""
    if not row["parts"]:
        return row["error"] <= 0.02
    return row["surge_low"] <= 0.1 and row["highest"] - 1e-6 <= row["uncertainty"] < 0.25


def main(most_work):
    warnings.simplefilter("ignore")
    rows, left_out = [], 0
    for file in sorted(FOLDER.glob("*.inp")):
        net = ns.read(file)
        if sum(link.get("length", 0.0) for *_, link in net.edges(data=True)) >= 200e3:
            continue
        for kind, event in events_on(net).items():
            if row := compared(net, event, most_work):
                rows.append(row | {"is_good": is_good(row)})
                figures = (f"{name} {float(value):.3g}" for name, value in rows[-1].items())
                print(file.stem, kind, *figures, flush=True)
            left_out += not row
    table = pd.DataFrame(rows)
    whole, parted = table[~table["parts"]], table[table["parts"]]
    print(f"Left out: {left_out}. Shorter by:", table["finer"].value_counts().to_dict())
    print(f"No parting: {whole['is_good'].sum()} of {len(whole)} within 2 %.")
    print(f"  Median {whole['error'].median():.2%}, worst {whole['error'].max():.2%}.")
    print(f"Parting: {parted['is_good'].sum()} of {len(parted)} as they should be.")
    covered = (parted["error"] - 1e-6 <= parted["uncertainty"]).sum()
    print(f"  The uncertainty covers every node in {covered}.")
    print(f"  It is at most {parted['uncertainty'].max():.1%} of the surge.")
    print(f"  The largest surge is at most {parted['surge_low'].max():.1%} low.")
    return 0 if whole["is_good"].all() and parted["is_good"].mean() >= 0.95 else 1


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]) if sys.argv[1:] else 1e10))

"""Speed on one thread, beside the other open solvers, and memory against duration.

    python tests/bench/speed.py --peer rthym=PYTHON --peer ptsnet=PYTHON --peer tsnet=PYTHON

Each PYTHON is the interpreter of an environment that holds that solver. The networks and the
solvers' drivers are in ../shared/peers. Compare figures only within one run.

Each ratio sets another solver's time loop against a time of ours, for the same number of grid
points and steps. `loop` is our time loop alone, recording the nodes as the others do. `call` is the
whole of `simulate` on one thread, with its checks, steady state, set-up and result, recording every
node and link. `usual` is the same call with no limit on its threads. None counts the loading of our
compiled code.
"""

import argparse
import json
import os
import resource
import statistics
import subprocess
import sys
import time
import warnings
from pathlib import Path
from typing import NamedTuple

PEERS = Path(__file__).resolve().parents[3] / "shared" / "peers"
WAVE_SPEED = 1219.2
FIGURES = ("mupdates_per_s", "setup_s", "peak_mb")
OUR_TIMES = ("loop", "call", "usual")


class Case(NamedTuple):
    file: Path
    step: float
    duration: float
    event: str
    """As the drivers take it."""
    peer_durations: dict
    """Slow solvers get a shorter run; speed is per point and step."""


CASES = {
    "line1000": Case(
        PEERS / "line1000.inp", 0.001, 200.0, "demand:J2:0.1:0.1", {"ptsnet": 5, "tsnet": 1}
    ),
    "Tnet3": Case(
        PEERS / "../inp/tsnet_Tnet3.inp",
        0.005,
        100.0,
        "valve:VALVE-179:0.1:1",
        {"ptsnet": 20, "tsnet": 1.5},
    ),
    "BWSN_F": Case(PEERS / "BWSN_F.inp", 0.005, 2.0, "", {"tsnet": 0}),
}


def our_event(ns, net, case):
    if not case.event:
        return ns.Burst(
            max(net, key=lambda n: net.nodes[n].get("demand", 0)), start=0.1, duration=0.1
        )
    kind, name, start, length = case.event.split(":")
    timing = {"start": float(start), "duration": float(length)}
    return (
        ns.SetDemand(name, flow=0.0, **timing)
        if kind == "demand"
        else ns.CloseValve(name, **timing)
    )


def measure_ours(name, options):
    """Time the loop alone, as the drivers do, with every node recorded at every step."""
    import netsurge as ns
    from netsurge.formats.files import read
    from netsurge.transient.start import StartingPoint

    warnings.simplefilter("ignore", ns.NetsurgeWarning)
    case, began = CASES[name], time.perf_counter()
    net = read(options.pop("file", case.file), wave_speed=WAVE_SPEED)
    if "atmosphere" in options:
        net.atmospheric_pressure = options.pop("atmosphere")
    reading, event = time.perf_counter() - began, our_event(ns, net, case)
    record = ns.Record(links=[], nodes=None if options.pop("histories", True) else [])
    settings = {"duration": case.duration, "time_step": case.step, "record": record, "threads": 1}
    began = time.perf_counter()
    run = StartingPoint(net).start([event], settings | options)
    ready = time.perf_counter()
    run.advance(run.steps)
    solving = time.perf_counter() - ready
    points = run.result().grid["points"].sum()
    return {
        "mupdates_per_s": points * run.steps / solving / 1e6,
        "setup_s": reading + ready - began,
        "whole_s": reading + time.perf_counter() - began,
        "peak_mb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    }


def measure_call(name, threads):
    """Time the whole of `simulate`, with its default recording."""
    import netsurge as ns

    warnings.simplefilter("ignore", ns.NetsurgeWarning)
    case = CASES[name]

    def timed(duration):
        net = ns.read(case.file, wave_speed=WAVE_SPEED)
        event, began = our_event(ns, net, case), time.perf_counter()
        result = ns.simulate(net, event, duration=duration, time_step=case.step, threads=threads)
        return time.perf_counter() - began, result.grid["points"].sum()

    timed(case.duration / 4)  # loads the compiled code
    seconds, points = timed(case.duration)
    return {"mupdates_per_s": points * case.duration / case.step / seconds / 1e6}


def median_of(command, repeats, threads=1):
    """The medians of the figures that a command prints as JSON; None if it fails."""
    limits = ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS") if threads else ("OPENBLAS_NUM_THREADS",)
    environment = os.environ | dict.fromkeys(limits, "1")
    runs = []
    for _ in range(repeats):
        done = subprocess.run(
            list(map(str, command)), capture_output=True, text=True, env=environment
        )
        if done.returncode:
            return None
        runs.append(json.loads(done.stdout.splitlines()[-1]))
    return {
        key: statistics.median(run[key] for run in runs)
        for key in (*FIGURES, "whole_s")
        if key in runs[0]
    }


def ours(name, repeats, **options):
    return median_of([sys.executable, __file__, "--measure", name, json.dumps(options)], repeats)


def our_call(name, threads):
    command = [sys.executable, __file__, "--measure-call", name, json.dumps(threads)]
    return median_of(command, 1, threads=threads)


def theirs(peer, python, name, repeats):
    case = CASES[name]
    duration = case.peer_durations.get(peer, case.duration)
    command = [python, PEERS / f"{peer}_driver.py", case.file, case.step, duration]
    event = case.event if peer == "rthym" or name != "line1000" else "valve:V1:0.1:0.1"
    command += ["--event", event] if event else []
    if peer == "ptsnet":  # It refuses Tnet3's lossless valves unless told not to check.
        command += {"BWSN_F": ["--method", "user"], "Tnet3": ["--skip-check"]}.get(name, [])
    return median_of(command, repeats) if duration else None


def model_costs(name, repeats):
    """The time with cavitation over that without, and with unsteady friction over steady.

    The atmosphere is made so heavy that nothing boils. Runs alternate, and the best of each counts.
    """
    variants = [{"cavitation": False}, {}, {"friction": "unsteady"}]
    speeds = [
        [ours(name, 1, atmosphere=1e8, **variant)["mupdates_per_s"] for variant in variants]
        for _ in range(repeats)
    ]
    off, on, unsteady = map(max, zip(*speeds, strict=True))
    return off / on, on / unsteady


def compare(name, peers, repeats):
    """The solvers take turns, so that a change in the machine's load falls on all alike."""
    rounds = [
        {"loop": ours(name, 1), "call": our_call(name, 1), "usual": our_call(name, None)}
        | {p: theirs(p, python, name, 1) for p, python in peers.items()}
        for _ in range(repeats)
    ]
    for solver in rounds[0]:
        if not all(found[solver] for found in rounds):
            print(f"{name:10}{solver:10}{'does not run':>12}")
            continue
        speed = statistics.median(r[solver][FIGURES[0]] for r in rounds)
        line = f"{name:10}{solver:10}{speed:12.1f}"
        for own in OUR_TIMES:
            ratio = statistics.median(r[own][FIGURES[0]] / r[solver][FIGURES[0]] for r in rounds)
            line += f"{ratio:12.1f}"
        if "peak_mb" in rounds[0][solver]:
            setup, peak = (statistics.median(r[solver][key] for r in rounds) for key in FIGURES[1:])
            line += f"{setup:10.2f}{peak:9.0f}"
        print(line)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=PYTHON")
    parser.add_argument("--case", action="append", choices=CASES)
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--peers-only", action="store_true")
    parser.add_argument("--measure", nargs=2, help=argparse.SUPPRESS)
    parser.add_argument("--measure-call", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure_call:
        name, threads = arguments.measure_call
        print(json.dumps(measure_call(name, json.loads(threads))))
        return
    if arguments.measure:
        print(json.dumps(measure_ours(arguments.measure[0], json.loads(arguments.measure[1]))))
        return
    for name in arguments.case or CASES:
        ours(name, 1, duration=0.2)  # compiles, if need be
    ratios = "".join(f"{own + ' ÷ it':>12}" for own in OUR_TIMES)
    print(f"{'case':10}{'solver':10} M updates/s{ratios}  set-up s  peak MB")
    for name in arguments.case or CASES:
        compare(name, dict(pair.split("=") for pair in arguments.peer), arguments.repeats)
    if arguments.peers_only:
        return
    print(f"\n{'case':10}{'cavitation on ÷ off':>21}{'unsteady ÷ steady':>19}")
    for name in arguments.case or CASES:
        cavitation, friction = model_costs(name, arguments.repeats)
        print(f"{name:10}{cavitation:21.2f}{friction:19.1f}")
    short, long = (ours("Tnet3", 1, duration=d, histories=False)["peak_mb"] for d in (20, 2000))
    print(
        f"\nEnvelopes only, Tnet3: peak memory for 2000 s is {long / short:.3f} times that "
        "for 20 s."
    )


if __name__ == "__main__":
    main()

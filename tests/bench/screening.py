"""The time to screen a town's junctions as hydrants, beside that of an earlier release.

    python tests/bench/screening.py --release PYTHON --every 10

PYTHON is the interpreter of an environment that holds that release. The network is L-TOWN, in
../shared/inp. Each release makes its runs in one process, and they take turns, so that a change in
the machine's load falls on both alike. Compare figures only within one run.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
NETWORK = PROJECT.parent / "shared" / "inp" / "wbh_L-TOWN.inp"


def measure(every, duration):
    """The processor time of a screening, once the solver is loaded, and each event's surge."""
    import netsurge as ns

    warnings.simplefilter("ignore", ns.NetsurgeWarning)
    net = ns.read(NETWORK)
    junctions = [name for name, kind in net.nodes(data="kind") if kind == "junction"][::every]
    options = {"executor": 1, "progress": False} | ({"duration": duration} if duration else {})
    ns.screen(net, "hydrants", hydrants=junctions[:: len(junctions) // 4 + 1], **options)
    began = time.process_time()
    ranking = ns.screen(net, "hydrants", hydrants=junctions, **options).ranking
    return {"seconds": time.process_time() - began, "surges": ranking["surge"].dropna().to_dict()}


def measured_by(python, arguments, source=None):
    """In another process, which sees no checkout but `source`."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment |= {"OMP_NUM_THREADS": "1"} | ({"PYTHONPATH": str(source)} if source else {})
    command = [python, Path(__file__).absolute(), "--measure", "--every", arguments.every]
    command += ["--duration", arguments.duration] if arguments.duration else []
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            list(map(str, command)),
            stdout=subprocess.PIPE,
            text=True,
            env=environment,
            cwd=folder,
            check=True,
        )
    return json.loads(done.stdout.splitlines()[-1])


def compare_surges(ours, theirs):
    """Each is a ranking: the surge of each event that ran, worst first."""
    shared = [event for event in theirs if event in ours]
    shares = {event: ours[event] / theirs[event] - 1 for event in shared}
    furthest = max(shared, key=lambda event: abs(shares[event]))
    print(f"Events that ran in only one of the two: {len(ours.keys() ^ theirs.keys())}")
    print(
        f"Surges differ by {statistics.median(map(abs, shares.values())):.2%} at the median, "
        f"and by {shares[furthest]:+.2%} at most ({furthest})."
    )
    worst = list(theirs)[:10]
    kept = len(set(worst) & set(list(ours)[:10]))
    print(f"Of the release's {len(worst)} worst events, {kept} are among ours.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", metavar="PYTHON")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth junction")
    parser.add_argument("--duration", type=float, help="of each run; automatic unless given")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--measure", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        print(json.dumps(measure(arguments.every, arguments.duration)))
        return
    versions = {"ours": (sys.executable, arguments, PROJECT)}
    if arguments.release:
        versions["release"] = (Path(arguments.release).absolute(), arguments)
    turns = [
        {name: measured_by(*how) for name, how in versions.items()}
        for _ in range(arguments.repeats)
    ]
    for name in versions:
        seconds = statistics.median(turn[name]["seconds"] for turn in turns)
        count = len(turns[0][name]["surges"])
        print(f"{name:8}{seconds:7.1f} s for {count} hydrants: {1e3 * seconds / count:.0f} ms each")
    if arguments.release:
        ratios = sorted(turn["ours"]["seconds"] / turn["release"]["seconds"] for turn in turns)
        print(
            f"ours ÷ release: {statistics.median(ratios):.2f}, "
            f"from {ratios[0]:.2f} to {ratios[-1]:.2f}"
        )
        compare_surges(turns[0]["ours"]["surges"], turns[0]["release"]["surges"])


if __name__ == "__main__":
    main()

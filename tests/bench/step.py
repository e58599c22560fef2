"""The time to get every node's surge within 2 % of the largest, beside an earlier release's.

    python tests/bench/step.py --release PYTHON

Each release is held against its own run at a very short step. It is timed at the longest of the
`STEPS` from which all the shorter ones are within 2 % too, in a call with the default recording.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
STEPS = (0.01, 0.008, 0.00625, 0.005, 0.004, 0.003, 0.0025, 0.002, 0.0016, 0.00125, 0.001)
SHORTEST = {"short pipes": 0.00025, "Tnet3": 0.0005}
REPEATS = 7


def case(ns, name):
    if name == "Tnet3":
        net = ns.read(ROOT.parent / "shared/inp/tsnet_Tnet3.inp", wave_speed=1200.0)
        return net, ns.CloseValve("VALVE-179", duration=1.0), 20.0
    net = ns.read(ROOT / "tests/faults/accuracy/short-pipes")
    return net, ns.SetDemand("200", flow=0.0, duration=0.5), 50.0


def measure(name):
    """In the release that this interpreter has: the step, and the least time that it takes."""
    import netsurge as ns

    warnings.simplefilter("ignore")
    net, event, duration = case(ns, name)

    def surges(step):
        nothing = ns.Record(nodes=[], links=[])
        found = ns.simulate(net, event, duration=duration, time_step=step, record=nothing).envelope
        return found[["min_head", "max_head"]].sub(found["initial_head"], axis=0).to_numpy()

    right, longest, times = surges(SHORTEST[name]), STEPS[-1], []
    for step in reversed(STEPS):
        if abs(surges(step) - right).max() > 0.02 * abs(right).max():
            break
        longest = step
    for _ in range(REPEATS):
        began = time.perf_counter()
        ns.simulate(net, event, duration=duration, time_step=longest)
        times.append(time.perf_counter() - began)
    return longest, min(times)


def measured_by(python, name, path):
    with tempfile.TemporaryDirectory() as elsewhere:
        command, environment = [python, __file__, "--case", name], os.environ | {"PYTHONPATH": path}
        return json.loads(subprocess.check_output(command, cwd=elsewhere, env=environment))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", metavar="PYTHON")
    parser.add_argument("--case", choices=SHORTEST, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.case:
        print(json.dumps(measure(given.case)))
        return
    for name in SHORTEST:
        step, ours = measured_by(sys.executable, name, str(ROOT))
        line = f"{name}: {ours:.3f} s at {1e3 * step:g} ms"
        if given.release:
            step, theirs = measured_by(given.release, name, "")
            line += f"; the release {theirs:.3f} s at {1e3 * step:g} ms; ratio {ours / theirs:.2f}"
        print(line)


if __name__ == "__main__":
    main()

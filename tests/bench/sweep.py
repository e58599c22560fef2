"""A sweep of 200 runs on ky4: one core against two, compiling, and memory against the count.

python tests/bench/sweep.py
"""

import logging
import os
import sys
import time
import warnings
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.shared import SHARED

import netsurge as ns

RUNS = 200


class Compiled(logging.Handler):
    count = 0

    def emit(self, record):
        self.count += 1


def timed(net, nodes, executor):
    def run(node):
        log, seen = logging.getLogger("netsurge.compile"), Compiled()
        log.setLevel(logging.INFO)
        log.addHandler(seen)
        burst = ns.Burst(node, start=0.5, duration=1.0)
        record = ns.Record(nodes=[], links=[])
        result = ns.simulate(net, burst, duration=30.0, record=record, threads=1)
        log.removeHandler(seen)
        return {
            "lowest": result.envelope["min_pressure"].min(),
            "compiled": seen.count,
            "process": os.getpid(),
            "memory": psutil.Process().memory_info().rss,
        }

    began = time.perf_counter()
    frame = ns.sweep(run, {"node": nodes}, executor=executor, progress=False)
    return time.perf_counter() - began, frame


if __name__ == "__main__":
    warnings.simplefilter("ignore", ns.NetsurgeWarning)
    network = ns.read(next((SHARED / "inp").glob("*ky4.inp")))
    junctions = [name for name, kind in network.nodes(data="kind") if kind == "junction"][:RUNS]
    timed(network, junctions[:1], 1)
    (one, alone), (two, shared) = (timed(network, junctions, cores) for cores in (1, 2))
    print(
        f"{RUNS} runs: {one:.1f} s on one core, {two:.1f} s on two, {one / two:.2f} times as fast"
    )
    print(f"The same answers: {alone['lowest'].equals(shared['lowest'])}")
    print(f"Kernels that the workers compiled: {shared['compiled'].sum()}")
    for title, frame in (
        ("One process", alone),
        ("A worker", shared[shared["process"] == shared["process"][0]]),
    ):
        early, late = (
            frame["memory"].iloc[part].max() for part in (slice(10, 30), slice(-20, None))
        )
        print(f"{title}: its memory in the last runs is {late / early:.3f} times that in the first")

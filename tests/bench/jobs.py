"""Whole jobs of the command line, from the interpreter's start to its exit.

python tests/bench/jobs.py [--release PYTHON] [--repeats 7] [--job NAME]

Each job takes turns with an import of three libraries, and with the same job in the environment of
an earlier release. Ratios are medians over the turns.
"""

import argparse
import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
INP = ROOT.parent / "shared" / "inp"
IMPORTS = ["-c", "import numba, pandas, networkx"]
CLOSURE = "--close VALVE-179 --over 2 --duration 120"
JOBS = {
    "Tnet3": ("tsnet_Tnet3.inp", f"{CLOSURE} --time-step 0.008"),
    "Tnet3-automatic": ("tsnet_Tnet3.inp", CLOSURE),
    "Net6": ("wntr_Net6.inp", "--trip PUMP-3830 --trip PUMP-3831 --duration 120 --time-step 0.01"),
}


class Cost(NamedTuple):
    seconds: float
    written: int


def cost(python, words, source=None):
    """That of one process in an empty folder. It takes netsurge from `source`, if that is given."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment |= {"PYTHONPATH": str(source)} if source else {}
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        done = subprocess.run([python, *words], cwd=folder, env=environment, capture_output=True)
        seconds = time.perf_counter() - began
        if done.returncode:
            sys.exit(f"{python} {' '.join(words)} failed:\n{done.stderr.decode()}")
        return Cost(seconds, sum(f.stat().st_size for f in Path(folder).rglob("*") if f.is_file()))


def ratio(costs, others):
    ratios = [one.seconds / other.seconds for one, other in zip(costs, others, strict=True)]
    return f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def measure(name, release, repeats):
    file, flags = JOBS[name]
    words = ["-m", "netsurge", "run", str(INP / file), *flags.split()]
    rivals = {"imports": (sys.executable, IMPORTS), "ours": (sys.executable, words, ROOT)}
    rivals |= {"release": (release, words)} if release else {}
    # The first turn compiles the kernels, and is not counted.
    turns = [{who: cost(*how) for who, how in rivals.items()} for _ in range(1 + repeats)][1:]
    costs = {who: [turn[who] for turn in turns] for who in rivals}
    seconds = {who: statistics.median(each.seconds for each in costs[who]) for who in rivals}
    print(f"{name}, where the imports take {seconds['imports']:.2f} s")
    for who in list(rivals)[1:]:
        print(
            f"  {who:8}{seconds[who]:5.2f} s, ÷ the imports {ratio(costs[who], costs['imports'])}; "
            f"{costs[who][0].written / 1e6:.1f} MB written"
        )
    if release:
        share = costs["ours"][0].written / costs["release"][0].written
        print(f"  ours ÷ release: time {ratio(costs['ours'], costs['release'])}; bytes {share:.2f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--release", metavar="PYTHON", help="that of an earlier release")
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--job", action="append", choices=JOBS, help="all unless given")
    asked = parser.parse_args()
    if not INP.is_dir():
        sys.exit(f"The networks are not in {INP}.")
    # An install has bytecode, as the libraries do. A checkout may have none.
    compileall.compile_dir(ROOT / "netsurge", quiet=1)
    release = asked.release and str(Path(asked.release).absolute())
    for name in asked.job or JOBS:
        measure(name, release, max(asked.repeats, 1))


if __name__ == "__main__":
    main()

"""What `run` leaves out of its files, what it says of that, and what it loads to do so."""

import errno
import re
import subprocess
import sys
import threading
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from support.shared import ROOT

import netsurge as ns
from netsurge.cli import rows
from netsurge.formats import export
from netsurge.formats.stored import folder
from netsurge.formats.stored.histories import HistoryWriter
from netsurge.results import histories
from netsurge.results.result import data_of
from netsurge.transient import run

JOB = "run town.inp --close INLET --over 0.5 --duration 12 --time-step 0.005"


@pytest.fixture
def few_rows(monkeypatch):
    """120 stored rows and 40 in CSV, in many blocks."""
    monkeypatch.setattr(rows, "_STORED", rows._Allowance(0, 120, 120))
    monkeypatch.setattr(rows, "_CSV", rows._Allowance(0, 40, 40))
    monkeypatch.setattr(histories, "BLOCK", 5_000)


def every_step():
    closure = ns.CloseValve("INLET", start=1.0, duration=0.5)
    return ns.simulate(ns.read("town.inp"), closure, duration=12.0, time_step=0.005)


@pytest.mark.parametrize("most_held", [10**9, 20_000, 0])
@pytest.mark.parametrize("is_paused", [False, True])
def test_the_rows_that_are_kept_are_true(netsurge, few_rows, monkeypatch, most_held, is_paused):
    monkeypatch.setattr(folder, "MOST_IN_MEMORY", most_held)
    monkeypatch.setattr(run, "thread_count", lambda *_: 1 + is_paused)
    assert netsurge(JOB)[0] == 0
    whole, stored = every_step(), ns.load("town-results")
    assert stored.envelope.equals(whole.envelope)
    for key, frame in data_of(whole).histories.items():
        if frame.size and key[0] != histories.SNAPSHOTS:
            assert data_of(stored).histories[key].equals(frame.iloc[::20])
    written = pd.read_csv("town-results/pressure.csv", index_col=0)
    assert written.index.tolist() == whole.pressure.index[::60].tolist()
    assert written.to_numpy() == pytest.approx(whole.pressure.to_numpy()[::60], rel=1e-6)


def test_the_assumptions_say_by_how_much_the_rows_miss_a_peak(netsurge, few_rows):
    out, whole = netsurge(JOB)[1], every_step().pressure
    said = ns.load("town-results").assumptions[-1]
    for which, stride in (("Stored", 20), ("CSV", 60)):
        kept = whole.iloc[::stride]
        missed = pd.concat([whole.max() - kept.max(), kept.min() - whole.min()])
        assert (
            f"{which} histories have a row every {0.005 * stride:g} s, and miss a peak by up to "
            f"{missed.max() / 1e3:,.1f} kPa, at {missed.idxmax()}."
        ) in said
    for text in (
        out,
        *(Path("town-results", n).read_text() for n in ("summary.txt", "report.html")),
    ):
        assert said in " ".join(text.split())


def test_a_run_that_finds_its_own_end_says_so_too(netsurge, few_rows):
    assert netsurge("run town.inp --close INLET --over 60")[0] == 0
    stored = ns.load("town-results")
    assert 120 <= len(stored.head) <= 240
    assert sum("a row every" in text for text in stored.assumptions) == 1
    assert (
        f"Stored histories have a row every {stored.head.index[1]:.4g} s" in stored.assumptions[-1]
    )


@pytest.mark.parametrize("quantity", ["head", "pressure", "absolute_pressure"])
def test_a_plot_of_thinned_rows_reaches_the_true_peaks(netsurge, few_rows, quantity):
    netsurge(JOB)
    stored, true = ns.load("town-results"), every_step().node("INLET-UP")[quantity]
    assert stored.node("INLET-UP")[quantity].max() < true.max() * (1 - 1e-5)
    line = ns.plot.history(stored, "INLET-UP", quantity).lines[0]
    plt.close()
    drawn = pd.Series(line.get_ydata(), line.get_xdata()) * (1 if quantity == "head" else 1e3)
    assert drawn.index.is_monotonic_increasing
    assert [drawn.min(), drawn.max()] == pytest.approx([true.min(), true.max()], rel=1e-6)


def test_a_given_interval_holds_for_every_file(netsurge, few_rows, tmp_path):
    case = 'format = 1\nnetwork = "town.inp"\nduration = 4.0\ntime_step = 0.005\n'
    (tmp_path / "c.toml").write_text(f"{case}[record]\ninterval = 0.005\n")
    status, out, _ = netsurge("run c.toml")
    assert (status, "a row every" in out) == (0, False)
    assert len(ns.load("c-results").flow) == len(pd.read_csv("c-results/flow.csv")) == 801


@pytest.mark.parametrize("job", [(HistoryWriter, "append"), (export, "_write_history")])
def test_a_full_disk_in_the_background_leaves_the_earlier_results(netsurge, monkeypatch, job):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left")

    netsurge("run town.inp --duration 1")
    monkeypatch.setattr(*job, full)
    status, _, error = netsurge(JOB)
    assert (status, "Make room on the disk" in error) == (2, True)
    assert ns.load("town-results").duration == pytest.approx(1.0)
    assert not list(Path("town-results").glob(".netsurge-*"))
    assert not [thread for thread in threading.enumerate() if "netsurge" in thread.name]


def test_a_failed_run_ends_while_its_writer_is_paused(netsurge, few_rows, monkeypatch, tmp_path):
    monkeypatch.setattr(run, "thread_count", lambda *_: 2)
    (tmp_path / "c.toml").write_text(
        'format = 1\nnetwork = "town.inp"\nduration = 9.0\ntime_step = 0.1\n'
        '[[events]]\ntype = "SetHead"\nnode = "HILL-TANK"\nhead = "1e5 m"\nstart = 5.0\n'
    )
    assert netsurge("run c.toml")[0] == 3
    assert not (tmp_path / "c-results").exists()


def command(folder, *words):
    words = [sys.executable, "-X", "importtime", "-m", "netsurge", *map(str, words)]
    return subprocess.run(words, cwd=folder, capture_output=True, text=True)


def test_a_run_of_an_inp_file_loads_nothing_for_curtains_tables_or_plots(tmp_path):
    done = command(tmp_path, "run", ROOT / "networks/town.inp", "--duration", 1)
    loaded = set(re.findall(r"\| +([\w.]+)$", done.stderr, re.MULTILINE))
    assert (done.returncode, "netsurge.report.page" in loaded) == (0, True)
    assert done.stdout.endswith("lie beside it.\n")
    unwanted = {"shapely", "matplotlib", "pint", "rich", "netsurge.curtain"}
    assert not loaded & {*unwanted, "netsurge.formats.tabular", "netsurge.formats.case.reader"}


def test_the_program_keeps_its_exit_status(tmp_path):
    done = command(tmp_path, "check", "absent.inp")
    assert (done.returncode, "Error: absent.inp" in done.stderr) == (2, True)

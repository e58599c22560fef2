"""Large grids: blocks and threads change no result."""

import sys
import threading

import pandas as pd
import pytest
from support.networks import protected_network, random_events

import netsurge as ns
from netsurge.compiled import Rows
from netsurge.junctions.clusters import Clusters
from netsurge.junctions.pairs import Pair, PairSystem
from netsurge.transient import node_step, scheduler
from netsurge.transient.recording import channels, paging
from netsurge.transient.setup import grid


@pytest.fixture
def finely_shared(monkeypatch):
    """Cuts even a small network into many tasks, and gives it every thread that it asks for."""
    for module, name in ((grid, "_BLOCK"), (node_step, "_BLOCK"), (channels, "_BLOCK_WIDTH")):
        monkeypatch.setattr(module, name, 3)
    monkeypatch.setattr("netsurge.transient.run.thread_count", lambda asked, points: asked or 1)


def run(seed, **options):
    net = protected_network(seed)
    friction = ("steady", "quasi-steady", "unsteady")[seed % 3]
    events = random_events(net, seed)
    return ns.simulate(net, events, duration=1.5, time_step=0.01, friction=friction, **options)


@pytest.mark.parametrize("seed", range(12))
def test_threads_give_identical_results(seed, finely_shared):
    alone, together = run(seed, threads=1), run(seed, threads=3)
    for name in ("head", "flow", "envelope", "pipe_envelope", "cavities"):
        pd.testing.assert_frame_equal(
            getattr(alone, name), getattr(together, name), check_exact=True
        )


@pytest.mark.parametrize("seed", range(12))
def test_blocks_and_the_short_cut_for_pairs_change_only_rounding(seed, request, monkeypatch):
    usual = run(seed)
    request.getfixturevalue("finely_shared")
    monkeypatch.setattr(Clusters, "pairs", lambda _: PairSystem(pairs=Rows(Pair, 0)))
    assert (run(seed).head - usual.head).abs().max(axis=None, skipna=False) < 1e-5


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux fetches pages ahead")
def test_pages_are_fetched_only_on_a_spare_thread_and_no_history_changes(monkeypatch):
    fetchers, fetch = set(), paging._fetch
    monkeypatch.setattr(paging, "_LEAST_BYTES", 1)
    monkeypatch.setattr(paging, "_fetch", lambda r: (fetch(r), fetchers.add(threading.get_ident())))
    monkeypatch.setattr("netsurge.transient.run.threads_allowed", lambda asked: asked)
    alone = run(0, threads=1)
    assert not fetchers
    helped = run(0, threads=2)
    assert fetchers - {threading.get_ident()}
    for name in ("head", "flow"):
        pd.testing.assert_frame_equal(getattr(alone, name), getattr(helped, name), check_exact=True)


def test_a_failure_stops_every_thread_at_the_same_step(finely_shared):
    net = ns.Network()
    net.add_reservoir("R", head=50.0)
    for number in range(6):
        net.add_reservoir(number, head=50.0)
        net.add_pipe(
            f"P{number}",
            "R",
            number,
            length=2400,
            diameter=0.02,
            friction_factor=0.05,
            wave_speed=1200,
        )
    ends = []
    for threads in (1, 3):
        with pytest.raises(ns.SolverError, match="too fast") as stop:
            ns.simulate(
                net,
                ns.SetHead("R", head=1e6, start=1.0),
                duration=9,
                time_step=0.1,
                threads=threads,
            )
        ends.append(stop.value.result.head)
    pd.testing.assert_frame_equal(*ends, check_exact=True)


def test_small_grids_and_workers_take_one_thread(monkeypatch):
    assert scheduler.thread_count(8, [8000] * 4) == scheduler.thread_count(8, [10**6]) == 1
    monkeypatch.setattr("multiprocessing.parent_process", object)
    assert scheduler.thread_count(None, [8000] * 100) == 1

"""Runs that share a starting point give what they would have given alone."""

import pickle

import pandas as pd
import pytest
from support.networks import line, protected_network, random_events

import netsurge as ns
from netsurge.simulation.refinement import Refinement
from netsurge.transient import start
from netsurge.transient.start import StartingPoint


def assert_same(one, other):
    for name in ("head", "flow", "outflow", "envelope", "pipe_envelope"):
        pd.testing.assert_frame_equal(getattr(one, name), getattr(other, name), check_exact=True)
    assert (one.warnings, one.assumptions) == (other.warnings, other.assumptions)


def junctions_of(net):
    return [name for name, kind in net.nodes(data="kind") if kind == "junction"]


@pytest.mark.parametrize("seed", range(6))
def test_a_run_leaves_nothing_behind_for_the_next(seed):
    net = protected_network(seed)
    events, point = random_events(net, seed), StartingPoint(net)
    for step in (0.01, 0.004, 0.01):
        options = {"duration": 1.5, "time_step": step}
        assert_same(
            Refinement(point, events, options).result(), ns.simulate(net, events, **options)
        )


def test_the_network_is_checked_and_solved_once(monkeypatch):
    calls = []
    for name in ("checked", "solve_steady"):
        real = getattr(start, name)
        monkeypatch.setattr(
            start, name, lambda *a, real=real, name=name, **k: calls.append(name) or real(*a, **k)
        )
    point = StartingPoint(line())
    for step in (0.01, 0.005):
        point.start([], {"duration": 0.1, "time_step": step}).finish()
    assert calls == ["checked", "solve_steady"]


@pytest.mark.parametrize("seed", range(4))
def test_an_added_device_acts_as_an_attached_one_and_in_its_own_run_alone(seed):
    net, options = protected_network(seed), {"duration": 1.0, "time_step": 0.01}
    point, nozzle = StartingPoint(net), ns.Nozzle(name="added", diameter=0.02)
    events = random_events(net, seed)
    for junction in junctions_of(net)[:3]:
        changed = protected_network(seed)
        changed.attach(junction, nozzle)
        result = Refinement(point.with_device(junction, nozzle), events, options).result()
        assert_same(result, ns.simulate(changed, events, **options))
        assert nozzle in pickle.loads(pickle.dumps(result)).network.nodes[junction]["devices"]
    assert_same(Refinement(point, events, options).result(), ns.simulate(net, events, **options))


def test_an_added_device_is_doubted_though_an_earlier_run_had_no_doubt():
    net, options = line(friction_factor=0.02), {"duration": 0.1, "time_step": 0.01}
    point, nozzle = StartingPoint(net), ns.Nozzle(diameter=20.0)
    assert not any("diameter" in text for text in point.start([], options).finish().warnings)
    result = point.with_device(junctions_of(net)[0], nozzle).start([], options).finish()
    assert any("diameter" in text for text in result.warnings)

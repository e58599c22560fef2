"""A run finds its own duration, and one that is given gets the same judgement."""

import math

import numpy as np
import pytest
from support.checks import envelopes_only
from support.networks import HEAD, JOUKOWSKY, line, random_main
from support.samples import curtain
from support.shared import FAULTS, corpus, shared

import netsurge as ns
from netsurge.model.checks import checked
from netsurge.model.layout import Layout
from netsurge.results.result import data_of
from netsurge.transient.duration import settling
from netsurge.transient.duration.periods import mass_period, wave_period
from netsurge.transient.setup import size_check

STOP = ns.SetDemand("J", flow=0.0, duration=0.5)


def is_too_short(result):
    return result.verdict.reasons["what"].str.contains("duration").any()


def shortfall(result, longer):
    """How far its envelope falls short of a longer run's, as a share of what is allowed: 2 % of the
    largest surge, or 5 cm."""
    nodes = longer.envelope
    surge = (
        (nodes[["min_head", "max_head"]].sub(nodes["initial_head"], axis=0)).abs().max(axis=None)
    )
    pairs = [(result.envelope, nodes), (result.pipe_envelope, longer.pipe_envelope)]
    gaps = [(b["max_head"] - a["max_head"], a["min_head"] - b["min_head"]) for a, b in pairs]
    return np.concatenate([np.ravel(gap) for gap in gaps]).max() / max(0.02 * surge, 0.05)


def ten_times_as_long(net, events, result):
    options = {"time_step": result.time_step, "record": envelopes_only()}
    return ns.simulate(net, events, duration=10 * result.duration, **options)


def test_a_long_main_is_run_until_its_peak_has_passed():
    result = ns.simulate(ns.read(FAULTS / "long-main.inp"), ns.TripPump("P", start=1.0))
    peak = result.envelope.loc["HDR"]
    assert (peak["max_pressure"], peak["time_of_max"]) == pytest.approx((19.4e5, 81), rel=0.005)
    assert not is_too_short(result)
    assert result.options["duration"] is None


@pytest.mark.parametrize("duration", [31.0, 60.0, 85.0])
def test_a_run_that_ends_too_soon_does_not_pass(duration):
    net = ns.read(FAULTS / "long-main.inp", pressure_rating=25e5)
    with pytest.warns(ns.NetsurgeWarning, match="Lengthen its duration to at least"):
        result = ns.simulate(net, ns.TripPump("P", start=1.0), duration=duration)
    assert (result.verdict.status, is_too_short(result)) == ("undecided", True)


@pytest.mark.parametrize("seed", range(12))
def test_the_duration_that_a_run_found_is_enough_when_it_is_given(seed):
    net, events = random_main(seed)
    found = ns.simulate(net, events, record=envelopes_only(), time_step=0.02)
    given = ns.simulate(net, events, duration=found.duration, time_step=0.02)
    assert given.envelope.equals(found.envelope)
    assert is_too_short(given) == is_too_short(found)


def test_undamped_ringing_is_no_reason_to_go_on():
    result = ns.simulate(line(pressure_rating=3e6), STOP)
    assert result.duration < 2 * 4.0
    assert result.verdict.status == "pass"
    extremes = result.envelope.loc["J", ["min_head", "max_head"]].to_list()
    assert extremes == pytest.approx([HEAD - JOUKOWSKY, HEAD + JOUKOWSKY])


def test_a_networks_slow_times_are_those_of_the_closed_forms():
    net = line()
    net.add_junction("K")
    net.add_pipe("Q", "J", "K", length=300.0, diameter=0.05, friction_factor=0, wave_speed=400.0)
    net.attach("J", ns.SurgeTank(diameter=3.0))
    assert wave_period(Layout(checked(net))) == pytest.approx(4 * (1.0 + 0.75))
    period = 2 * math.pi * math.sqrt(1200.0 * (3.0 / 0.5) ** 2 / net.gravity)
    assert mass_period(data_of(ns.simulate(net, duration=0.1)).network_state, []) == pytest.approx(
        period, rel=1e-3
    )
    result = ns.simulate(net, STOP, record=envelopes_only(), time_step=0.05)
    swing = 0.1 / (math.pi / 4 * 3.0**2) * period / (2 * math.pi)
    assert result.envelope.loc["J", "min_head"] == pytest.approx(HEAD - swing, abs=0.01)
    assert period < result.duration < 3 * period


def shut_in(leak):
    """A main whose two valves shut. It rings within its first extremes, while it slowly leaks."""
    net = ns.Network(least_pressure=1e5)
    net.add_reservoir("R", head=100.0, elevation=0.0)
    net.add_reservoir("S", head=98.0, elevation=0.0)
    net.add_junction("A")
    net.add_junction("B", demand=leak)
    net.add_valve("in", "R", "A", diameter=0.5, loss_coefficient=200.0)
    net.add_valve("out", "B", "S", diameter=0.5, loss_coefficient=200.0)
    net.add_pipe("P", "A", "B", length=2000.0, diameter=0.5, roughness=1e-3, wave_speed=1000.0)
    return net, [ns.CloseValve(name, duration=0.5) for name in ("in", "out")]


def test_a_zone_that_is_slowly_draining_is_followed_to_its_end():
    net, events = shut_in(2e-4)
    options = {"friction": "unsteady", "time_step": 0.02, "record": envelopes_only()}
    assert ns.simulate(net, events, duration=60, **options).verdict.status == "undecided"
    assert ns.simulate(net, events, **options).verdict.status == "fail"
    assert ns.simulate(*shut_in(0.0), **options).verdict.status == "pass"


def test_a_tank_that_is_slowly_emptying_is_followed_to_its_end():
    net, events = shut_in(5e-3)
    net.least_pressure = -9e4
    net.attach("A", ns.SurgeTank(diameter=1.0, one_way=True, level=1.0))
    early = ns.simulate(net, events, duration=100.0, time_step=0.02)
    assert (early.verdict.status, is_too_short(early)) == ("undecided", True)
    assert "SurgeTank empties" in str(ns.simulate(net, events, time_step=0.02).verdict)


def test_air_that_is_still_to_be_let_out_holds_the_run_until_it_slams():
    net = line(head=30.0, friction_factor=0.02, pressure_rating=1e7)
    net.attach("J", ns.AirValve(inflow_diameter=0.1, outflow_diameter=0.002))
    result = ns.simulate(net, STOP, time_step=0.01)
    air = result.node("J")["air_valve_air_volume"]
    slam = air[air.idxmax() :].eq(0).idxmax()
    assert air.max() > 0.01
    assert result.duration > slam
    assert is_too_short(ns.simulate(net, STOP, duration=0.9 * slam, time_step=0.01))


def test_a_run_that_reaches_its_cap_is_undecided(monkeypatch):
    monkeypatch.setattr(settling, "_MOST_STEPS", 1500)
    with pytest.warns(ns.NetsurgeWarning, match="reached the cap on an automatic duration"):
        result = ns.simulate(*shut_in(2e-4), friction="unsteady", time_step=0.01)
    assert result.verdict.status == "undecided"


def test_a_simulation_gets_the_same_judgement():
    simulation = ns.Simulation(line(pressure_rating=3e6), STOP, time_step=0.01)
    statuses = []
    for time, event in ((1.0, None), (9.0, None), (9.5, ns.SetDemand("J", flow=0.01)), (20, None)):
        if event:
            simulation.add(event)
        simulation.advance(time)
        statuses.append(simulation.result().verdict.status)
    assert statuses == ["undecided", "pass", "undecided", "pass"]


@pytest.mark.parametrize("is_stored", [False, True])
def test_histories_are_thinned_to_fit_and_keep_their_true_values(is_stored, monkeypatch, tmp_path):
    monkeypatch.setattr(size_check, "_MOST_NUMBERS", 1)
    net, shares = line(head=40.0, friction_factor=0.02), []
    place = tmp_path / "run" if is_stored else None
    found = ns.simulate(net, STOP, time_step=0.005, save_to=place, progress=shares.append)
    whole = ns.simulate(net, STOP, time_step=0.005, duration=found.duration)
    assert 250 <= len(found.head) <= 500 < len(whole.head)
    for table in ("node", "J"), ("link", "P"):
        ours, theirs = (getattr(result, table[0])(table[1]) for result in (found, whole))
        assert ours.equals(theirs.loc[ours.index])
    assert found.node("J")["cavity_volume"].max() > 0
    assert "thinned to a row every" in found.summary()
    assert (shares == sorted(shares), shares[-1]) == (True, 1.0)


def test_a_curtain_is_run_until_it_has_started_up():
    net = curtain()
    result = ns.simulate(net, ns.StartCompressor(duration=2.0))
    wanted = ns.steady(net).holes["mass_flow"].sum()
    assert result.holes["mass_flow"].sum() == pytest.approx(wanted, rel=0.01)
    assert 100 < len(result.along("ring-1-hose-1")) <= 600


def usual_events(net):
    """A trip of all pumps, or else a stop of the largest demand."""
    state = ns.steady(net)
    if len(pumps := state.links.index[state.links["kind"] == "pump"]):
        return [ns.TripPump(name, start=1.0) for name in pumps]
    demands = state.nodes.query("kind == 'junction'")["demand"]
    return [ns.SetDemand(n, flow=0.0, start=1.0, duration=1.0) for n in demands.nlargest(1).index]


@pytest.mark.parametrize("path", corpus(largest_quick=1e4))
def test_the_automatic_duration_reaches_the_envelope_of_a_run_ten_times_as_long(path):
    net = ns.read(path)
    events, length = usual_events(net), path.stat().st_size
    step = 0.05 if length > 1e6 else 0.01 if length > 2e5 else None
    result = ns.simulate(net, events, time_step=step, record=envelopes_only())
    assert not is_too_short(result)
    assert shortfall(result, ten_times_as_long(net, events, result)) <= 1


@pytest.mark.parametrize("name", ["wntr_Net3", pytest.param("wntr_Net6", marks=pytest.mark.corpus)])
def test_a_trip_of_all_pumps_does_not_stop_in_mid_collapse(name):
    net = ns.read(shared(f"inp/{name}.inp"))
    events, options = usual_events(net), {"time_step": 0.01, "record": envelopes_only()}
    found, early, long = (ns.simulate(net, events, duration=d, **options) for d in (None, 31, 600))
    assert is_too_short(early)
    assert shortfall(found, long) <= 1 < shortfall(early, long)


def test_ringing_is_carried_down_with_a_zone_that_a_check_valve_has_shut_in():
    net = ns.Network(default_wave_speed=1000.0)
    net.add_reservoir("S", head=90.0, elevation=0.0)
    for name, demand in (("A", 0.01), ("B", 0.0), ("C", 0.04), ("D", 0.0)):
        net.add_junction(name, demand=demand)
    net.add_valve("V", "A", "B", diameter=0.2, loss_coefficient=4.0, check_valve=True)
    for ends, length, bore in (("SA", 1000.0, 0.3), ("BC", 1000.0, 0.25), ("CD", 500.0, 0.1)):
        net.add_pipe(ends, *ends, length=length, diameter=bore, roughness=1e-4)
    event = ns.SetDemand("C", flow=5e-4, duration=1.0)
    result = ns.simulate(net, event)
    assert not is_too_short(result)
    assert shortfall(result, ten_times_as_long(net, event, result)) <= 1


@pytest.mark.parametrize("duration", [None, 7.8, 8.9])
def test_a_column_that_coasts_through_its_pump_is_followed_until_the_check_valve_stops_it(duration):
    net = ns.Network(pressure_rating=4e5)
    net.add_reservoir("S", head=5.0, elevation=0.0)
    net.add_reservoir("T", head=28.0, elevation=0.0)
    net.add_junction("J")
    net.add_pump("U", "S", "J", curve=[(0.25, 31.6)], inertia=3.9, rpm=1480.0)
    net.add_pipe("P", "J", "T", length=1000.0, diameter=0.48, roughness=1e-4, wave_speed=1200.0)
    event = ns.TripPump("U", start=1.0)
    assert ns.simulate(net, event, duration=90.0).envelope.loc["J", "time_of_max"] > 9
    status = ns.simulate(net, event, duration=duration).verdict.status
    assert status == ("undecided" if duration else "fail")


def test_a_tank_that_would_take_hours_to_empty_does_not_pass():
    net, events = shut_in(5e-3)
    net.least_pressure = -9e4
    net.attach("A", ns.SurgeTank(diameter=6.0, one_way=True, level=3.0))
    result = ns.simulate(net, events, time_step=0.02)
    assert (result.verdict.status, result.duration < 1800) == ("undecided", True)
    assert "gives liquid that nothing replaces" in result.verdict.reasons["what"].item()

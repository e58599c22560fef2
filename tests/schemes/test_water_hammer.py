"""Classical water hammer, against closed forms and other solvers."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp
from support.checks import assert_as_stated, largest_movement
from support.networks import (
    AREA,
    FLOW,
    GRAVITY,
    HEAD,
    JOUKOWSKY,
    LENGTH,
    WAVE_SPEED,
    line,
    valve_line,
)
from support.shared import shared

import netsurge as ns

STOP = ns.SetDemand("J", flow=0.0)


@pytest.mark.parametrize("time_step", [None, 0.01, 0.0173, 0.3])
def test_instant_closure_gives_joukowskys_rise_at_any_step(time_step):
    result = ns.simulate(line(), STOP, duration=10.0, time_step=time_step, cavitation=False)
    assert result.envelope.loc["J", "max_head"] - HEAD == pytest.approx(JOUKOWSKY, rel=1e-9)
    assert HEAD - result.envelope.loc["J", "min_head"] == pytest.approx(JOUKOWSKY, rel=1e-9)


def test_a_valve_gives_joukowskys_rise_too():
    result = ns.simulate(valve_line(), ns.CloseValve("V"), duration=1.5, cavitation=False)
    assert result.envelope.loc["J", "max_head"] - HEAD == pytest.approx(JOUKOWSKY, rel=1e-9)


@pytest.mark.parametrize("time_step", [0.01, 0.0173, 0.07])
def test_the_period_is_four_crossings_though_the_step_does_not_fit(time_step):
    rise = ns.simulate(line(), STOP, duration=41.0, time_step=time_step).head["J"] - HEAD
    time, rise = rise.index.to_numpy(), rise.to_numpy()
    up = np.flatnonzero((rise[1:-1] < 0) & (rise[2:] >= 0)) + 1
    crossings = time[up] - rise[up] / (rise[up + 1] - rise[up]) * time_step
    assert np.diff(crossings).mean() == pytest.approx(4 * LENGTH / WAVE_SPEED, rel=2e-4)


def test_a_slow_linear_stop_gives_michauds_rise():
    result = ns.simulate(line(), ns.SetDemand("J", flow=0.0, duration=7.0), duration=20.0)
    expected = 2 * LENGTH * FLOW / AREA / (GRAVITY * 7.0)
    assert result.envelope.loc["J", "max_head"] - HEAD == pytest.approx(expected, rel=1e-9)


def test_a_junction_transmits_by_admittance():
    pipes = {"A": (0.5, 1200.0), "B": (0.3, 1000.0), "C": (0.8, 400.0)}
    net = ns.Network()
    net.add_junction("J")
    for name, (diameter, speed) in pipes.items():
        net.add_reservoir(name, head=50.0)
        net.add_pipe(
            name, name, "J", length=speed, diameter=diameter, wave_speed=speed, friction_factor=0
        )
    head = ns.simulate(net, ns.SetHead("A", head=60.0), duration=2.0, time_step=0.01).head["J"]
    admittance = {name: diameter**2 / speed for name, (diameter, speed) in pipes.items()}
    assert head[1.0] == pytest.approx(50.0, abs=1e-9)
    assert head[1.5] - 50 == pytest.approx(
        20 * admittance["A"] / sum(admittance.values()), rel=1e-9
    )


def test_valve_closure_follows_allievis_chain_equations():
    net = line(demand=0.0)
    net.attach("J", ns.OutletValve(flow=FLOW, characteristic="linear"))
    head = ns.simulate(net, ns.CloseValve("J", duration=8.0, exponent=1.5), duration=12.0).head["J"]
    rho, root, flow = JOUKOWSKY / (2 * HEAD), 1.0, 1.0
    for time in (2.0, 4.0, 6.0, 8.0, 10.0):
        tau = 1 - min(time / 8.0, 1.0) ** 1.5
        root = -rho * tau + math.sqrt((rho * tau) ** 2 + 2 + 2 * rho * flow - root**2)
        flow = tau * root
        assert head[time] == pytest.approx(HEAD * root**2, rel=1e-8)


def chain(lengths):
    net = ns.Network()
    net.add_reservoir(0, head=HEAD, elevation=0.0)
    for number, length in enumerate(lengths, start=1):
        net.add_junction(number, demand=FLOW if number == len(lengths) else 0.0)
        net.add_pipe(
            number,
            number - 1,
            number,
            length=length,
            diameter=0.5,
            wave_speed=WAVE_SPEED,
            friction_factor=0.0,
        )
    return net


def test_pipes_shorter_than_a_step_carry_a_wave_at_its_true_speed_without_overshoot():
    lengths = np.random.default_rng(1).uniform(0.1, 11.9, 200)
    lengths *= LENGTH / lengths.sum()
    result = ns.simulate(
        chain(lengths), ns.SetDemand(200, flow=0.0), duration=3.0, time_step=0.0125
    )
    rise = result.head[200] - HEAD
    assert (result.grid["reaches"] == 0).all()
    assert rise.max() == pytest.approx(JOUKOWSKY, rel=1e-7)
    # A front's mean arrival time survives any smearing: the area under the trace gives it.
    assert (rise.iloc[1:] + JOUKOWSKY).sum() * 0.0125 / (2 * JOUKOWSKY) == pytest.approx(
        2.0, rel=1e-6
    )


@pytest.mark.parametrize("length", [30.0, 120.0])
@pytest.mark.parametrize("friction", ["steady", "quasi-steady"])
def test_a_flow_builds_up_as_a_rigid_column_does(length, friction):
    net = line(demand=0.0, length=length, friction_factor=0.03, diameter=0.1)
    net.add_reservoir("S", head=HEAD)
    net.add_valve("V", "J", "S", diameter=0.1)
    event = ns.SetHead("S", head=HEAD - 2.0)
    flow = ns.simulate(net, event, duration=30.0, time_step=0.04, friction=friction).flow["P"]
    final = math.sqrt(2 * GRAVITY * 2.0 * 0.1 / (0.03 * length))
    expected = final * np.tanh(GRAVITY * 2.0 / length * flow.index / final)
    assert np.abs(flow / (math.pi / 4 * 0.01) - expected).max() < 0.02 * final


@pytest.mark.parametrize(
    "law", [{"roughness": 1e-4}, {"hazen_williams": 120.0}, {"manning": 0.012, "minor_loss": 9.0}]
)
def test_quasi_steady_friction_settles_on_the_new_steady_state(law):
    def network(head):
        net = line(demand=0.0, head=head, diameter=0.1, **law)
        net.attach("J", ns.Nozzle(diameter=0.04))
        return net

    event = ns.SetHead("R", head=20.0, duration=5.0)
    result = ns.simulate(network(HEAD), event, duration=300.0, friction="quasi-steady")
    assert result.flow["P"].iloc[-1] == pytest.approx(
        ns.steady(network(20.0)).links["flow"]["P"], rel=1e-7
    )


def test_laminar_waves_decay_at_the_rate_of_poiseuille_friction():
    net = line(demand=1e-6, diameter=0.01, length=120.0, roughness=0.0)
    fluid = net.graph["fluid"]
    head = ns.simulate(net, STOP, duration=8.2, friction="quasi-steady").head["J"] - HEAD
    rate = 16 * fluid.viscosity / fluid.density / 0.01**2
    assert head[8.1] / head[0.1] == pytest.approx(math.exp(-8.0 * rate), rel=5e-3)


def test_steady_friction_is_sensible_in_a_pipe_that_starts_at_rest():
    net = line(demand=0.0, diameter=0.15, roughness=1e-4)
    net.attach("J", ns.OutletValve(diameter=0.03, opening=0.0))
    flows = [
        ns.simulate(net, ns.OpenValve("J", duration=1.0), duration=60, friction=f)
        .flow["P"]
        .iloc[-1]
        for f in ("steady", "quasi-steady")
    ]
    assert flows[0] == pytest.approx(flows[1], rel=0.06)


@pytest.mark.parametrize("friction", ["steady", "quasi-steady"])
def test_a_nearly_blocked_pipe_stays_stable_and_finds_its_flow(friction):
    net = line(demand=0.0, length=100.0, minor_loss=1e7)
    net.add_reservoir("S", head=140.0)
    net.add_valve("V", "J", "S", diameter=0.5)
    assert (
        largest_movement(ns.simulate(net, duration=5.0, time_step=0.02, friction=friction)) < 1e-7
    )
    event = ns.SetHead("S", head=50.0)
    result = ns.simulate(net, event, duration=60.0, time_step=0.02, friction=friction)
    assert result.flow["P"].iloc[-1] == pytest.approx(
        AREA * math.sqrt(2 * GRAVITY * 100 / 1e7), rel=1e-6
    )
    assert any("Nearly blocked" in note for note in result.assumptions)


def test_a_pump_that_slows_follows_the_rigid_column_until_its_check_valve_shuts():
    net = ns.Network()
    net.add_reservoir("sump", head=0.0)
    net.add_junction("J", elevation=-20.0)
    net.add_reservoir("top", head=30.0)
    net.add_pump("pump", "sump", "J", curve=[(0.0, 60.0), (0.1, 45.0), (0.2, 0.0)])
    net.add_pipe(
        "P", "J", "top", length=100.0, diameter=0.3, wave_speed=1400.0, friction_factor=0.02
    )
    flow = ns.simulate(net, ns.SetSpeed("pump", speed=0.0, duration=40.0), duration=20.0).flow[
        "pump"
    ]
    area = math.pi / 4 * 0.09
    resistance = 1500 + 0.02 * 100 / 0.3 / (2 * GRAVITY * area**2)

    def column(t, q):
        return GRAVITY * area / 100 * (60 * (1 - t / 40) ** 2 - 30 - resistance * q * abs(q))

    exact = solve_ivp(
        column, (0, 20), [math.sqrt(30 / resistance)], t_eval=flow.index[:-1], rtol=1e-9
    )
    assert np.abs(flow.iloc[:-1] - exact.y[0].clip(0)).max() < 1e-3 * flow.iloc[0]
    assert flow.iloc[-1] == 0.0


def test_bentley_hammer():
    net = ns.read(shared("inp/tsnet_Tnet0.inp"), wave_speed=1200.0)
    envelope = ns.simulate(net, ns.SetDemand("4", flow=0.0, duration=2.0), duration=60.0).envelope
    found = envelope.loc[["3", "2"], ["max_head", "min_head"]].to_numpy()
    assert found == pytest.approx(np.array([[761.8, 738.3], [759.3, 740.6]]), abs=0.05)
    assert_as_stated(found, "761.84 738.32 759.29 740.64")


def test_tsnet():
    net = ns.read(shared("inp/tsnet_Tnet1.inp"), wave_speed=1200.0)
    event = ns.SetDemand("N8", flow=0, start=5, duration=1, exponent=2)
    head = ns.simulate(net, event, duration=20.0, time_step=0.002).head
    trace = pd.read_csv(shared("peers/tsnet-Tnet1-trace.csv"), index_col=0)
    for node in ("N2", "N3", "N4", "N5", "N6", "N7"):
        assert np.abs(np.interp(trace.index, head.index, head[node]) - trace[node]).max() < 0.096

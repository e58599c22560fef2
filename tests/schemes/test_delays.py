"""The fraction of a step that a pipe has beyond its whole reaches."""

import numpy as np
import pytest
from support.checks import envelopes_only, largest_movement

import netsurge as ns
from netsurge.schemes.liquid.delays import delay, delays_of

JOUKOWSKY = 1000.0 / 9.80665
"""m, for 1 m/s."""


def delayed(wave, fraction, reaches):
    """What the junction receives, and what is held back at the end."""
    delays, received, found = delays_of(np.array([fraction]), np.array([reaches])), np.zeros(2), []
    for now, coming in zip(wave, [*wave[1:], wave[-1]], strict=True):
        delays.now[:], delays.next[:] = now, coming
        delay(delays, received)
        found.append(received[0])
    return np.array(found), delays.held[0]


def main(lengths, bores=0.4, *, backwards=(), friction_factor=0.0):
    net = ns.Network(default_wave_speed=1000.0)
    net.add_reservoir(0, head=300.0)
    for n, (length, bore) in enumerate(np.broadcast(lengths, bores)):
        net.add_junction(n + 1, demand=np.pi * 0.04 * (n + 1 == len(lengths)))
        ends = (n + 1, n) if n in backwards else (n, n + 1)
        net.add_pipe(f"P{n}", *ends, length=length, diameter=bore, friction_factor=friction_factor)
    return net


@pytest.mark.parametrize("fraction", [0.1, 0.5, 0.83])
@pytest.mark.parametrize(("reaches", "degree"), [(1, 2), (2, 3)])
def test_a_rising_polynomial_is_delayed_exactly(fraction, reaches, degree):
    steps = np.arange(200.0)
    found, _ = delayed(steps**degree, fraction, reaches)
    assert found[150:-1] == pytest.approx((steps[150:-1] - fraction) ** degree, rel=1e-12)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("reaches", [1, 5])
def test_any_wave_keeps_its_mass_and_its_bounds(seed, reaches):
    random = np.random.default_rng(seed)
    jumps = random.normal(size=200) * (random.random(200) < 0.4)
    wave, fraction = np.concatenate([[0.0], jumps.cumsum(), np.zeros(3)]), random.random()
    found, held = delayed(wave, fraction, reaches)
    assert np.all(found[1:] <= np.maximum(wave[1:], wave[:-1]))
    assert np.all(found[1:] >= np.minimum(wave[1:], wave[:-1]))
    assert found.sum() + held == pytest.approx(wave.sum(), abs=1e-10)
    assert abs(held) <= (1e-12 if reaches > 1 else np.abs(np.diff(wave)).max() / 2)
    assert np.array_equal(delayed(wave, 0.0, reaches)[0], wave)


@pytest.mark.parametrize("time_step", [0.0007, 0.0019, 0.003, 0.0043, 0.011, 0.047])
@pytest.mark.parametrize("cut", ["whole", "evenly", "unevenly"])
def test_an_instant_closure_does_not_overshoot_joukowsky(cut, time_step):
    shares = {"whole": [1.0], "evenly": np.ones(200)}.get(cut)
    shares = np.random.default_rng(0).uniform(0.2, 1.8, 200) if shares is None else np.array(shares)
    net, stop = main(1003.0 * shares / shares.sum()), ns.SetDemand(len(shares), flow=0.0)
    result = ns.simulate(net, stop, duration=9.0, time_step=time_step, record=envelopes_only())
    assert result.pipe_envelope["max_head"].max() - 300 == pytest.approx(JOUKOWSKY, rel=1e-6)


def test_a_peak_that_crosses_many_pipes_keeps_its_height():
    """Linear interpolation would spread it by √(N d (1 − d)) = 5 steps, and take off 8 %."""
    triangle = [(0.0, np.pi * 0.04), (0.5, np.pi * 0.02), (1.0, np.pi * 0.04)]
    net, pulse = main([2005.0, *[25.0] * 100]), ns.SetDemand(101, schedule=triangle)
    result = ns.simulate(net, pulse, duration=4.0, time_step=0.01, record=envelopes_only())
    assert result.envelope["max_head"][1] - 300 == pytest.approx(JOUKOWSKY / 2, rel=0.04)


@pytest.mark.parametrize("seed", range(5))
def test_a_main_is_still_and_the_same_whichever_way_its_pipes_point(seed):
    random = np.random.default_rng(seed)
    sizes = random.uniform(5.0, 60.0, 12), random.uniform(0.3, 0.5, 12)
    nets = [main(*sizes, backwards=b, friction_factor=0.02) for b in ((), (0, 3, 4, 9))]
    options, stop = {"duration": 3.0, "time_step": 0.01}, ns.SetDemand(12, flow=0.05, duration=0.05)
    one, other = (ns.simulate(net, stop, **options).head for net in nets)
    assert np.abs(one - other).max(axis=None) < 1e-8
    assert largest_movement(ns.simulate(nets[1], **options)) < 1e-6


@pytest.mark.parametrize("seed", range(4))
def test_waves_gain_no_energy_where_nothing_damps_them(seed):
    random = np.random.default_rng(seed)
    net = main(random.uniform(10.0, 45.0, 10), random.uniform(0.3, 0.5, 10))
    stop = ns.SetDemand(10, flow=0.0, duration=0.05)
    swing = ns.simulate(net, stop, duration=300.0, time_step=0.01, cavitation=False).head - 300
    squares = (swing**2).sum(axis=1).iloc[1:].to_numpy().reshape(3, -1).mean(axis=1)
    assert squares[0] > squares[1] > squares[2]

"""Random networks with random devices, schemes and events. Each must end in finite results that
conserve mass, or in a clear error.

python tests/support/soak.py [COUNT]
"""

import sys
import warnings
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import loky
import numpy as np

import netsurge as ns
from support import checks, gas, networks

MODELS = (
    {"model": ns.Compressible()},
    {"model": ns.FreeGas(concentration=3e-5)},
    {"model": ns.FreeGas(concentration=1e-6, relaxation_time=50.0)},
    {"model": ns.Quasi2D(rings=20)},
    {"friction_model": ns.WaveDamping(coefficient=0.2)},
    {"friction_model": "brunone"},
    {"friction_model": "quasi-steady"},
)


def _liquid(seed, rng):
    net = networks.protected_network(seed)
    has_models = rng.random() < 0.3
    for *_, link in net.edges(data=True) if has_models else ():
        if link.get("length", 0) > 100 and "creep" not in link and rng.random() < 0.5:
            link.update(MODELS[rng.integers(len(MODELS))])
    is_automatic = not has_models and rng.random() < 0.04  # A sudden event makes that step tiny.
    options = {
        "time_step": None if is_automatic else [0.002, 0.005, 0.01, 0.02][rng.integers(4)],
        "friction": ["steady", "quasi-steady", "unsteady", "brunone"][rng.integers(4)],
        "demands": "fixed" if rng.random() < 0.2 else "pressure-dependent",
        "cavitation": rng.random() < 0.85,
    }
    result = ns.simulate(net, networks.random_events(net, seed), duration=2.0, **options)
    checks.assert_finite(result)
    checks.assert_nodes_balance(net, result)
    checks.assert_line_pack_balances(net, result)


def _gas(seed, rng):
    net, events = gas.random_network(seed)
    wounded = {event.element for event in events if isinstance(event, ns.Rupture | ns.BlockHoles)}
    for *_, name, link in net.edges(keys=True, data=True) if rng.random() < 0.3 else ():
        if link.get("length", 0) > 50 and name not in wounded and rng.random() < 0.5:
            link["model"] = ns.Euler()
    result = ns.simulate(net, events, duration=3.0)
    for frame in (result.absolute_pressure, result.mass_flow, result.envelope):
        assert np.isfinite(frame.to_numpy()).all()
    checks.assert_gas_balances(result)


def outcome(seed):
    """How it ended, and any message. A quarter of the networks hold a gas."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ns.NetsurgeWarning)
        try:
            (_liquid if seed % 4 else _gas)(seed, np.random.default_rng([seed, 2]))
        except ns.NetsurgeError as error:
            return type(error).__name__, str(error)
        except Exception as error:
            return (
                "fault",
                f"{error!r} in {error.__traceback__.tb_next.tb_next.tb_frame.f_code.co_name}",
            )
    return "sound", ""


if __name__ == "__main__":
    seeds, tally = range(10_000, 10_000 + int([*sys.argv, 2000][1])), Counter()
    for seed, (kind, message) in zip(
        seeds, loky.get_reusable_executor().map(outcome, seeds), strict=True
    ):
        tally[kind] += 1
        if message:
            print(seed, kind, message[:200])
    print(dict(tally))
    sys.exit(bool(tally["fault"]) or tally["SolverError"] > 0.005 * len(seeds))

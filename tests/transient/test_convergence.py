"""The automatic step is fine enough on real networks."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import wntr
from support.checks import assert_as_stated, envelopes_only

import netsurge as ns

NETWORKS = Path(wntr.__file__).parent / "library" / "networks"
NET3 = {"demand": "0.23", "burst": "0.18", "pump": "0.18"}
"""The errors in %, as the validation page gives them."""


def one_second_event(net, kind):
    state = ns.steady(net)
    junction = state.nodes["demand"].idxmax()
    busiest = state.links["flow"].abs().groupby(state.links["kind"]).idxmax()
    return {
        "demand": ns.SetDemand(junction, flow=0.0, duration=1.0),
        "burst": ns.Burst(junction, duration=1.0),
        "pump": ns.SetSpeed(busiest["pump"], speed=0.0, duration=1.0),
        "pipe": ns.ClosePipe(busiest["pipe"], duration=1.0),
    }[kind]


def surges(result):
    envelope = result.envelope
    rise, fall = (envelope[f"{side}_head"] - envelope["initial_head"] for side in ("max", "min"))
    return pd.concat([rise, -fall], axis=1).max(axis=1)


@pytest.mark.parametrize(
    "kind", ["demand", "burst", "pump", pytest.param("pipe", marks=pytest.mark.corpus)]
)
@pytest.mark.parametrize("name", ["Net3", pytest.param("ky4", marks=pytest.mark.corpus)])
def test_surges_are_within_two_per_cent_of_a_step_ten_times_finer(name, kind):
    net = ns.read(NETWORKS / f"{name}.inp")
    # A closing pipe acts in a tenth of its stroke, so its finer run takes 64 times the work.
    options = {"duration": 8.0 if kind == "pipe" else 20.0, "record": envelopes_only()}
    event = one_second_event(net, kind)
    automatic = ns.simulate(net, event, **options)
    fine = surges(ns.simulate(net, event, time_step=automatic.time_step / 10, **options))
    error = (surges(automatic) / fine - 1)[fine > 0.05 * fine.max()].abs()
    print(
        f"{name} {kind}: step {automatic.time_step:g} s, 95 % within {np.percentile(error, 95):.2%}"
    )
    assert np.percentile(error, 95) < 0.02
    if name == "Net3" and kind != "pipe":
        assert_as_stated(100 * np.percentile(error, 95), NET3[kind])

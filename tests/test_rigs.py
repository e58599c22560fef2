"""Column separation and trapped air, against the laboratory."""

import numpy as np
import pytest
from support.checks import assert_as_stated
from support.rigs import absolute_head, frequency, run_rig, separation


def test_adelaide_column_separation_from_a_slow_flow():
    found = separation(run_rig("adelaide-slow").head["VALVE"], after=0.1, before=0.22)
    assert found == pytest.approx((60.9, 0.131, 96.2, 0.184), rel=0.04)
    assert_as_stated(found, "63.2 0.127 99.1 0.183")


def test_adelaide_column_separation_from_a_fast_flow():
    trace = run_rig("adelaide-fast").node("VALVE")["absolute_pressure"] / 1e3
    found = separation(trace, after=0.1, before=0.5)[:3]
    assert found == pytest.approx((2102, 0.385, 2057), rel=0.04)
    assert_as_stated(found, "2171 0.374 2052")


@pytest.mark.parametrize("name", ["adelaide-slow", "adelaide-fast"])
@pytest.mark.parametrize("friction", ["steady", "unsteady"])
@pytest.mark.parametrize(
    ("reaches", "most"), [(8, 0.07), (16, 0.07), (32, 0.03), (64, 0.03), (200, 0.03)]
)
def test_cavities_do_not_ring_from_step_to_step(name, friction, reaches, most):
    head = run_rig(name, time_step=37.23 / 1319 / reaches, friction=friction).head["VALVE"]
    # Ringing is a run of steps that go up and down in turn; its height is that of the least.
    runs = np.lib.stride_tricks.sliding_window_view(np.diff(head), 6)
    zigzags = runs[np.all(runs[:, 1:] * runs[:, :-1] < 0, axis=1)]
    assert np.abs(zigzags).min(axis=1).max(initial=0.0) < most * np.ptp(head)


@pytest.mark.parametrize("reaches", [12, 24, 48])
def test_montenegro_start_up(reaches):
    result = run_rig("montenegro", time_step=54 / 1340 / reaches, duration=0.3)
    head, step = absolute_head(result, "END"), result.time_step
    assert head.max() == pytest.approx(187.0, rel=0.002)
    assert 0.170 <= head.idxmax() <= 0.175
    # The cavity opens within the step that ends at the time recorded.
    assert 0.242 <= result.cavities["time"][0] <= 0.248 + step


def test_montenegro_at_the_automatic_step():
    result = run_rig("montenegro")
    head = absolute_head(result, "END")
    found = head.max(), head.idxmax(), result.cavities["time"][0], frequency(head)
    assert_as_stated(found, "187.5 0.1701 0.244 3.8")


def test_montenegro_peaks_higher_with_quasi_steady_friction():
    result = run_rig("montenegro", friction="quasi-steady", duration=0.3)
    assert_as_stated(absolute_head(result, "END").max(), "196.1")  # Independently, 196 m.


def test_the_adelaide_pocket_sends_a_dip_to_the_valve():
    result, crossing = run_rig("adelaide-pocket", duration=0.06), 37.32 / 1330
    at_valve = result.head["VALVE"][0.01:0.05]
    assert crossing < at_valve.idxmin() < crossing + 0.005
    assert_as_stated(at_valve.idxmin(), "0.029")
    assert at_valve.median() - at_valve.min() > 1.0
    # At the pocket the front is held back while the air is squeezed, from half that time on.
    front = result.head["VALVE"].shift(round(crossing / 2 / result.time_step))
    lag = (front - result.head["MIDDLE"])[0.0142:0.025]
    assert crossing / 2 < lag.idxmax() < crossing / 2 + 0.005
    assert lag.max() > 0.5


def test_the_adelaide_beat_grows_with_quasi_steady_friction_and_dies_with_unsteady():
    growing, dying = (
        absolute_head(run_rig("adelaide-pocket", friction=f), "VALVE")
        for f in ("quasi-steady", "vardy-brown")
    )
    assert growing[1.5:].max() > growing[:0.5].max() + 3.0
    assert dying[1.5:].max() < dying[:0.5].max() - 5.0
    peaks = [(head[:0.5].max(), head[1.5:].max()) for head in (growing, dying)]
    assert_as_stated(peaks, "78.6 85.5 78.5 70.5")

"""The tip that a vesicle supply centre shapes, against its exact curve."""

import numpy as np
import pytest

from contracts import check_rank_counts, check_resume
from harness import INPUTS, error_of, morphogen, plot, run, sets

TIP = "hyphoid/tip.toml"


def greatest_error(result):
    """Within 5 d of the centre, in units of d. In polar form the hyphoid is r = d a / sin a."""
    distance, frame = result.input["distance"], result.frames[-1]
    x, y = (frame.points[:, :2] - [0, result.input["speed"] * frame.time]).T / distance
    angle = np.arctan2(x, y)
    return abs(np.hypot(x, y) * np.sinc(angle / np.pi) - 1)[y > -5].max()


@pytest.mark.parametrize("speed, distance, radius", [(1, 1, 1), (30, 0.4, 1)])
def test_the_wall_is_a_hyphoid_and_gains_the_area_supplied(tmp_path, speed, distance, radius):
    end = 40 * distance / speed
    result = run(TIP, tmp_path, *sets(f"speed={speed}", f"distance={distance}", f"time.end={end}",
                                      f"start_radius={radius}"))
    found = result.observables
    assert greatest_error(result) < 2e-3
    assert found["apex_distance"] == pytest.approx(distance, 1e-3)
    assert found["width_at_centre"] == pytest.approx(np.pi * distance, 2e-3)
    assert found["area"] == pytest.approx(np.pi * (radius**2 + 2 * speed * distance * end), 2e-3)
    plot(tmp_path)


def test_the_error_is_of_second_order(tmp_path):
    errors = [greatest_error(run(TIP, tmp_path / str(edge), *sets(
        f"longest_edge={edge}", f"time.step={edge / 4}", "time.end=30")))
        for edge in (0.4, 0.2, 0.1)]
    np.testing.assert_allclose(-np.diff(np.log2(errors)), 2, atol=0.3)


def test_converge_estimates_the_error(tmp_path):
    printed = morphogen("converge", INPUTS / TIP, "--out", tmp_path, *sets("time.end=3")).stdout
    assert "width_at_centre" in printed


def test_ranks_and_resuming_change_nothing(tmp_path):
    short = sets("time={end=3, step=0.05}", "output.series_interval=0.125")
    serial = check_rank_counts(TIP, tmp_path, *short, counts=(2, 4))
    np.testing.assert_array_equal(serial.series["time"], np.arange(25) / 8)
    check_resume(TIP, tmp_path, *short, stop_after=17)


@pytest.mark.parametrize("change, cause", [("time.step=2", "pass through the wall"),
                                           ("time.end=1e5", "more than 1e+06 nodes")])
def test_what_cannot_be_run_is_refused(change, cause):
    assert cause in error_of("check", INPUTS / TIP, *sets(change))

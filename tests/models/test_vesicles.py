"""Growth and branching by vesicles."""

import numpy as np
import pytest

from contracts import check_rank_counts, check_resume
from harness import INPUTS, error_of, plot, run, sets

USUAL = "vesicles/geotrichum.toml"


def late(result):
    """The mean growth unit, and the exponential rate of the length, over the last five hours."""
    series = result.series
    rows = series["time"] >= series["time"][-1] - 5
    return (series["growth_unit"][rows].mean(),
            np.polyfit(series["time"][rows], np.log(series["length"][rows]), 1)[0])


# Those of our prototype: length, tips, growth unit and rate.
@pytest.mark.parametrize("name, expected", [("geotrichum", (20900, 234, 87, 0.378)),
                                            ("slow", (24600, 294, 88, 0.194)),
                                            ("no_septa", (12400, 32, 562, 0.287))])
def test_growth_is_exponential_with_a_growth_unit_that_the_rate_does_not_change(tmp_path, name,
                                                                                expected):
    result = run(f"vesicles/{name}.toml", tmp_path)
    found = result.observables
    assert (found["length"], found["tips"], *late(result)) == pytest.approx(expected, rel=0.03)
    assert (found["lateral_branches"] == found["septa"] == 0) == (name == "no_septa")
    assert result.summary["warnings"] == []


def test_hypha_and_vesicles_together_gain_just_what_is_made(tmp_path):
    result = run(USUAL, tmp_path, *sets("time.end=14", "output={}"))
    series, frame = result.series, result.frames[-1]
    np.testing.assert_allclose(np.diff(series["length"] + series["vesicles"]),
                               0.4 / 240 * series["length"][:-1], rtol=1e-8)
    drawn = np.linalg.norm(np.diff(frame.points[frame.cells], axis=1), axis=2)
    assert drawn.sum() == pytest.approx(series["length"][-1]) and drawn.max() < 10 + 1e-9
    children = np.bincount(frame.cells[:, 0], minlength=len(frame.points))
    assert (children == 0).sum() == frame.fields["tip"].sum() == series["tips"][-1] > 10
    assert frame.fields["septum"].sum() == series["septa"][-1] >= series["lateral_branches"][-1]
    plot(tmp_path)


def test_a_hypha_that_cannot_branch_comes_to_its_top_speed(tmp_path):
    series = run("vesicles/no_septa.toml", tmp_path, *sets("branching.apical_vesicles=1e30")).series
    speeds = np.diff(series["length"]) / np.diff(series["time"])
    assert 199 < speeds[-1] <= speeds.max() < 200 and series["tips"][-1] == 1


def test_angles_give_the_shape_and_nothing_else(tmp_path):
    short = sets("time.end=16")
    usual = run(USUAL, tmp_path / "a", *short)
    square = run(USUAL, tmp_path / "b", *short, "--seed", 2,
                 *sets("angles={wander=0, apical=90, lateral=90, branch_sd=0}"))
    assert usual.observables == square.observables
    sides = np.diff(square.frames[-1].points[square.frames[-1].cells, :2], axis=1)
    assert abs(sides).min(axis=2).max() < 1e-9 and abs(sides[..., 1]).max() > 9


def test_ranks_and_resuming_change_nothing(tmp_path):
    short = sets("production=4", "time={end=2, steps_per_hour=60}")
    check_rank_counts(USUAL, tmp_path, *short, counts=(2, 4))
    check_resume(USUAL, tmp_path, *short, stop_after=50)


def test_limits_are_named(tmp_path):
    assert "must be at least 60" in error_of("check", INPUTS / USUAL,
                                             *sets("time.steps_per_hour=9"))
    result = run(USUAL, tmp_path, *sets("max_segments=100", "time.end=1000"), expect=1)
    assert "max_segments" in result.summary["reason"] and len(result.frames[-1].cells) > 100

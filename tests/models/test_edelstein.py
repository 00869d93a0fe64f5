"""Edelstein's densities of hyphae and tips, against exact results."""

import numpy as np
import pytest

from harness import INPUTS, error_of, plot, run, sets
from morphogen import Run

LINE = "edelstein/line.toml"
DEATH = 0.5
# Long enough for the front to leave, and for the state behind it to settle.
LATER = ("mesh.width=40", "mesh.cells=200", "time.end=100", "output.interval=50")


def of_type(letters, *changes):
    rates = (f"kinetics.{letter}={(DEATH if letter == 'D' else 1) * (letter in letters)}"
             for letter in "YFTWHXD")
    return sets(*rates, *changes)


def profile(frame, name, distances):
    """At these distances from the left end."""
    x = frame.points[:, 0]
    return np.interp(distances, np.sort(x) - x.min(), frame.fields[name][x.argsort()])


def front_speed(result):
    times = result.series["time"]
    late = times >= times[-1] / 2
    return np.polyfit(times[late], result.series["extent"][late], 1)[0]


def test_forking_and_fusion_leave_the_exact_profile(tmp_path):
    result = run(LINE, tmp_path)
    assert front_speed(result) == pytest.approx(1, rel=0.03)
    assert result.series["min_n"].min() == 0
    for frame in result.frames[2], result.frames[4]:
        x = np.linspace(0.5, frame.time - 0.5, 30)
        entered = 0.1 * (frame.time - x)
        exact = 2 * entered / (entered + (2 - entered) * np.exp(-x))
        np.testing.assert_allclose(profile(frame, "rho", x), exact, atol=0.005)
    plot(tmp_path)


def test_a_round_colony(tmp_path):
    result = run("edelstein/round.toml", tmp_path)
    assert front_speed(result) == pytest.approx(1, rel=0.03)
    assert result.frames[2].time == 5
    assert profile(result.frames[2], "rho", [2, 4]) == pytest.approx([0.51185, 0.64070], rel=0.005)


@pytest.mark.parametrize("letters, cells", [("YHD", 1200), ("YWD", 1200), ("FHD", 300),
                                            ("FWD", 300)])
def test_with_death_fronts_keep_up_with_their_tips(letters, cells, tmp_path):
    result = run(LINE, tmp_path, *of_type(letters, f"mesh.cells={cells}"))
    assert front_speed(result) == pytest.approx(1, rel=0.03)
    assert result.series["min_n"].min() == 0


@pytest.mark.parametrize("letters, rho", [("YHD", 1), ("YWD", 2), ("FHD", 2), ("FWD", 4),
                                          ("FXD", 1)])
def test_with_death_a_uniform_state_stays_behind(letters, rho, tmp_path):
    frame = run(LINE, tmp_path, *of_type(letters, *LATER)).frames[-1]
    assert profile(frame, "rho", 30) == pytest.approx(rho, rel=0.005)
    assert profile(frame, "n", 30) == pytest.approx(DEATH * rho, rel=0.005)


@pytest.mark.parametrize("letters", ["YW", "FH", "FW"])
def test_without_death_hyphae_pile_up(letters, tmp_path):
    _, halfway, last = run(LINE, tmp_path, *of_type(letters, *LATER)).frames
    assert profile(last, "rho", 10) > 2 * profile(halfway, "rho", 10) > 20


def test_dying_tips_slow_a_front_of_lateral_branches(tmp_path):
    """Such a front nears its speed only as 1 / t."""
    changes = ("mesh.width=160", "mesh.cells=1600", "time.end=200", "output.interval=100")
    assert front_speed(run(LINE, tmp_path, *of_type("FTHD", *changes))) == pytest.approx(
        0.7445, rel=0.03)


def test_a_front_with_an_exponential_tail_outruns_its_tips(tmp_path):
    def wave(ahead):
        return f"2/(1 + exp({ahead}))", f"4*exp({ahead})/(1 + exp({ahead}))^2"

    rho, n = wave("x + 10")
    frame = run(LINE, tmp_path, *sets(
        "mesh.width=60", "mesh.cells=600", "time.tolerance=1e-4", f"species.rho.initial='{rho}'",
        f"species.n.initial='{n}'", f"boundary[0].value='{wave('x + 10 - 2*t')[1]}'")).frames[-1]
    np.testing.assert_allclose(frame.fields["rho"], 2 / (1 + np.exp(frame.points[:, 0] - 10)),
                               atol=0.005)


@pytest.mark.parametrize("letters", ["FX", "FXD"])
def test_negative_tips_are_shown(letters, tmp_path):
    result = run(LINE, tmp_path,
                 *of_type(letters, "mesh.width=24", "mesh.cells=600", "time.end=20"))
    assert result.observables["min_n"] == result.frames[-1].fields["n"].min() < -0.1


@pytest.mark.parametrize("letters", ["YX", "YXD"])
def test_diverging_tips_stop_the_run(letters, tmp_path):
    assert "diverged" in error_of("run", INPUTS / LINE, "--out", tmp_path,
                                  *of_type(letters, "mesh.cells=300"), expect=1)
    assert Run(tmp_path).series["min_n"].min() < 0


def test_food_is_turned_into_hyphae(tmp_path):
    result = run("edelstein/food.toml", tmp_path)
    assert front_speed(result) == pytest.approx(1, rel=0.03)
    np.testing.assert_allclose(result.series["matter"], 12, rtol=1e-6)
    assert profile(result.frames[-1], "rho", [1, 2]) == pytest.approx(2, rel=0.005)


def test_crowding_makes_growth_logistic(tmp_path):
    series = run("edelstein/crowding.toml", tmp_path).series
    np.testing.assert_allclose(series["mean_rho"], 1 / (1 + 99 * np.exp(-series["time"])),
                               rtol=1e-3)

"""The user's own observables, and output at exact times."""

import numpy as np
import pytest

from cases import IMPLICIT, check_ranks_and_resume, fixed_steps
from harness import error_of, run, sets, solve, write_input

DECAY = """
mesh = {shape = "rectangle", width = 2, height = 1, cells = 40}
kinetics = {k = 0.5}
species.u = {rate = "-k*u", diffusion = 0, initial = "2 + x + 3*y"}
time.end = 1
"""
OBSERVED = DECAY + """
observe = [
    {name = "here", value = "u", at = [0.3137, -0.2]},
    {name = "corner", value = "k*u^2 + t + x", at = [1, 0.5]},
    {name = "slope", value = "dy(u)", at = [0, 0]},
    {name = "average", value = "u"},
    {name = "amount", value = "u", over = "integral"},
    {name = "most", value = "u - mean(u)", over = "max"},
    {name = "least", value = "u", over = "min"},
    {name = "undefined", value = "sqrt(x)", over = "max"},
]
"""
WAVES = """
mesh = {shape = "interval", cells = 30}
species.u = {rate = "t > 0.3 ? v : 0", diffusion = 0.1, initial = 0}
species.v = {rate = "-u", diffusion = 0.1, initial = 1}
time.end = 1
output = {interval = 0.3, series_interval = 0.1}
"""
CIRCLE = """
mesh = {shape = "sphere", cells = 6}
species.u = {rate = "0", diffusion = 0.1, initial = 1}
growth.normal_speed = "1"
time.end = 0.5
output.series_interval = 0.1
observe = [{name = "amount", value = "u", over = "integral"},
           {name = "height", value = "z", over = "max"}]
"""


@pytest.mark.parametrize("ranks", [1, 3])
def test_expressions_at_points_and_over_the_domain_are_exact(tmp_path, ranks):
    series = solve(tmp_path, OBSERVED, ranks=ranks).series
    time = series["time"]
    left = np.exp(-0.5 * time)
    exact = {"here": 1.7137 * left, "corner": 0.5 * (4.5 * left)**2 + time + 1, "slope": 3 * left,
             "average": 2 * left, "amount": 4 * left, "most": 2.5 * left, "least": -0.5 * left,
             "undefined": np.nan * left}
    assert list(series)[-len(exact):] == list(exact)
    for name, values in exact.items():
        np.testing.assert_allclose(series[name], values, rtol=2e-4, err_msg=name)


def test_looking_does_not_change_the_run(tmp_path):
    plain, observed = solve(tmp_path / "a", DECAY).series, solve(tmp_path / "b", OBSERVED).series
    for name, values in plain.items():
        np.testing.assert_array_equal(observed[name], values)


def test_a_point_is_found_across_a_periodic_seam_and_on_a_sphere(tmp_path):
    still = 'species.u = {rate = "0", diffusion = 0, initial = "%s"}\ntime.end = 1e-3\n'
    ring = solve(tmp_path, still % "sin(pi*x)" + """
        mesh = {shape = "interval", cells = 100, periodic = true}
        observe = [{name = "a", value = "u", at = [0.99]}, {name = "b", value = "u", at = [-1]}]
        """, ranks=2).observables
    assert (ring["a"], ring["b"]) == pytest.approx((np.sin(0.99 * np.pi), 0), abs=1e-4)
    ball = solve(tmp_path, still % "z" + """
        mesh = {shape = "sphere", cells = 16}
        observe = [{name = "a", value = "u", at = [0.6, 0, 0.8]}]""").observables
    assert ball["a"] == pytest.approx(0.8, abs=0.01)


def test_a_point_stays_where_it_is_while_the_domain_grows_over_it(tmp_path):
    series = solve(tmp_path, """
        species.u = {rate = "0", diffusion = 0, initial = "x"}
        growth = {scale = "1 + t", tissue = "stretching"}
        time.end = 2
        output.series_interval = 0.5
        observe = [{name = "a", value = "u", at = [1.75]}]""").series
    scale = 1 + series["time"]
    np.testing.assert_allclose(series["a"], np.where(scale > 1.75, 1.75 / scale**2, np.nan), 1e-3)


def test_a_species_of_the_boundary_is_observed_there(tmp_path):
    found = solve(tmp_path, """
        mesh = {shape = "disc", cells = 24}
        species.u = {rate = "0", diffusion = 0, initial = 3}
        species.m = {rate = "0", diffusion = 0, initial = "2 + x", on = "boundary"}
        time.end = 1e-3
        observe = [{name = "rim", value = "u*m", over = "integral"},
                   {name = "least", value = "m", over = "min"},
                   {name = "here", value = "m", at = [0.6, 0.8]}]""", ranks=2).observables
    assert (found["rim"], found["least"], found["here"]) == pytest.approx(
        (12 * np.pi, 1, 2.6), 2e-3)


@pytest.mark.parametrize("entry, cause", [
    ('name = "a", value = "u", at = [3, 0]', "observe[0].at: [3, 0] is not in the mesh"),
    ('name = "a", value = "u", at = [0]', "needs 2 coordinates"),
    ('name = "a", value = "u", at = [0, 0], over = "max"', "either `at` or `over`"),
    ('name = "mean_u", value = "u"', "another observable is called mean_u"),
    ('name = "time", value = "u"', "observe[0].name"),
    ('name = "a,b", value = "u"', "observe[0].name"),
    ('name = "a"', "observe[0].value: missing"),
    ('name = "a", value = "w"', "observe[0].value"),
])
def test_a_senseless_observation_is_refused(tmp_path, entry, cause):
    assert cause in error_of("check", write_input(tmp_path, DECAY + f"observe = [{{{entry}}}]"))


@pytest.mark.parametrize("changes", [
    [], IMPLICIT, fixed_steps(0.007), ["species.u.fluctuation=1e-6"]])
def test_output_falls_on_the_times_as_they_were_typed(tmp_path, changes):
    result = solve(tmp_path, WAVES, "output.series_times=[0.55, 0.05]", *changes)
    assert [frame.time for frame in result.frames] == [0, 0.3, 0.6, 0.9, 1]
    times = result.series["time"]
    assert list(times) == sorted([0.05, 0.55, *(tenths / 10 for tenths in range(11))])
    np.testing.assert_allclose(result.series["mean_u"], np.sin(np.maximum(times - 0.3, 0)),
                               atol=0.01)


def test_a_form_that_its_species_move_keeps_the_times_too(tmp_path):
    series = check_ranks_and_resume(tmp_path, CIRCLE, tolerance=1e-6).series
    assert list(series["time"]) == [0, 0.1, 0.2, 0.3, 0.4, 0.5]
    np.testing.assert_allclose(series["amount"], series["amount"][0], rtol=1e-6)
    np.testing.assert_allclose(series["height"], 1 + series["time"], rtol=0.02)


def test_a_model_with_fixed_steps_says_if_it_cannot_keep_the_times(tmp_path):
    kept = run("hydroid/problem3.toml", tmp_path / "a", *sets("output.interval=10"))
    assert [frame.time for frame in kept.frames] == [0, 10, 20, 30, 34]
    assert kept.summary["warnings"] == []
    missed = run("hydroid/problem3.toml", tmp_path / "b", *sets("output.interval=12.5"))
    assert [frame.time for frame in missed.frames] == [0, 13, 25, 34]
    assert "no multiple of this model's fixed step" in missed.summary["warnings"][0]


def test_an_interval_that_would_fill_the_disk_is_refused(tmp_path):
    assert "output.interval: gives more than" in error_of(
        "check", write_input(tmp_path, DECAY), *sets("output.interval=1e-9"))

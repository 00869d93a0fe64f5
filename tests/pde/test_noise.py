"""Noise in time. Long rings hold many independent samples, so that one run gives a variance."""

import numpy as np
import pytest
from pytest import approx

from cases import IMPLICIT, check_ranks_and_resume, final, fixed_steps
from harness import solve

RING = """
mesh = {width = 1000, cells = 5000, periodic = true}
species.u = {rate = "-u", fluctuation = 0.5, initial = 0}
time.end = 30
output.every = 10
"""


@pytest.mark.parametrize("changes", [
    [], ["mesh.cells=10000"], IMPLICIT, fixed_steps(0.1), fixed_steps(0.05)])
def test_the_variance_depends_on_neither_mesh_nor_step(changes, tmp_path):
    result = solve(tmp_path, RING, *changes)
    settled = [frame.fields["u"] for frame in result.frames.spread(30) if frame.time > 4]
    # The standard error is about 1%.
    assert np.var(settled) == approx(0.0625, rel=0.03)


def test_it_is_meant_in_itos_sense(tmp_path):
    frame, _ = final(tmp_path, """
        mesh = {width = 20000, cells = 20000}
        species.u = {rate = 0, diffusion = 0, fluctuation = "0.5*u", initial = 1}
        time.end = 1""")
    values = frame.fields["u"][1:-1]
    # In Stratonovich's sense the mean would be 1.13. The standard errors are 0.004.
    assert values.mean() == approx(1, abs=0.012) and values.min() > 0
    assert np.log(values).mean() == approx(-0.125, abs=0.012)


@pytest.mark.parametrize("shape", ["rectangle", "sphere", "ball"])
def test_the_mean_wanders_as_the_domains_size_says(shape, tmp_path):
    result = solve(tmp_path, RING, f"mesh={{shape='{shape}', cells=6}}", "species.u.rate=0",
                   "species.u.diffusion=0", "output.every=0", *fixed_steps(0.01))
    steps = np.diff(result.series["mean_u"])
    # With 3000 steps the standard error is 2.6%.
    assert np.var(steps) == approx(0.25 * 0.01 / result.series["size"][0], rel=0.08)


@pytest.mark.parametrize("scheme", [[], fixed_steps(0.02)])
def test_a_sparse_population_is_never_negative_and_does_not_race_ahead(scheme, tmp_path):
    result = solve(tmp_path, """
        mesh = {width = 40, cells = 200}
        species.u = {rate = "u*(1 - u)", fluctuation = "0.2*sqrt(u)", initial = "x < -15"}""",
                   *scheme)
    # Without noise the front would be short of x = 5, and noise can only slow it.
    assert result.series["min_u"].min() == 0 and 0.3 < result.series["mean_u"][-1] < 0.625


def test_populations_die_out_as_often_as_branching_theory_says(tmp_path):
    frame, _ = final(tmp_path, """
        mesh = {width = 20000, cells = 20000}
        species.u = {rate = 0, diffusion = 0, fluctuation = "sqrt(u)", initial = 1}
        time.end = 2""")
    # The standard errors are 0.0034 and 0.01.
    assert (frame.fields["u"] == 0).mean() == approx(np.exp(-1), abs=0.01)
    assert frame.fields["u"].mean() == approx(1, abs=0.03)


@pytest.mark.parametrize("changes", [[], IMPLICIT, fixed_steps(0.02)])
def test_the_path_is_the_same_on_any_ranks_and_after_a_resume(changes, tmp_path):
    whole = check_ranks_and_resume(
        tmp_path, RING, "mesh={shape='disc', cells=12}", "time.end=0.5", "output.every=0",
        "species.u={rate='1 - u^2', fluctuation='0.1*u', initial=1, diffusion=0.1}", *changes,
        tolerance=1e-7)
    assert np.ptp(whole.frames[-1].fields["u"]) > 0.1

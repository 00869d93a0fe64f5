"""Cross-diffusion, taxis, variable diffusion and advection, against known answers."""

import numpy as np
import pytest
from pytest import approx

from cases import (EXPLICIT, IMPLICIT, amplitude, drift_of, final, fixed_steps, rate_between,
                   value_at)
from harness import error_of, sets, solve, write_input

COMPETITORS = """
mesh = {width = 1, cells = 100}
kinetics = {d = 0.02, c = 3}
[species.u]
rate = "u*(5 - 3*u - v)"
diffusion = "d + c*v"
cross_diffusion = {v = "c*u"}
initial = "1.625 + 1e-4*cos(pi*(x + 0.5))"
[species.v]
rate = "v*(2 - u - 3*v)"
diffusion = "d"
initial = 0.125
"""

KELLER_SEGEL = """
mesh = {width = 10, cells = 100}
kinetics = {r = 1, chi = 5}
[species.u]
rate = "r*u*(1 - u)"
taxis = {v = "chi"}
initial = "1 + 1e-5*cos(3*pi*(x + 5)/10)"
[species.v]
rate = "u - v"
initial = 1
"""


@pytest.mark.parametrize("scheme", [EXPLICIT, IMPLICIT, fixed_steps(0.02)])
@pytest.mark.parametrize("text, mode, times, expected", [
    (COMPETITORS, 1, (10, 20), 0.126217), (KELLER_SEGEL, 3, (5, 10), 0.219180)], ids=["skt", "ks"])
def test_a_mode_grows_at_the_rate_of_linear_theory(text, mode, times, expected, scheme, tmp_path):
    rate = rate_between(tmp_path, text, times, lambda frame, _: amplitude(frame, "u", mode),
                        *scheme)
    assert rate == approx(expected, rel=5e-3)


@pytest.mark.parametrize("scheme", [EXPLICIT, IMPLICIT, fixed_steps(0.5)])
def test_cells_gather_into_the_exact_profile(scheme, tmp_path):
    result = solve(tmp_path, KELLER_SEGEL, "mesh={cells=200}", "kinetics={r=0, chi=4}",
                   "time.end=200", "species.u.initial=1 + 0.1*cos(pi*(x + 1)/2)", *scheme)
    ends = [value_at(result.frames[-1], name, x) for name in "uv" for x in (-1, 1)]
    assert ends == approx([3.42849, 0.158115, 1.447569, 0.678431], rel=1e-3)
    assert drift_of(result, "u") < 1e-12


@pytest.mark.parametrize("scheme", [EXPLICIT, IMPLICIT, fixed_steps(0.01)])
def test_barenblatts_solution(scheme, tmp_path):
    result = solve(tmp_path, """
        mesh = {width = 10, cells = 200}
        species.u = {rate = 0, diffusion = "2*u", initial = "max(0, 0.25 - x^2/12)"}
        time.end = 7""", *scheme)
    frame = result.frames[-1]
    assert [value_at(frame, "u", x) for x in (0, 1)] == approx([0.125, 0.114583], rel=1e-3)
    assert frame.points[frame.fields["u"] > 1e-4, 0].max() == approx(3.464, abs=0.06)
    assert drift_of(result, "u") < 1e-12 and result.series["min_u"].min() == 0


def test_layers_conduct_in_series(tmp_path):
    frame, _ = final(tmp_path, """
        mesh.cells = 20
        species.u = {rate = 0, diffusion = "x < 0 ? 1 : 0.25", initial = 0}
        boundary = [{where = "left", value = 1}, {where = "right", value = 0}]
        time.end = 100""")
    assert value_at(frame, "u", 0) == approx(0.8, rel=1e-6)


@pytest.mark.parametrize("shape, diffusion", [
    ("{shape='rectangle', cells=40}", [0.01, 0.002]), ("{shape='disc', cells=60}", [0.01, 0.002]),
    ("{shape='box', cells=20}", [0.002, 0.01, 0.005])])
def test_each_axis_has_its_own_diffusivity(shape, diffusion, tmp_path):
    text = "species.u = {rate = 0, initial = 'exp(-(x^2 + y^2 + z^2)/0.06)'}\ntime.end = 1\n"
    variances = []
    for axis in "xyz"[:len(diffusion)]:
        moment = f"species.m={{rate='integral(u*{axis}^2)/integral(u)', diffusion=0, initial=0}}"
        variances.append(final(tmp_path, text, f"mesh={shape}", f"species.u.diffusion={diffusion}",
                               moment)[1]["mean_m"])
    # That is the variance's mean over the run, which grows at twice the diffusivity.
    assert variances == approx(0.03 + np.array(diffusion), rel=0.01)


@pytest.mark.parametrize("shape", ["{shape='rectangle', width=2.4, height=2.4, cells=120}",
                                   "{shape='disc', radius=1.2, cells=120}"])
def test_a_spot_is_carried_round(shape, tmp_path):
    result = solve(tmp_path, """
        time.end = 1.5707963
        [species.u]
        rate = 0
        diffusion = 0.001
        velocity = ["-y", "x"]
        initial = "exp(-((x - 0.5)^2 + y^2)/0.02)" """, f"mesh={shape}")
    x, y, _ = result.frames[-1].points.T
    exact = 0.760943 * np.exp(-(x**2 + (y - 0.5)**2) / (2 * 0.0131416))
    assert np.abs(result.frames[-1].fields["u"] - exact).max() < 0.01
    assert drift_of(result, "u") < 1e-12 and result.series["min_u"].min() >= 0


@pytest.mark.parametrize("scheme", [EXPLICIT, IMPLICIT, fixed_steps(0.1)])
def test_a_converging_flow_piles_a_species_up(scheme, tmp_path):
    frame, _ = final(tmp_path, """
        mesh.cells = 200
        species.u = {rate = 0, diffusion = 0.25, velocity = ["-2*x"], initial = 1}
        time.end = 20""", *scheme)
    assert [value_at(frame, "u", x) for x in (0, 1)] == approx([2.267364, 0.041528], rel=3e-3)


@pytest.mark.parametrize("scheme", [EXPLICIT, IMPLICIT])
def test_without_diffusion_a_block_goes_round_unharmed(scheme, tmp_path):
    result = solve(tmp_path, """
        mesh = {cells = 200, periodic = true}
        species.u = {rate = 0, diffusion = 0, velocity = -1, initial = "abs(x) < 0.305"}
        time.end = 2""", *scheme)
    before, after = (frame.fields["u"] for frame in result.frames)
    assert np.abs(after - before).sum() < 0.08 * before.sum()
    assert result.series["min_u"].min() == 0 and result.series["max_u"].max() < 1.001
    assert drift_of(result, "u") < 1e-12


def test_a_crowd_jams_without_passing_its_capacity(tmp_path):
    result = solve(tmp_path, """
        mesh.cells = 200
        species.u = {rate = 0, diffusion = 0, velocity = "1 - u", initial = 0.4}
        time.end = 1""")
    x, crowd = result.frames[-1].points[:, 0], result.frames[-1].fields["u"]
    # The jam grows back from the wall at 0.4, and the crowd's tail advances at 0.6.
    assert np.abs(crowd - np.select([x > 0.6, x > -0.4], [1, 0.4])).mean() < 0.01
    assert result.series["max_u"].max() < 1.02


def test_a_species_that_carries_itself_forms_the_right_shock(tmp_path):
    frame, _ = final(tmp_path, """
        mesh.periodic = true
        species.u = {rate = 0, diffusion = 0, velocity = "u/2", initial = "-sin(pi*x)"}
        time.end = 1""")
    x, u = frame.points[:, 0], frame.fields["u"]
    assert u[abs(x) > 0.1] == approx(-np.sin(np.pi * (x - u))[abs(x) > 0.1], abs=2e-3)
    assert np.abs(u).max() < 0.74  # the root of u = sin(pi u) is 0.7365


def test_a_flow_along_a_sphere_turns_a_pattern(tmp_path):
    frame, _ = final(tmp_path, """
        mesh = {shape = "sphere", cells = 40}
        species.u = {rate = 0, diffusion = 0, velocity = ["-y", "x", 0], initial = "2 + x"}
        time.end = 1.5707963""")
    assert frame.fields["u"] == approx(2 + frame.points[:, 1], abs=0.01)


def test_a_wave_that_cross_diffusion_carries_keeps_its_size(tmp_path):
    frame, _ = final(tmp_path, """
        mesh = {width = 6.283185307179586, cells = 100, periodic = true}
        species.a = {rate = 0, diffusion = 0, cross_diffusion.b = -1, initial = "1 + cos(x)"}
        species.b = {rate = 0, diffusion = 0, cross_diffusion.a = 1, initial = 0}
        time.end = 2""")
    x = frame.points[:, 0]
    assert frame.fields["a"] == approx(1 + np.cos(x) * np.cos(2), abs=1e-3)
    assert frame.fields["b"] == approx(-np.cos(x) * np.sin(2), abs=1e-3)


def test_a_gradient_in_a_rate_moves_a_profile(tmp_path):
    frame, _ = final(tmp_path, """
        mesh = {shape = "rectangle", cells = 40, periodic = true}
        species.u = {rate = "-dx(u) + 0.5*dy(u)", diffusion = 0, initial = "sin(pi*x)*sin(pi*y)"}
        time.end = 0.4""")
    x, y, _ = frame.points.T
    assert frame.fields["u"] == approx(np.sin(np.pi * (x - 0.4)) * np.sin(np.pi * (y + 0.2)),
                                       abs=0.01)


def test_a_shared_pool_pins_a_wave(tmp_path):
    frame, observables = final(tmp_path, """
        mesh = {width = 1, cells = 200}
        kinetics.w = "1.6 - mean(u)"
        species.u = {rate = "u*(1 - u)*(u - 1 - w)", diffusion = 0.001, initial = "2*(x < -0.3)"}
        time.end = 1000""")
    assert observables["mean_u"] == approx(0.6, rel=1e-4)
    assert value_at(frame, "u", -0.2) == approx(1, abs=0.01)
    slope = (value_at(frame, "u", -0.195) - value_at(frame, "u", -0.205)) / 0.01
    assert slope == approx(-22.3607, rel=0.01)


@pytest.mark.parametrize("change, phrases", [
    ("species.u.velocity=[1, 0]", ["velocity", "has 2 values, but this domain needs 1"]),
    ("species.u.diffusion=[1, 2]", ["diffusion", "needs 1"]),
    ("species.u.diffusion=x", ["diffusion", "runs backwards"]),
    ("species.u.diffusion=-1", ["diffusion", "at least 0"]),
    ("species.u.diffusion=sqrt(x)", ["diffusion", "undefined (NaN)"]),
    ("species.u.taxis.w=1", ["taxis.w", "no such species"]),
    ("species.u.rate=dx(u, v)", ["rate", "comma"]),
    ("boundary=[{species='u', where='left', outflow=true}]", ["outflow", "no velocity"]),
])
def test_what_cannot_be_meant_is_refused(change, phrases, tmp_path):
    message = error_of("check", write_input(tmp_path, KELLER_SEGEL),
                       *sets("species.v.rate=r*u - v", change))
    assert all(phrase in message for phrase in phrases), message

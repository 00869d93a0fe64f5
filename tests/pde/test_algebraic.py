"""Species that have no rate of change of their own."""

import numpy as np
import pytest
from pytest import approx

from cases import amplitude, drift_of, final, fixed_steps, rate_between, value_at
from harness import error_of, sets, solve, write_input

CAHN_HILLIARD = """
mesh = {width = 1, cells = 200}
[species.u]
rate = 0
diffusion = 0
cross_diffusion = {mu = 1}
initial = "1e-6*cos(4*pi*(x + 0.5))"
[species.mu]
algebraic = true
rate = "u^3 - u - mu"
diffusion = 0
cross_diffusion = {u = "-0.05^2"}
"""


@pytest.mark.parametrize("scheme", [[], fixed_steps(2e-5)])
def test_phases_separate_at_the_rate_of_theory(scheme, tmp_path):
    rate = rate_between(tmp_path, CAHN_HILLIARD, (0.01, 0.05),
                        lambda frame, _: amplitude(frame, "u", 4), *scheme)
    assert rate == approx(95.57185, rel=2e-3)


@pytest.mark.parametrize("scheme", [[], fixed_steps(0.005)])
def test_an_interface_takes_its_exact_shape(scheme, tmp_path):
    result = solve(tmp_path, CAHN_HILLIARD, "species.u.initial=tanh((x + 0.2)/0.02)", "time.end=5",
                   *scheme)
    frame = result.frames[-1]
    assert frame.fields["u"] == approx(np.tanh((frame.points[:, 0] + 0.2) / 0.05 / 2**0.5), abs=2e-3)
    assert drift_of(result, "u") < 1e-12


def test_it_is_solved_from_the_first_frame_on(tmp_path):
    result = solve(tmp_path, """
        species.u = {rate = "-v", diffusion = 0, initial = "cos(pi*x)"}
        species.v = {rate = "u - v", algebraic = true}
        time.end = 1""")
    share = 1 / (1 + np.pi**2)
    for frame in result.frames:
        expected = share * np.exp(-share * frame.time) * np.cos(np.pi * frame.points[:, 0])
        assert frame.fields["v"] == approx(expected, abs=5e-5)


def test_it_may_be_carried_by_a_flow(tmp_path):
    frame, _ = final(tmp_path, """
        mesh = {width = 6.283185307179586, periodic = true}
        species.u = {rate = 0, diffusion = 0, initial = "1 + cos(x)"}
        species.w = {rate = "u - w", algebraic = true, diffusion = 0, velocity = 2}""")
    x = frame.points[:, 0]
    assert frame.fields["w"] == approx(1 + (np.cos(x) + 2 * np.sin(x)) / 5, abs=1e-3)


def test_a_soliton_keeps_its_shape(tmp_path):
    frame, _ = final(tmp_path, """
        mesh = {width = 30, cells = 600, periodic = true}
        species.u = {rate = "-dx(3*u^2 + w)", diffusion = 0, initial = "0.5/cosh(x/2)^2"}
        species.w = {rate = "-w", algebraic = true, diffusion = 0, cross_diffusion.u = 1}
        time.end = 5""")
    assert frame.fields["u"] == approx(0.5 / np.cosh((frame.points[:, 0] - 5) / 2)**2, abs=2e-3)


def test_swift_hohenberg_stripes_saturate(tmp_path):
    frame, _ = final(tmp_path, """
        mesh = {shape = "rectangle", width = 12.566371, height = 3, cells = 128}
        species.u = {rate = "-0.9*u - 2*w - u^3", diffusion = 0, cross_diffusion.w = -1}
        species.w = {rate = "-w", algebraic = true, diffusion = 0, cross_diffusion.u = 1}
        time.end = 100""", "species.u.initial=0.1*cos(x)")
    assert value_at(frame, "u", 0, 0) == approx((4 * 0.1 / 3)**0.5, rel=5e-3)


@pytest.mark.parametrize("changes, phrases", [
    (["species.mu.rate=mean(u) - mu"], ["species.mu.rate", "cannot use mean()"]),
    (["species.mu.fluctuation=1"], ["fluctuation", "algebraic"]),
    (["species.mu.rate=1 + mu^2"], ["no values of mu"]),
    (["species.mu.rate=1", "species.mu.diffusion=1"], ["no values of mu", "decay or a fixed"]),
])
def test_what_has_no_solution_is_refused(changes, phrases, tmp_path):
    message = error_of("check", write_input(tmp_path, CAHN_HILLIARD), *sets(*changes))
    assert all(phrase in message for phrase in phrases), message

"""Fluxes through the boundary, species that live on it, and radial symmetry."""

import numpy as np
import pytest
from pytest import approx

from cases import EXPLICIT, IMPLICIT, final, fixed_steps, rate_between, value_at
from harness import error_of, sets, solve, write_input

LEAKY = """
species.u = {rate = 0, initial = 1}
boundary = [{where = "boundary", influx = "-2*u"}]
"""


@pytest.mark.parametrize("mesh, expected", [
    ("{cells=100}", 1.159658),
    ("{shape='disc', cells=50}", 2.558238),
    ("{symmetry='cylindrical', cells=50}", 2.558238),
    ("{symmetry='spherical', cells=50}", 4.115858),  # the root of 1 - m cot m = 2, squared
    ("{shape='ball', cells=24}", 4.115858),
    ("{shape='box', cells=16}", 3 * 1.159658)])
def test_a_leaky_wall_sets_the_rate_of_decay(mesh, expected, tmp_path):
    rate = rate_between(tmp_path, LEAKY, (1, 1.5), lambda _, found: found["mean_u"], f"mesh={mesh}")
    assert -rate == approx(expected, rel=5e-3)


@pytest.mark.parametrize("scheme", [EXPLICIT, IMPLICIT, fixed_steps(0.1)])
def test_an_influx_makes_a_morphogen_gradient(scheme, tmp_path):
    frame, observables = final(tmp_path, """
        mesh.width = 1
        species.u = {rate = "-4*u", initial = 0}
        boundary = [{where = "left", influx = 1}]""", *scheme)
    ends = [value_at(frame, "u", x) for x in (-0.5, 0.5)]
    assert ends == approx([0.518657, 0.137860], rel=1e-4)
    assert observables["mean_u"] == approx(0.25, rel=1e-6)


def test_an_influx_lasts_as_long_and_reaches_as_far_as_it_is_told(tmp_path):
    _, observables = final(tmp_path, """
        mesh = {shape = "rectangle", cells = 20}
        species.u = {rate = 0, initial = 0}
        boundary = [{region = "x > 0.99 && y > 0", influx = 3, from = 2, until = 2.01}]""")
    assert observables["mean_u"] * observables["size"] == approx(3 * 0.01, rel=1e-6)


@pytest.mark.parametrize("mesh, velocity", [
    ("{cells=100}", [2]), ("{shape='rectangle', cells=40}", [2, 0])])
def test_a_river_carries_bacteria_out(mesh, velocity, tmp_path):
    frame, _ = final(tmp_path, """
        species.u = {rate = "-u", diffusion = 0, initial = 0}
        boundary = [{where = "left", value = 1}, {where = "right", outflow = true}]
        time.end = 3""", f"mesh={mesh}", f"species.u.velocity={velocity}")
    assert frame.fields["u"] == approx(np.exp(-(frame.points[:, 0] + 1) / 2), abs=1e-3)


MEMBRANE = """
mesh = {shape = "disc", cells = 50}
kinetics.J = "2*u - v"
species.u = {rate = 0, initial = 1}
species.v = {rate = "J", on = "boundary", diffusion = 0.1, initial = 0}
boundary = [{species = "u", where = "boundary", influx = "-J"}]
"""


@pytest.mark.parametrize("scheme", [EXPLICIT, IMPLICIT, fixed_steps(0.1)])
@pytest.mark.parametrize("mesh, dimension", [
    ("{cells=20}", 1), ("{shape='disc', cells=40}", 2), ("{symmetry='spherical', cells=20}", 3)])
def test_a_membrane_shares_the_total_with_the_bulk(mesh, dimension, scheme, tmp_path):
    observables = final(tmp_path, MEMBRANE, f"mesh={mesh}", *scheme)[1]
    bulk = 1 / (1 + 2 * dimension)
    assert [observables[name] for name in ("mean_u", "min_v", "max_v")] == approx(
        [bulk, 2 * bulk, 2 * bulk], rel=2e-3)


def test_a_membranes_pattern_fades_at_the_rate_of_theory(tmp_path):
    rate = rate_between(tmp_path, MEMBRANE, (2, 4), lambda _, found: found["max_v"] - found["min_v"],
                        "species.u.initial=0.2", "species.v.initial=0.4 + 0.01*x")
    assert -rate == approx(0.409361, rel=3e-3)


def test_a_growing_membrane_is_diluted_by_its_own_stretching(tmp_path):
    result = solve(tmp_path, MEMBRANE, "mesh={shape='ball', cells=8}", "kinetics.J=0*u", "time.end=1",
                   "species.v.initial=1", "growth={scale='1 + sqrt(t)', tissue='stretching'}")
    observables = result.summary["observables"]
    assert [observables["mean_u"], observables["mean_v"]] == approx([1 / 8, 1 / 4], rel=1e-4)


def test_a_thick_shell_has_its_exact_steady_profile(tmp_path):
    frame, _ = final(tmp_path, """
        mesh = {symmetry = "spherical", inner_radius = 1, radius = 2}
        species.u = {rate = 0, initial = 0}
        boundary = [{where = "inner", value = 1}, {where = "outer", value = 0}]""")
    assert frame.fields["u"] == approx(2 / frame.points[:, 0] - 1, abs=1e-4)


@pytest.mark.parametrize("change, phrases", [
    ("species.u.rate=v", ["species.u.rate", "'v' lives on the boundary"]),
    ("species.u.taxis.v=1", ["taxis.v", "'v' lives on the boundary"]),
    ("species.v.on=left", ["species.v.on", "no part"]),
    ("mesh.shape=sphere", ["species.v.on", "boundary"]),
    ("boundary.0.where=centre", ["boundary[0].where", "no part of this mesh's boundary"]),
    ("boundary.0.species=v", ["influx", "lives on the boundary"]),
    ("boundary.0.value=1", ["value", "influx"]),
    ("boundary.0.until_size=4", ["influx", "not by size"]),
    ("growth={scale='1 + t', tissue='at_rest'}", ["growth.tissue", "must be stretching"]),
    ("growth.x=x*(1 + t)", ["growth", "depends on t alone"]),
])
def test_what_is_not_offered_is_refused_by_name(change, phrases, tmp_path):
    message = error_of("check", write_input(tmp_path, MEMBRANE), *sets(change))
    assert all(phrase in message for phrase in phrases), message

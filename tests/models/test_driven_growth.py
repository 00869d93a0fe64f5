"""Growth that the species set."""

import numpy as np
import pytest
from pytest import approx

from cases import check_ranks_and_resume, drift_of, final, fixed_steps
from harness import error_of, sets, solve, write_input

BALLOON = """
mesh = {shape = "sphere", cells = 20}
species.c = {rate = 0, initial = 1}
growth.normal_speed = "c"
time.end = 2.3333333333
"""
LINE = """
mesh.cells = 40
species.u = {rate = 0, diffusion = 0, initial = "1 + x/2"}
growth.rate = "u"
time.end = 2
"""


def radii(frame):
    return np.linalg.norm(frame.points, axis=1)


@pytest.mark.parametrize("scheme", [[], fixed_steps(0.01)])
def test_a_sphere_dilutes_what_inflates_it(scheme, tmp_path):
    result = solve(tmp_path, BALLOON, *scheme)
    first, last = result.frames
    assert radii(last) == approx(2, rel=3e-3) and last.fields["c"] == approx(0.25, rel=0.01)
    assert result.series["size"][-1] == approx(50.26548, rel=5e-3)
    assert drift_of(result, "c") < 1e-12 and len(last.points) > 2 * len(first.points)


@pytest.mark.parametrize("shape, end", [("sphere", 0.91 / 4), ("circle", 0.91 / 2)])
def test_curvature_shrinks_it_and_the_mesh_is_coarsened(shape, end, tmp_path):
    first, last = solve(tmp_path, BALLOON, f"mesh.shape={shape}", "growth.normal_speed=-curvature",
                        f"time.end={end}").frames
    assert radii(last) == approx(0.3, rel=3e-3) and len(last.points) < 0.7 * len(first.points)


def test_each_part_of_a_line_lengthens_at_its_own_rate(tmp_path):
    # A part that starts with u0 is stretched 1 + u0 t times, and so holds u0 / (1 + u0 t).
    result = solve(tmp_path, LINE)
    frame = result.frames[-1]
    assert result.series["size"][-1] == approx(6, rel=1e-3) and drift_of(result, "u") < 1e-12
    places = frame.points[0, 0] + np.array([1.125, 2.5, 4.125])  # once at -0.5, 0 and 0.5
    assert np.interp(places, frame.points[:, 0], frame.fields["u"]) == approx(
        [0.3, 1 / 3, 1.25 / 3.5], rel=5e-3)
    assert len(frame.points) > 80 and (np.diff(frame.points[:, 0]) > 0).all()


def test_a_lengthening_line_equals_one_of_prescribed_growth(tmp_path):
    text = """
        mesh = {width = 1, cells = 100}
        species.u = {rate = "-u", diffusion = 0.1, initial = 0}
        boundary = [{where = "left", influx = 1}, {region = "x > 0.499", value = 0.5, from = 1}]
        time.end = 2"""
    driven = final(tmp_path, text, "growth.rate=0.5")[1]
    prescribed = final(tmp_path, text, "growth={scale='exp(t/2)', tissue='stretching'}")[1]
    for name in ("size", "scale", "mean_u", "max_u", "min_u"):
        assert driven[name] == approx(prescribed[name], rel=3e-3)


def test_a_brief_spurt_is_not_missed(tmp_path):
    observables = final(tmp_path, LINE, "growth.rate=100*(1 < t < 1.001)")[1]
    assert observables["scale"] == approx(np.exp(0.1), rel=1e-4)


@pytest.mark.parametrize("changes", [[], ["species.u.fluctuation=0.01*u", "time.end=0.3"]])
def test_ranks_and_resume_through_remeshing(changes, tmp_path):
    check_ranks_and_resume(tmp_path, LINE, "species.u.diffusion=0.1", *changes, tolerance=1e-6,
                           stop_after=70)


def test_a_budding_surface_is_the_same_on_any_ranks_and_after_a_resume(tmp_path):
    changes = ["growth.normal_speed=c*(1 + x/2) - 0.01*curvature", "mesh.cells=10", "time.end=1",
               "boundary=[{region = 'z > 0.9', value = 1.2}]"]
    first, last = check_ranks_and_resume(tmp_path, BALLOON, *changes, tolerance=1e-6,
                                         stop_after=60).frames
    assert len(last.points) > 1.5 * len(first.points)


@pytest.mark.parametrize("change, phrase", [
    ("growth.normal_speed=-1", "shrinks to a point"), ("growth.max_nodes=600", "growth.max_nodes")])
def test_growth_that_cannot_go_on_stops_with_its_cause(change, phrase, tmp_path):
    assert phrase in error_of("run", write_input(tmp_path, BALLOON), "--out", tmp_path / "out",
                              *sets("mesh.cells=10", change), expect=1)


@pytest.mark.parametrize("text, change, phrase", [
    (LINE, "mesh.shape=disc", "only a line can lengthen"),
    (LINE, "mesh.periodic=true", "periodic"),
    (LINE, "mesh.symmetry=spherical", "mesh.symmetry"),
    (LINE, "growth.scale=1 + t", "growth.scale"),
    (LINE, "growth.tissue=at_rest", "must be stretching"),
    (LINE, "growth.rate=log(x)", "is undefined (NaN)"),
    (BALLOON, "mesh={shape='ball', cells=4}", "this is a solid"),
], ids=range(7))
def test_what_is_not_offered_is_refused_by_name(text, change, phrase, tmp_path):
    assert phrase in error_of("check", write_input(tmp_path, text), *sets(change))

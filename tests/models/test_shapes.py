"""Boxes, balls, partly periodic meshes and the keys of radial symmetry."""

import numpy as np
import pytest

import morphogen as package
from harness import error_of, morphogen, sets, solve, write_input

DECAY = """
    species.u = {rate = 0, diffusion = 1, initial = 1}
    time = {end = 0.1, tolerance = 1e-5}
    """


def wavenumbers(folder, *changes):
    morphogen("turing", write_input(folder, 'kinetics.name = "schnakenberg"'), "--out",
              folder / "out", "--overwrite", *sets(*changes))
    return np.array(package.Turing(folder / "out").modes["wavenumber"])


def test_a_box_that_is_periodic_along_x_keeps_its_other_sides(tmp_path):
    result = solve(tmp_path, DECAY, "mesh={shape='box', periodic=['x'], height=1, depth=0.5}",
                   "species.u.initial=sin(pi*x)*sin(pi*(y + 0.5)/2)",
                   "boundary=[{where='bottom', value=0}]", ranks=3)
    first, last = (result.frames[index].fields["u"] for index in (0, -1))
    assert len(first) == 24 * 13 * 7 and result.observables["size"] == pytest.approx(1)
    np.testing.assert_allclose(last, first * np.exp(-0.125 * np.pi**2), atol=0.004)


def test_a_ball_decays_at_its_first_eigenvalues_to_second_order(tmp_path):
    errors = []
    for cells in (8, 16):
        ball = f"mesh={{shape='ball', cells={cells}}}"
        series = solve(tmp_path, DECAY, ball, "boundary=[{where='boundary', value=0}]",
                       "time.end=0.5").series
        rate = -np.diff(np.log(series["mean_u"]))[-1] / np.diff(series["time"])[-1]
        # The first maximum of the spherical Bessel function j1.
        errors.append([rate / np.pi**2 - 1, wavenumbers(tmp_path / "t", ball)[0] / 2.081576 - 1])
    assert np.abs(errors[1]).max() < 0.01
    assert np.log2(np.divide(*errors)).min() > 1.9


def test_turing_knows_the_modes_of_a_partly_periodic_box(tmp_path):
    found = wavenumbers(tmp_path, "mesh={shape='box', width=3, depth=1.1, periodic=['x'], cells=3}")
    x, y, z = np.mgrid[:20, :20, :20]
    expected = np.sort(np.pi * np.sqrt((2 * x / 3)**2 + (y / 2)**2 + (z / 1.1)**2), axis=None)
    np.testing.assert_allclose(found, expected[1:len(found) + 1])


def test_every_axis_in_a_list_is_the_same_as_true(tmp_path):
    first, second = (
        solve(tmp_path / name, DECAY, f"mesh={{shape='rectangle', cells=5, periodic={axes}}}")
        .frames[0] for name, axes in [("a", "true"), ("b", "['y', 'X']")])
    np.testing.assert_array_equal(first.points[first.cells], second.points[second.cells])


@pytest.mark.parametrize("keys, ends", [("", (0, 1)), (", width=3", (0, 3)),
                                        (", radius=5, inner_radius=2", (2, 5))])
def test_a_radial_line_runs_between_its_radii(keys, ends, tmp_path):
    result = solve(tmp_path, DECAY, f"mesh={{symmetry='spherical', cells=4{keys}}}")
    np.testing.assert_allclose(result.frames[0].points[:, 0], np.linspace(*ends, 5))
    morphogen("check", result.path / "input.toml")


@pytest.mark.parametrize("keys, phrase", [
    ("shape='rectangle', periodic=['z']", "is not an axis of this shape"),
    ("shape='box', periodic='x'", "in square brackets"),
    ("shape='disc', symmetry='spherical'", 'needs shape = "interval"'),
    ("symmetry='spherical', periodic=true", "cannot be periodic"),
    ("symmetry='spherical', radius=1, width=1", "only one of them"),
    ("symmetry='cylindrical', inner_radius=1", "less than the outer radius"),
    ("shape='box', cells=1e9, periodic=true", "mesh.cells: too large"),
    ("shape='ball', cells=1e9", "mesh.cells: too large"),
])
def test_bad_shapes_get_one_clear_error(keys, phrase, tmp_path):
    assert phrase in error_of("check", write_input(tmp_path, f"mesh = {{{keys}}}" + DECAY))

"""The figures of reaction_diffusion."""

import numpy as np
import pytest
from matplotlib.collections import LineCollection, QuadMesh
from PIL import Image
from pytest import approx

from harness import morphogen, plot, run, sets, solve, write_input
from morphogen import open_folder
from morphogen.animation import animate
from morphogen.plots import Choices, draw

PAIR = """
mesh.cells = 8
species.b = {rate = "-b", initial = "2 + x"}
species.a = {rate = "b", initial = 1}
time.end = 0.2
"""
MEMBRANE = "species.a={rate='b', on='boundary', initial=1}"


def labels(figure):
    return [axes.get_ylabel() for axes in figure.axes]


def colour_bars(figure):
    bars = [axes for axes in figure.axes if axes.get_label() == "<colorbar>"]
    return [axes.get_ylabel().split()[0] for axes in bars]


def items(axes, kind):
    return [item for item in axes.collections if isinstance(item, kind)]


@pytest.mark.parametrize("shape", ["interval", "circle", "rectangle", "sphere", "ball"])
def test_every_species_is_shown_unless_one_is_picked(shape, tmp_path):
    result = solve(tmp_path, PAIR, f"mesh.shape={shape}")
    figure = draw(result)
    assert colour_bars(figure) == ["b", "a"] and "height h" not in labels(figure)
    assert not any(">" in axes.get_title() for axes in figure.axes)
    assert colour_bars(draw(result, choices=Choices(field="a"))) == ["a"]


@pytest.mark.parametrize("shape", ["interval", "circle", "rectangle"])
def test_a_threshold_adds_shading(shape, tmp_path):
    figure = draw(solve(tmp_path, PAIR, f"mesh.shape={shape}"), choices=Choices(threshold=1.5))
    assert {"b > 1.5", "a > 1.5"} < {axes.get_title() for axes in figure.axes}


def test_ligaments_keep_their_height_and_their_shading(tmp_path):
    line = run("ligament/fig9b.toml", tmp_path / "line", *sets("time.end=1", "output.every=0"))
    assert labels(draw(line)).count("height h") == 2
    triangle = run("ligament/fig11.toml", tmp_path / "flat", *sets("mesh.cells=12", "time.end=1"))
    assert any(axes.get_title().startswith("u > ") for axes in draw(triangle).axes)


def test_a_history_comes_from_frames_only_if_there_are_enough(tmp_path):
    for every, columns in ((0, 65), (20, 65), (1, 9)):
        result = solve(tmp_path, PAIR, f"output.every={every}")
        (mesh,) = items(draw(result).axes[0], QuadMesh)
        assert mesh.get_coordinates().shape[:2] == (result.summary["steps"] + 1, columns)


def test_a_stopped_run_shows_the_profile_that_it_reached(tmp_path):
    result = run(write_input(tmp_path, PAIR), tmp_path / "out", "--stop-after", 20, expect=75)
    assert draw(result).axes[1].get_title() == f"t = {result.summary['time']:.6g}"


@pytest.mark.parametrize("home, length", [("boundary", 8), ("top", 2)])
def test_a_boundary_species_is_drawn_where_it_lives(home, length, tmp_path):
    result = solve(tmp_path, PAIR, "mesh.shape=rectangle", MEMBRANE, f"species.a.on={home}")
    (lines,) = items(draw(result).axes[1], LineCollection)
    assert np.abs(np.diff(lines.get_segments(), axis=1)).sum() == approx(length)
    assert lines.get_array().min() > 1


def test_a_membrane_around_a_volume_sets_its_own_colours(tmp_path):
    (faces,) = draw(solve(tmp_path, PAIR, "mesh.shape=ball", MEMBRANE)).axes[2].collections
    assert faces.get_clim()[0] > 1


def test_on_a_radius_it_is_its_outer_value(tmp_path):
    result = solve(tmp_path, PAIR, "mesh.symmetry=spherical", MEMBRANE)
    past, _, end_values, profile = draw(result).axes[:4]
    assert past.get_xlabel() == profile.get_xlabel() == "radius r"
    (outer,) = end_values.lines
    assert outer.get_ydata()[[0, -1]] == approx([1, result.observables["max_a"]])
    assert profile.lines[0].get_xydata().tolist() == [[1, result.observables["max_a"]]]


@pytest.mark.parametrize("shape, growth", [
    ("interval", "rate=5"), ("circle", "normal_speed=8"), ("sphere", "normal_speed=8")])
def test_a_mesh_may_change(shape, growth, tmp_path):
    result = solve(tmp_path, PAIR, f"mesh.shape={shape}", f"growth.{growth}", "output.every=40")
    assert len(result.frames[-1].points) > len(result.frames[0].points)
    (result.path / "history.h5").unlink(missing_ok=True)
    plot(result.path)
    animate(result, tmp_path / "film.gif", dpi=30)
    with Image.open(tmp_path / "film.gif") as film:
        assert film.n_frames == len(result.frames) > 2


@pytest.mark.parametrize("changes", [
    [], ["mesh.shape=disc", MEMBRANE], ["mesh.shape=sphere", "growth.normal_speed=b"]])
def test_an_ensembles_forms(changes, tmp_path):
    morphogen("ensemble", write_input(tmp_path, PAIR), "--out", tmp_path / "out", "--replicates", 2,
              *sets(*changes, "ensemble.keep=2"))
    figure = draw(open_folder(tmp_path / "out"), "forms", Choices(field="a"))
    assert [bool(axes.lines or axes.collections) for axes in figure.axes] == [True, True]

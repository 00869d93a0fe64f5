"""`morphogen measure` on drawn pictures, and the same measures as columns of a run."""

import numpy as np
import pytest
from contracts import assert_same_frame
from drawn_patterns import discs, hexagonal, labyrinth, photographed, stripes
from harness import INPUTS, error_of, morphogen, run, sets, solve, write_input
from matplotlib.tri import Triangulation
from PIL import Image

NAMES = ["wavelength", "anisotropy", "spots", "holes", "pattern_shape"]
UNIFORM, SPOTS, STRIPES, LABYRINTH, HOLES = range(5)
ROWS = np.sqrt(3) / 2
NOISE = np.random.default_rng(0).normal(size=(150, 200))

# Each has its shades, wavelength, shape, spots and holes. None is not known from the drawing.
DRAWINGS = {
    "sine.png": (stripes(17.3, 27), 17.3, STRIPES, 0, 0),
    "fine.png": (stripes(4.4, 63, bright=0.5), 4.4, STRIPES, 0, 0),
    "few.tif": (stripes(57, 10, bright=0.5), 57, STRIPES, 0, 0),
    "thin.png": (stripes(31, 110, bright=0.1), 31, STRIPES, 0, 0),
    "noisy.png": (0.4 + 0.2 * stripes(20, 33) + 0.15 * NOISE, 20, STRIPES, 0, 0),
    "large.jpg": (photographed(stripes(70, 20, (900, 500), 0.5)), 70, STRIPES, 0, 0),
    "large_and_fine.png": (stripes(3.1, 20, (700, 450)), 3.1, STRIPES, 0, 0),
    "bar_code.png": (np.tile(NOISE[0] > 0, (100, 1)), None, STRIPES, 0, 0),
    "spots.png": (hexagonal(24, 7), 24 * ROWS, SPOTS, 56, 0),
    "dots.png": (hexagonal(40, 3), 40 * ROWS, SPOTS, 56, 0),
    "holes.jpg": (photographed(1 - hexagonal(30, 6)), 30 * ROWS, HOLES, 0, 56),
    "chessboard.png": (np.kron(np.indices((12, 16)).sum(0) % 2, np.ones((9, 9))), 9 * np.sqrt(2),
                       SPOTS, 96, 96),
    "one.png": (discs([(64, 64)], 40, (128, 128)), None, SPOTS, 1, 0),
    "labyrinth.jpg": (photographed(labyrinth(16)), 16, LABYRINTH, None, None),
    "noise.jpg": (0.5 + 0.05 * NOISE, 0, UNIFORM, 0, 0),
    "lighting.png": (photographed(np.ones((100, 150)), noise=0.01), 0, UNIFORM, 0, 0),
    "pixel.png": (np.ones((1, 1)), 0, UNIFORM, 0, 0),
}

DECAYING = """
mesh = { cells = 100 }
measure = { pattern = true, pattern_species = "v" }
species.u = { rate = "0", diffusion = 1, initial = 1 }
species.v = { rate = "-v", diffusion = 1e-4, initial = "cos(5*pi*x)" }
time.end = 8
"""


def measured(picture, **options):
    lines = morphogen("measure", picture, **options).stdout.splitlines()
    names, values = zip(*(line.split(" = ") for line in lines))
    assert list(names) == NAMES
    return dict(zip(names, map(float, values)))


def save(shades, path):
    """In brown, as a coat might be."""
    colours = np.clip(shades, 0, 1)[..., None] * [255, 220, 160]
    Image.fromarray(colours.round().astype(np.uint8)).save(path)
    return path


@pytest.mark.parametrize("name", DRAWINGS)
def test_a_drawn_pattern(name, tmp_path):
    shades, wavelength, shape, spots, holes = DRAWINGS[name]
    found = measured(save(shades, tmp_path / name))
    assert found["pattern_shape"] == shape
    assert wavelength is None or found["wavelength"] == pytest.approx(wavelength, rel=0.03)
    assert spots is None or (found["spots"], found["holes"]) == (spots, holes)
    assert found["anisotropy"] > 0.85 if shape == STRIPES else found["anisotropy"] < 0.4


def test_anisotropy_is_that_of_the_gradients(tmp_path):
    crossed = 2 * stripes(20, 30, (300, 300)) + stripes(20, 120, (300, 300))
    found = measured(save(crossed / 3, tmp_path / "crossed.png"), ranks=2)
    assert found["anisotropy"] == pytest.approx((4 - 1) / (4 + 1), abs=0.02)


def test_stripes_on_a_mesh_of_random_triangles(tmp_path):
    points = np.random.default_rng(0).uniform(-1, 1, (5000, 2))
    (tmp_path / "mesh.obj").write_text(
        "".join(f"v {x} {y} 0\n" for x, y in points)
        + "".join(f"f {a} {b} {c}\n" for a, b, c in Triangulation(*points.T).triangles + 1))
    found = solve(tmp_path, """
        mesh.file = "mesh.obj"
        measure.pattern = true
        species.u = { rate = "0", diffusion = 0, initial = "sin(12*x + 9*y)" }
        time = { end = 1, max_step = 1 }
        output.series_every = 0""").observables
    assert found["pattern_shape"] == STRIPES
    assert found["wavelength"] == pytest.approx(2 * np.pi / 15, rel=0.03)


def test_bad_input_is_refused_by_name(tmp_path):
    assert "absent.png" in error_of("measure", tmp_path / "absent.png", ranks=2)
    path = write_input(tmp_path, DECAYING)
    assert "in.toml: it is not a PNG" in error_of("measure", path)
    assert "measure.pattern_species: there is no species 'w'" in error_of(
        "check", path, *sets("measure.pattern_species=w"))
    assert "lives on the boundary" in error_of(
        "check", INPUTS / "examples" / "cell_polarity.toml", *sets("measure.pattern=true"))


def test_a_species_that_dies_out_becomes_uniform_also_after_a_resume(tmp_path):
    whole = solve(tmp_path, DECAYING)
    assert (whole.series["spots"][whole.series["time"] < 4] == 5).all()
    assert whole.observables["pattern_shape"] == UNIFORM
    out = tmp_path / "resumed"
    morphogen("run", tmp_path / "in.toml", "--out", out, "--stop-after",
              whole.summary["steps"] - 2, expect=75)
    assert run(tmp_path / "in.toml", out, "--resume").observables == whole.observables


@pytest.mark.parametrize("waves, warnings", [(2, 1), (4, 0)])
@pytest.mark.parametrize("series_every", [0, 1])
def test_a_run_that_ends_with_few_repeats_warns_once(waves, warnings, series_every, tmp_path):
    result = morphogen("run", write_input(tmp_path, DECAYING), "--out", tmp_path / "out", *sets(
        f"species.v.initial=cos({waves}*pi*x)", "time.end=1",
        f"output.series_every={series_every}"))
    assert result.stderr.count("repeats only") == warnings
    assert result.stderr.count("repeats only 2 times") == warnings


@pytest.mark.parametrize("side, is_small", [(24, True), (100, False)])
def test_a_coat_with_few_repeats_warns(side, is_small, tmp_path):
    coat = run("zebra/spots.toml", tmp_path,
               *sets("measure.pattern=true", f"lattice.size=[{side},{side}]"))
    assert any("repeats only" in one for one in coat.summary["warnings"]) == is_small


@pytest.mark.parametrize("name, changes", [
    ("zebra/asynchronous.toml", []),
    ("examples/lengthening_line.toml", ["output.series_every=20"]),
])
def test_looking_changes_nothing(name, changes, tmp_path):
    plain = run(name, tmp_path / "plain", *sets(*changes))
    watched = run(name, tmp_path / "watched", *sets("measure.pattern=true", *changes))
    assert list(watched.series) == [*plain.series, *NAMES]
    assert_same_frame(plain.frames[-1], watched.frames[-1])
    assert watched.observables["pattern_shape"] == SPOTS


def test_selection_finds_stripes_that_hold_on_a_new_and_larger_skin(tmp_path):
    morphogen("evolve", INPUTS / "zebra" / "true_stripes.toml", "--out", tmp_path / "evolved",
              *sets("evolve.generations=12"))
    coat = run(tmp_path / "evolved" / "best.toml", tmp_path / "coat", "--seed", 1,
               *sets("lattice.size=[120,120]")).observables
    assert coat["pattern_shape"] == STRIPES
    assert coat["anisotropy"] > 0.8

"""In-situ pipelines, in real ParaView."""

import json
import os
import shutil
import subprocess

import numpy as np
import pytest
from matplotlib.image import imread

from contracts import assert_identical
from harness import (BIN, INPUTS, SOURCE, TIMEOUT, command_line, error_of, morphogen, privately,
                     run, sets)
from morphogen import Run, open_folder

PIPELINES = SOURCE / "postprocess" / "catalyst"
DUMP = ["--catalyst", SOURCE / "tests" / "support" / "dump_grid.py"]
SPOTS = INPUTS / "zebra" / "spots.toml"
NO_DISPLAY = {name: value for name, value in os.environ.items() if name != "DISPLAY"}

needs_paraview = pytest.mark.skipif(
    not (BIN.parent / "lib" / "morphogen" / "libmorphogen_catalyst.so").exists(),
    reason="needs ParaView: ./quickstart install paraview")


def pieces_at(folder, step):
    return [np.load(path) for path in sorted((folder / "catalyst").glob(f"{step}-*.npz"))]


def assert_pieces_make_lattice(pieces, frame, name="state"):
    whole = np.zeros_like(frame.fields[name])
    times_covered = np.zeros(whole.shape)
    for piece in pieces:
        left, right, bottom, top = piece["extent"][:4]
        whole[bottom:top, left:right] = piece[name].reshape(top - bottom, right - left)
        times_covered[bottom:top, left:right] += 1
        assert tuple(piece["origin"][:2] + frame.spacing / 2) == frame.origin
    assert (times_covered == 1).all()
    np.testing.assert_array_equal(whole, frame.fields[name])


@needs_paraview
def test_a_lattice_arrives_whole_and_results_do_not_change(tmp_path):
    common = sets("lattice.size=[37, 29]", "output.every=1")
    plain = run(SPOTS, tmp_path / "plain", *common)
    watched = run(SPOTS, tmp_path / "watched", *common, *DUMP, "--catalyst",
                  PIPELINES / "extracts.py", *sets("catalyst.every=2"), ranks=4, env=NO_DISPLAY)
    assert_identical(plain, watched)
    assert (plain.path / "input.toml").read_text() == (watched.path / "input.toml").read_text()
    for step in (0, 2, 4, 5):
        assert_pieces_make_lattice(pieces_at(watched.path, step), plain.frames[step])
    extracts = sorted(path.name for path in (watched.path / "catalyst").glob("*.vtpd"))
    assert extracts == [f"grid_{step:06}.vtpd" for step in (0, 2, 4, 5)]


@needs_paraview
def test_a_mesh_arrives_whole_and_a_later_failure_costs_nothing(tmp_path):
    common = sets("mesh.cells=16", "time.end=10", "output.every=20")
    plain = run("ligament/fig11.toml", tmp_path / "plain", *common, ranks=2)
    watched = run("ligament/fig11.toml", tmp_path / "watched", *common, *DUMP,
                  *sets("catalyst={every=20, arguments=['--fail-at', 40]}"), ranks=2)
    assert_identical(plain, watched)
    assert sum("dump_grid.py:" in warning and "asked to fail (at step 40)" in warning
               for warning in watched.summary["warnings"]) == 1

    frame, pieces = plain.frames[1], pieces_at(watched.path, 20)
    own_ids = np.concatenate([piece["point_id"][piece["vtkGhostType"] == 0] for piece in pieces])
    assert sorted(own_ids) == list(range(len(frame.points)))
    assert sorted(np.concatenate([piece["cell_id"] for piece in pieces])) == list(
        range(len(frame.cells)))
    for piece in pieces:
        ids = piece["point_id"]
        np.testing.assert_array_equal(piece["points"], frame.points[ids])
        np.testing.assert_array_equal(piece["u"], frame.fields["u"][ids])
        np.testing.assert_array_equal(ids[piece["corners"]], frame.cells[piece["cell_id"]].ravel())


RENDERED = [
    ("zebra/spots.toml", []),
    ("ulam/fig6.toml", []),
    ("hydroid/problem3.toml", []),
    ("ligament/fig9b.toml", ["time.end=50", "mesh.cells=100", "output.every=0"]),
    ("examples/growing_sphere.toml", ["time.end=2", "mesh.cells=12"]),
    ("micrasterias/fig7c.toml", []),
    ("mycelium/tricholoma.toml", []),
    ("micrasterias/tube_3d.toml", ["time.end=600", "mesh.longest_edge=20"]),
]


@needs_paraview
@pytest.mark.parametrize("name, changes", RENDERED)
def test_images_show_each_model(name, changes, tmp_path):
    subprocess.run(
        ["xvfb-run", "-a", "-s", "-screen 0 640x480x24 -noreset -nolisten tcp", *command_line(
            "run", INPUTS / name, "--out", tmp_path, "--catalyst", PIPELINES / "images.py",
            *sets("catalyst={every=0, arguments=['--width', 480]}", *changes), ranks=2)],
        check=True, timeout=TIMEOUT, stdin=subprocess.DEVNULL)
    assert not [text for text in Run(tmp_path).summary["warnings"] if "Catalyst" in text]
    first, last = (imread(path)[30:, :-70, :3]
                   for path in sorted((tmp_path / "catalyst").glob("image_*.png")))
    assert (last.min(axis=2) < 0.8).mean() > 0.01
    assert np.abs(first - last).mean() > 0.003


@needs_paraview
@pytest.mark.parametrize("text, phrases", [
    (None, ["No such file"]),
    ("import paraview\ndef broken(:\n", ["mine.py:2", "SyntaxError"]),
    ("def catalyst_execute(info):\n    1 / 0\n", ["mine.py:2", "ZeroDivisionError"]),
    ("from paraview import simple\nsimple.CreateRenderView()\n", ["mine.py:2", "needs a display"]),
])
def test_a_bad_script_fails_at_the_start_and_costs_no_results(text, phrases, tmp_path):
    if text is not None:
        (tmp_path / "mine.py").write_text(text)
    earlier = run(SPOTS, tmp_path / "out")
    message = error_of("run", SPOTS, "--out", earlier.path, "--overwrite", "--catalyst",
                       tmp_path / "mine.py", ranks=2, env=NO_DISPLAY)
    for phrase in ["mine.py", *phrases]:
        assert phrase in message
    assert Run(earlier.path).summary == earlier.summary


@needs_paraview
def test_a_chosen_member_is_watched(tmp_path):
    common = ["--replicates", 6, "--keep", 6, *sets("output.every=1")]
    morphogen("ensemble", SPOTS, "--out", tmp_path / "plain", *common)
    morphogen("ensemble", SPOTS, "--out", tmp_path / "watched", *common, *DUMP,
              *sets("catalyst.member=4"), "--ranks-per-member", 2, ranks=4)
    tables = [(tmp_path / name / "members.csv").read_text() for name in ("plain", "watched")]
    assert tables[0] == tables[1]
    for frame in Run(tmp_path / "plain" / "members" / "000004").frames:
        assert_pieces_make_lattice(pieces_at(tmp_path / "watched", frame.step), frame)


@needs_paraview
def test_the_best_of_each_generation_is_watched(tmp_path):
    morphogen("evolve", INPUTS / "zebra" / "sga.toml", "--out", tmp_path, *DUMP,
              *sets("evolve.generations=3", "evolve.keep=each_generation"), ranks=2)
    for generation, member in enumerate(open_folder(tmp_path).generations["member"]):
        best = Run(tmp_path / "members" / f"{member:06}")
        assert_pieces_make_lattice(pieces_at(tmp_path, generation), best.frames[-1])


@needs_paraview
def test_a_live_client_receives_changing_data(tmp_path):
    # ParaView listens on every address, so it gets a network that has only loopback.
    private = privately("--net", "ip link set lo up")
    endless = sets("time.scheme=picard", "output={every=0, series_every=0}",
                   "catalyst={every=200, arguments=['--address', '127.0.0.1:22222']}")
    environment = {**NO_DISPLAY, "OMPI_MCA_oob_tcp_if_include": "lo"}
    watched = {"env": environment, "args": command_line(
        "run", INPUTS / "ligament" / "fig9b.toml", "--out", tmp_path, *endless,
        "--catalyst", PIPELINES / "live.py", ranks=2)}
    output = subprocess.run([*private, "pvpython", SOURCE / "tests" / "support" / "live_client.py"],
                            env={**environment, "WATCHED": json.dumps(watched)},
                            capture_output=True, text=True, timeout=TIMEOUT)
    report = json.loads(output.stdout.splitlines()[-1])
    assert report["exit"] == 75, output.stderr
    cells, right_ends = zip(*report["seen"])
    assert set(cells) == {400}
    assert len(set(right_ends)) >= 3 and list(right_ends) == sorted(right_ends)


def test_without_the_module_it_says_how_to_get_it(tmp_path):
    (tmp_path / "bin").mkdir()
    alone = shutil.copy(BIN / "morphogen", tmp_path / "bin")
    assert "./quickstart install paraview" in error_of(
        "run", SPOTS, "--out", tmp_path / "out", *DUMP, program=alone)
    morphogen("run", SPOTS, "--out", tmp_path / "out", program=alone)

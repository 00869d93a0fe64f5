"""The Python package and morphogen-plot."""

import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure

from harness import SOURCE, morphogen, plot, run, sets
from morphogen import OutputError, Run, open_folder
from morphogen.cli import main
from morphogen.folder import read_table
from morphogen.plots import draw
from morphogen.plots.surface import colour_scale, draw_surface


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return run("ligament/fig9b.toml", tmp_path_factory.mktemp("run"),
               *sets("mesh.cells=50", "time.end=100", "output.every=25"))


def test_a_folder_opens_whole(result):
    opened = open_folder(result.path)
    assert isinstance(opened, Run)
    assert opened.input["kinetics"]["gamma"] == 185
    assert opened.series["step"][-1] == opened.frames[-1].step == opened.summary["steps"]
    assert opened.frames[-1].fields["u"].max() == opened.observables["max_u"]
    assert (opened.frames[0].points.shape, opened.frames[0].cells.shape) == ((51, 3), (50, 2))


def test_a_half_written_row_is_left_out(tmp_path):
    (tmp_path / "table.csv").write_text("seed,size\n9007199254740993,1.5\n2,")
    table = read_table(tmp_path / "table.csv")
    assert (table["seed"].tolist(), table["size"].tolist()) == ([9007199254740993], [1.5])


def test_a_newer_format_is_refused(result, tmp_path):
    (tmp_path / "summary.json").write_text(json.dumps({**result.summary, "format": 99}))
    with pytest.raises(OutputError, match="needs a newer morphogen"):
        open_folder(tmp_path)


def test_figures_have_labels_and_a_colour_bar(result):
    labels = {axes.get_ylabel() for axes in draw(result).axes}
    assert labels == {"time t", "height h", "u", "v"}
    plot(result.path, "--kind", "series")


@pytest.mark.parametrize("name, start", [("a.png", b"\x89PNG"), ("a.pdf", b"%PDF"),
                                         ("a.svg", b"<?xml")])
def test_the_command_writes_each_file_type(name, start, result, tmp_path):
    morphogen(result.path, "-o", tmp_path / name, program="morphogen-plot")
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize("words, phrase", [
    (["--field", "w"], "the fields are u, v"), (["--frame", "99"], "no frame 99"),
    (["--kind", "pie"], "no figure 'pie'"), (["-o", "a.doc"], "must end in")])
def test_mistakes_get_one_line(words, phrase, result, capsys):
    assert main([str(result.path), *words]) == 2
    assert phrase in capsys.readouterr().err


def test_a_lit_surface_follows_a_later_change_of_its_colour_scale():
    # An animation sets one scale for all its pictures after they have been drawn.
    axes = Figure().subplots()
    points = np.array([[0.0, 0, 0], [1, 0, 0], [0, 0, 1]])
    draw_surface(axes, points, np.array([[0, 1, 2]]), np.ones(3), (0, 0),
                 colour_scale(np.array([0, 1]), "gray"))
    (faces,) = axes.collections
    greys = []
    for top in (1, 1, 2):
        faces.set_clim(0, top)
        faces.update_scalarmappable()
        greys.append(faces.get_facecolor()[0, 0])
    assert 0.5 < greys[0] == greys[1] < 1
    assert greys[2] == pytest.approx(greys[0] / 2, abs=0.01)


def test_pip_installs_it(result, tmp_path):
    source = shutil.copytree(SOURCE / "postprocess", tmp_path / "source")
    target = tmp_path / "installed"
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps",
                    "--no-build-isolation", "--target", target, source], check=True, timeout=200)
    assert (target / "morphogen" / "py.typed").exists()
    subprocess.run([target / "bin" / "morphogen-plot", result.path, "-o", tmp_path / "a.png"],
                   env={**os.environ, "PYTHONPATH": str(target)}, check=True, timeout=200)
    assert (tmp_path / "a.png").exists()

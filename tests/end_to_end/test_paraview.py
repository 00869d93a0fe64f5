"""Frames in real ParaView."""

from contracts import check_opens_in_paraview
from harness import morphogen, run, sets
from morphogen import Run


def test_lines_of_an_unfinished_run_in_a_moved_folder(tmp_path):
    run("ligament/fig9b.toml", tmp_path / "first", "--stop-after", 3, expect=75)
    check_opens_in_paraview(Run((tmp_path / "first").rename(tmp_path / "moved & renamed")))


def test_triangles_from_two_ranks(tmp_path):
    check_opens_in_paraview(run("ligament/fig11.toml", tmp_path,
                                *sets("mesh.cells=16", "time.end=100", "output.every=50"), ranks=2))


def test_a_lattice(tmp_path):
    morphogen(tmp_path, program="run_toy_model", ranks=2)
    check_opens_in_paraview(Run(tmp_path))

"""Implicit steps by multigrid on meshes that have no coarser versions."""

import re

import numpy as np
import pytest
from scipy.spatial import Delaunay

from contracts import assert_identical, assert_same_frame
from harness import morphogen, run, sets, write_input
from morphogen import Run

# The steps become far longer than the diffusion time of a cell.
SETTLING = """
species.u = { rate = "v - u^2", diffusion = 1, initial = "cos(pi*x/2)*cos(pi*y/2)" }
species.v = { rate = "u^2 - 2*v", diffusion = 10, initial = 1 }
time = { end = 0.5, tolerance = 1e-3, max_step = 1 }
"""
FIXED_RIM = 'boundary=[{species="u", where="boundary", value=0}]'
COUNTED = ("--", "-ksp_converged_reason")
SHORT_PICARD = ("time.scheme=picard", "time.step=0.05", "time.end=0.2")


def shaken_square(folder, cells):
    chance = np.random.default_rng(1)
    points = np.stack(np.meshgrid(*[np.linspace(-1, 1, cells + 1)] * 2), axis=-1).reshape(-1, 2)
    points += (abs(points) < 1) * chance.uniform(-0.5, 0.5, points.shape) / cells
    path = folder / f"square{cells}.obj"
    with path.open("w") as file:
        np.savetxt(file, points, fmt="v %.10g %.10g 0")
        np.savetxt(file, Delaunay(points).simplices + 1, fmt="f %d %d %d")
    return f"mesh.file={path}"


def iterations(case, folder, *changes):
    """Of each linear solve that converged."""
    printed = morphogen("run", case, "--out", folder, *sets(*changes), *COUNTED).stdout
    assert not Run(folder).summary["warnings"]
    return [int(count) for count in re.findall(r"CONVERGED_\w+ iterations (\d+)", printed)]


@pytest.mark.parametrize("changes, ranks", [
    ([FIXED_RIM], 3), ([FIXED_RIM, *SHORT_PICARD], 2),
    (["mesh={shape='box', cells=8, periodic=true}", "time.end=0.1"], 2)])
def test_it_gives_what_a_direct_solver_gives(changes, ranks, tmp_path):
    case = write_input(tmp_path, SETTLING)
    changes = sets(shaken_square(tmp_path, 40), *changes)
    direct = run(case, tmp_path / "direct", *changes, *sets("solver.method=direct"))
    result = run(case, tmp_path / "multigrid", *changes, *sets("solver.method=multigrid"),
                 ranks=ranks)
    assert "going on with a direct one" not in str(result.summary["warnings"])
    assert_same_frame(direct.frames[-1], result.frames[-1], tolerance=1e-3)


def test_a_finer_mesh_needs_hardly_more_iterations(tmp_path):
    case = write_input(tmp_path, SETTLING)
    coarse, fine = (np.mean(iterations(case, tmp_path / str(cells), shaken_square(tmp_path, cells),
                                       FIXED_RIM, "solver.method=multigrid"))
                    for cells in (40, 120))
    assert 1 < fine < min(1.5 * coarse, 8)


def test_the_default_turns_to_it_and_remembers_that_on_resuming(tmp_path):
    case = write_input(tmp_path, SETTLING)
    changes = (shaken_square(tmp_path, 95), FIXED_RIM, "species.v.diffusion=1000")
    counts = iterations(case, tmp_path / "whole", *changes)
    assert 1 < max(counts[-4:]) < 10 < max(counts)
    whole = Run(tmp_path / "whole")
    run(case, tmp_path / "legs", *sets(*changes), "--stop-after", whole.summary["steps"] - 2,
        *COUNTED, expect=75)
    assert_identical(whole, run(case, tmp_path / "legs", *sets(*changes), "--resume", *COUNTED))

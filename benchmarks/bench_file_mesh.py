"""Implicit steps on a mesh from a file, beside the same on a built-in shape.

Usage: bench_file_mesh.py [CELLS ...]
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import common
import numpy as np
from scipy.spatial import Delaunay

# Two species settle between fixed values, so steps become far longer than a cell's diffusion time.
EQUATIONS = """
model = "reaction_diffusion"
species.u = { rate = "v - u^2", diffusion = 1, initial = "cos(pi*x/2)*cos(pi*y/2)" }
species.v = { rate = "u^2 - 2*v", diffusion = 10, initial = 1 }
boundary = [{ species = "u", where = "boundary", value = 0 }]
time = { end = 0.5, tolerance = 1e-3, max_step = 1 }
output.series_every = 0
"""


def write_square(path: Path, cells: int) -> None:
    """The Delaunay triangles of a shaken grid, numbered at random."""
    chance = np.random.default_rng(1)
    points = np.stack(np.meshgrid(*[np.linspace(-1, 1, cells + 1)] * 2), axis=-1).reshape(-1, 2)
    points += (abs(points) < 1) * chance.uniform(-0.5, 0.5, points.shape) / cells
    points = chance.permutation(points)
    with path.open("w") as file:
        np.savetxt(file, points, fmt="v %.10g %.10g 0")
        np.savetxt(file, Delaunay(points).simplices + 1, fmt="f %d %d %d")


def main(sizes: list[int]) -> None:
    common.print_heading("Microseconds for a node and an implicit step, on one rank")
    for cells in sizes:
        with tempfile.TemporaryDirectory() as folder:
            mesh, path = Path(folder) / "square.obj", Path(folder) / "in.toml"
            write_square(mesh, cells)
            path.write_text(EQUATIONS)
            file = f"mesh.file={mesh}"
            for name, sets in {
                "built-in square, multigrid": ("mesh.shape=rectangle", "mesh.height=2",
                                               f"mesh.cells={cells}", "solver.method=multigrid"),
                "file, default": (file,),
                "file, multigrid": (file, "solver.method=multigrid"),
                "file, direct": (file, "solver.method=direct"),
            }.items():
                cost, summary = common.run_morphogen("run", path, sets=sets)
                seconds = common.cpu_seconds_in_steps(cost, summary) / summary["steps"]
                common.print_figure(f"{cells} cells across, {name}",
                                    1e6 * seconds / (cells + 1) ** 2, "µs")


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]] or [100, 200, 400])

"""Every model at three sizes, and the building of large meshes.

Usage: bench_scaling.py [sizes] [meshes]
"""

from __future__ import annotations

import sys
from dataclasses import dataclass
from typing import Any

import common

QUIET = ("output.every=0", "output.series_every=0")


@dataclass(frozen=True)
class Case:
    input_file: str
    key: str
    sizes: tuple[object, object, object]  # for about 1, 10 and 100 times as much
    sets: tuple[str, ...] = ()
    steps: int | None = None  # all, if not given

    def run(self, size: object, steps: int | None) -> tuple[common.Measured, dict[str, Any]]:
        stop = ("--stop-after", steps) if steps else ()
        return common.run_morphogen("run", self.input_file, *stop,
                                    sets=(*QUIET, *self.sets, f"{self.key}={size}"))


CASES = {
    "reaction_diffusion": Case("ligament/fig11.toml", "mesh.cells", (192, 608, 1920), steps=10),
    "micrasterias": Case("micrasterias/fig7c_implicit.toml", "start.nodes", (241, 2401, 24001),
                         ("max_nodes=5e4", "growth.from=0"), steps=10),
    "micrasterias_3d": Case("micrasterias/tube_3d.toml", "mesh.longest_edge", (10, 3.16, 1),
                            ("growth.from=0", "time.moves_per_remesh=1"), steps=2),
    "young": Case("zebra/large.toml", "lattice.size",
                  ([2048, 2048], [6476, 6476], [20480, 20480]), ("steps=10",)),
    "ulam": Case("ulam/fig6.toml", "steps", (200, 431, 928)),
    "hydroid": Case("hydroid/million.toml", "steps", (100, 290, 900)),
    "mycelium": Case("mycelium/million.toml", "stage.0.steps", (56, 70, 84)),
}
MESH_CELLS = {"interval": 10_000_000, "periodic": 3162, "rectangle": 3160, "sphere": 1800}


def sizes() -> None:
    common.print_heading("Seconds in steps, and peak memory, on one rank")
    for name, case in CASES.items():
        for size in case.sizes:
            cost, summary = case.run(size, case.steps)
            common.print_figure(f"{name}, {case.key} = {size}", summary["timings"]["steps"], "s")
            common.print_figure("", cost.peak_bytes / 1e6, "MB")


def meshes() -> None:
    common.print_heading("Building a mesh of ten million nodes, on one rank")
    for shape, cells in MESH_CELLS.items():
        cost = common.measure(common.BIN / "bench_meshes", shape, cells)
        nodes, seconds = map(float, cost.output.split())
        common.print_figure(f"{shape}, a million nodes", 1e6 * seconds / nodes, "s", at_most=1)
        common.print_figure("  peak memory of a node", cost.peak_bytes / nodes, "B", at_most=300)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("sizes", "meshes"):
        {"sizes": sizes, "meshes": meshes}[part]()

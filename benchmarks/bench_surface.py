"""The growing surface: its time, where that goes, two ranks, and remeshing beside DMPlex.

Usage: bench_surface.py [PART]...   The parts are branch, ranks, sizes and remeshing.
"""

from __future__ import annotations

import sys

import common


def timed(name: str, *sets: str, ranks: int = 1) -> float:
    cost, summary = common.run_morphogen("run", f"micrasterias/{name}_3d.toml", "--", "-log_view",
                                         sets=sets, ranks=ranks)
    seconds = float(summary["timings"]["total"])
    label = f"{name}, {summary['observables']['nodes']} nodes, {ranks} rank(s)"
    common.print_figure(label, seconds, "s")
    for key in ("tips", "width", "height", "least_angle"):
        common.print_figure(f"  {key}", summary["observables"][key], "")
    for words in map(str.split, cost.output.splitlines()):
        if words and words[0] in ("SurfaceAssembly", "SurfaceSolves", "SurfaceRemeshing"):
            common.print_figure(f"  {words[0][7:].lower()}", 100 * float(words[3]) / seconds, "%")
    return seconds


def branch() -> None:
    common.print_figure("branch on one core", timed("branch"), "s", at_most=20)


def ranks() -> None:
    alone, shared = (timed("semicell", "mesh.longest_edge=5.6", ranks=count) for count in (1, 2))
    common.print_figure("fine semi-cell, 2 ranks faster than 1", alone / shared, "x", at_least=1.4)


def sizes() -> None:
    """One step of the tube, growing from the start, on about 1, 10 and 100 times the nodes."""
    for edge in (10, 3.16, 1):
        cost, summary = common.run_morphogen(
            "run", "micrasterias/tube_3d.toml",
            sets=(f"mesh.longest_edge={edge}", "growth.from=0", "time.end=10"))
        nodes, seconds = summary["observables"]["nodes"], summary["timings"]["steps"]
        common.print_figure(f"a step on {nodes} nodes", seconds, "s")
        common.print_figure("  for each node", 1e6 * seconds / nodes, "us")
        common.print_figure("  peak memory", cost.peak_bytes / 1e6, "MB")


def remeshing() -> None:
    nodes, ours, refining, with_building = map(
        float, common.measure(common.BIN / "bench_refinement").output.split())
    common.print_figure(f"splitting and flipping on {nodes:.0f} nodes", 1000 * ours, "ms")
    common.print_figure("  DMPlex's refine_sbr takes", refining / ours, "x")
    common.print_figure("  and with building the DMPlex anew", with_building / ours, "x")


if __name__ == "__main__":
    common.print_heading("Micrasterias in three dimensions")
    parts = {"branch": branch, "ranks": ranks, "sizes": sizes, "remeshing": remeshing}
    for part in sys.argv[1:] or parts:
        parts[part]()

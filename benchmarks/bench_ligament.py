"""The ligament's Fig. 11 beside DOLFINx, on one core.

Usage: bench_ligament.py [PART]...   The parts are step20k, step200k, whole and memory.
"""

from __future__ import annotations

import math
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable

import common
import numpy as np
from peers.picard_dolfinx import PRECONDITIONERS, Ligament

sys.path.insert(0, str(common.ROOT / "postprocess"))
from morphogen import Frame, Run  # noqa: E402

FIGURE = "ligament/fig11.toml"
STEP = 0.01
WHOLE_RUN_STEPS = 22500 / STEP
SETTLING_STEPS = 100


def scale_half_way(t: float) -> float:
    """The domain at twice its size, growing as fast as it does there."""
    return 2 + 0.0002 * t


def scale_of_the_paper(t: float) -> float:
    return 1 + 0.02 * math.sqrt(t)


def run_ours(folder: Path, sets: list[str], *options: object) -> Run:
    words = [word for assignment in sets for word in ("--set", assignment)]
    common.measure(common.BIN / "morphogen", "run", common.INPUTS / FIGURE, "--out", folder,
                   "--quiet", "--resume", "--set", "output.series_every=0", *words, *options)
    return Run(folder)


def time_peer(start: Frame, scale: Callable[[float], float], name: str,
              steps: int) -> tuple[float, Ligament]:
    """Seconds a step. The first step, which builds the preconditioners, is free."""
    peer = Ligament(start.points / scale(start.time), start.cells, name, STEP, scale)
    peer.start(start.fields["u"], start.fields["v"])
    peer.advance(start.time, 0)
    began = time.perf_counter()
    for step in range(1, steps):
        peer.advance(start.time + step * STEP, step)
    return (time.perf_counter() - began) / (steps - 1), peer


def best_preconditioner(start: Frame, scale: Callable[[float], float]) -> str:
    return min(PRECONDITIONERS, key=lambda name: time_peer(start, scale, name, 3)[0])


def compare_steps(cells: int, steps: int) -> None:
    sets = [f"mesh.cells={cells}", "time.scheme=picard", "growth.scale=2 + 0.0002*t",
            "output.every=0"]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for phase, first in (("forming", 0), ("formed", SETTLING_STEPS)):
            before = run_ours(folder, [*sets, f"time.end={first * STEP}"]) if first else None
            start = before.frames[-1] if before else None
            run = run_ours(folder, [*sets, f"time.end={(first + steps) * STEP}"])
            seconds = run.summary["timings"]["steps"]
            ours = (seconds - (before.summary["timings"]["steps"] if before else 0)) / steps
            start = start or run.frames[0]

            name = best_preconditioner(start, scale_half_way)
            theirs, peer = time_peer(start, scale_half_way, name, steps)
            label = f"{len(start.points)} nodes, pattern {phase}"
            common.print_figure(f"{label}: morphogen", 1000 * ours, "ms/step")
            common.print_figure(f"{label}: DOLFINx with {name}", 1000 * theirs, "ms/step")
            common.print_figure(f"{label}: largest difference in u",
                                np.abs(peer.activator() - run.frames[-1].fields["u"]).max(), "",
                                at_most=1e-4)
            common.print_figure(f"{label}: speed-up", theirs / ours, "x", at_least=2)


def compare_whole_run() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        run = run_ours(Path(scratch), ["mesh.cells=400", "output.every=10"])
        ours = run.summary["timings"]["total"]
        frames = list(run.frames)
    # The peer starts from our solution at three times; its cost a step hardly varies in between.
    starts = [min(frames, key=lambda frame: abs(frame.time - t)) for t in (3750, 11250, 18750)]
    name = best_preconditioner(starts[1], scale_of_the_paper)
    per_step = np.mean([time_peer(start, scale_of_the_paper, name, 60)[0] for start in starts])
    common.print_figure(f"whole figure, {run.summary['steps']} adaptive steps: morphogen", ours, "s")
    common.print_figure(f"whole figure, 2.25 million steps: DOLFINx with {name}",
                        float(per_step) * WHOLE_RUN_STEPS / 3600, "h")
    common.print_figure("speed-up (extrapolated; nearly all from fewer steps)",
                        float(per_step) * WHOLE_RUN_STEPS / ours, "x", at_least=1000)


def measure_memory() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        cost = common.measure(common.BIN / "morphogen", "run", common.INPUTS / FIGURE, "--out",
                              scratch, "--quiet", "--set", "mesh.cells=1280", "--stop-after", 60,
                              allowed_exits=(75,))
        nodes = len(Run(scratch).frames[0].points)
    common.print_figure(f"peak memory with multigrid, {nodes} nodes, 60 steps",
                        cost.peak_bytes / nodes / 1000, "KB/node", at_most=3)


PARTS: dict[str, Callable[[], None]] = {
    "step20k": lambda: compare_steps(400, 40),
    "step200k": lambda: compare_steps(1280, 12),
    "whole": compare_whole_run,
    "memory": measure_memory,
}

if __name__ == "__main__":
    common.print_heading("Ligament, Fig. 11")
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()

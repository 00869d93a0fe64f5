"""Young's automaton beside SciPy; its growth with the radius and the ranks; its memory."""

from __future__ import annotations

import tempfile
import time
from pathlib import Path

from common import BIN, INPUTS, measure, print_figure, print_heading, run_morphogen

import h5py
import numpy as np
from peers.young_scipy import Skin, by_convolution, by_fft, kernel_for

LARGE = INPUTS / "zebra" / "large.toml"
RADII, WEIGHTS = (2.4, 6.2), (1.0, -0.24)
RULE = (f"activator.radius={RADII[0]}", f"activator.weight={WEIGHTS[0]}",
        f"inhibitor.radius={RADII[1]}", f"inhibitor.weight={WEIGHTS[1]}")


def step_seconds(*sets: str, ranks: int = 1, runs: int = 20) -> float:
    return float(measure(BIN / "bench_young_steps", runs, LARGE, *sets, ranks=ranks).output)


def print_two_ranks(*sets: str, runs: int) -> None:
    alone, shared = (step_seconds(*sets, ranks=ranks, runs=runs) for ranks in (1, 2))
    print_figure("  a step on 1 rank", 1e3 * alone, "ms")
    print_figure("  2 ranks faster than 1", alone / shared, "x", at_least=1.7)


def first_and_last_skin(*sets: str) -> list[Skin]:
    options = [word for key in sets for word in ("--set", key)]
    skins = []
    with tempfile.TemporaryDirectory() as folder:
        measure(BIN / "morphogen", "run", LARGE, "--out", folder, "--quiet", *options)
        for path in sorted(Path(folder).glob("frames/*.h5")):
            with h5py.File(path) as frame:
                skins.append(frame["fields/state"][()])
    return skins


def against_scipy(boundary: str) -> None:
    steps, sets = 6, (*RULE, f"lattice.boundary={boundary}")
    first, last = first_and_last_skin(*sets, f"steps={steps}")
    fastest = np.inf
    for name, prepare in (("ndimage.convolve", by_convolution), ("FFT, cached kernel", by_fft)):
        step = prepare(kernel_for(RADII, WEIGHTS), first.shape, boundary == "periodic")
        skin, best = first, np.inf
        for _ in range(steps):
            start = time.perf_counter()
            skin = step(skin)
            best = min(best, time.perf_counter() - start)
        np.testing.assert_array_equal(skin, last)
        print_figure(f"{boundary}: SciPy, {name}", 1e3 * best, "ms")
        fastest = min(fastest, best)
    ours = step_seconds(*sets)
    print_figure(f"{boundary}: morphogen", 1e3 * ours, "ms")
    print_figure("  faster than the better of the two", fastest / ours, "x", at_least=100, aim=300)
    print_two_ranks(*sets, "steps=200", runs=5)


def other_rules() -> None:
    for radius in (8, 16, 32):
        seconds = step_seconds(f"activator.radius={0.4 * radius}", f"inhibitor.radius={radius}",
                               "steps=5", runs=5)
        print_figure(f"inhibitor's radius {radius}", 1e3 * seconds, "ms")
    print_figure("half of the cells updated, with noise",
                 1e3 * step_seconds("update.share=0.5", "update.noise=0.01", runs=2), "ms")


def huge_lattice() -> None:
    side = 32768
    sets = (*RULE, f"lattice.size=[{side}, {side}]", "steps=5")
    cost, _ = run_morphogen("run", LARGE, sets=sets)
    print_figure(f"{side} x {side}: a whole run of 5 steps, with output", cost.seconds, "s")
    print_figure("  its peak memory", cost.peak_bytes / side**2, "B/cell", at_most=3)
    print_two_ranks(*sets, runs=2)


def small_members() -> None:
    parts = [float(line) for line in measure(BIN / "bench_young_members").output.split()]
    print_figure("50 x 50 with random genes, from input to fitness", sum(parts), "us")
    for name, microseconds in zip(("read", "build", "five steps", "score"), parts):
        print_figure(f"  {name}", microseconds, "us")


if __name__ == "__main__":
    print_heading("Young's automaton: one step on 2048 x 2048 cells")
    against_scipy("open")
    against_scipy("periodic")
    other_rules()
    huge_lattice()
    small_members()

"""Finds which of Edelstein's branching types propagate, and draws four of them.

Usage: edelstein_types.py FIGURE
Prints a Markdown table.
"""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from morphogen import Run
from morphogen.plots.style import DARK_SHADES, SETTINGS, panels

from markdown_table import print_table

TYPES = [name + death for death in ("", "D")
         for name in ("YH", "YW", "YX", "FH", "FW", "FX", "FTH")]
DRAWN = ["YH", "FH", "FHD", "FX"]
# A coarser, longer line, which the front leaves, to see what stays behind.
LATER = ["mesh.width=40", "mesh.cells=800", "time.end=100", "output.interval=50"]
PROBE = -5  # 15 from the inflow


def grow(letters: str, folder: str, changes: list[str]) -> Run:
    rates = {letter: float(letter in letters) for letter in "YFTWHXD"}
    rates["D"] /= 2
    changes = [*changes, *(f"kinetics.{letter}={rate}" for letter, rate in rates.items())]
    out = Path("output/edelstein") / folder / letters
    # Some types diverge, and the run then keeps what it had.
    subprocess.run(["build/bin/morphogen", "run", "inputs/edelstein/line.toml", "--out", out,
                    "--overwrite", "--quiet", *(f"--set={change}" for change in changes)],
                   check="X" not in letters)
    return Run(out)


def front_speed(run: Run) -> float:
    """Over the second half of the time that the front spends on the line."""
    inside = run.series["extent"] < 0.95 * run.series["size"]
    times, extents = run.series["time"][inside], run.series["extent"][inside]
    late = times >= times[-1] / 2
    return float(np.polyfit(times[late], extents[late], 1)[0])


def row_of(letters: str, run: Run) -> list[str]:
    if run.status != "finished":
        return [letters, "", "", "", "", f"No: it diverges at t = {run.series['time'][-1]:.1f}"]
    later = grow(letters, "later", LATER)
    speed = front_speed(later if "T" in letters else run)  # with T it settles slowly
    behind = [frame.fields["rho"][np.abs(frame.points[:, 0] - PROBE).argmin()]
              for frame in list(later.frames)[1:]]
    least = min(run.series["min_n"].min(), later.series["min_n"].min())
    verdict = "No: ρ keeps growing" if behind[1] > 1.2 * behind[0] else "**Yes**"
    return [letters, f"{speed:.3f}", *(f"{rho:.3f}" for rho in behind), f"{least:.2g}",
            "No: n turns negative" if least < 0 else verdict]


def profiles(runs: dict[str, Run]) -> Figure:
    figure, grid = panels(2, len(DRAWN), height=3.6)
    for column, letters in enumerate(DRAWN):
        pair = grid[column::len(DRAWN)]
        for frame in list(runs[letters].frames)[1:]:
            x = frame.points[:, 0] - frame.points[:, 0].min()
            for axes, name in zip(pair, ("rho", "n")):
                axes.plot(np.sort(x), frame.fields[name][x.argsort()], label=f"t = {frame.time:g}",
                          color=DARK_SHADES(frame.time / 10))
        pair[0].set_title(letters)
        pair[1].set_xlabel("distance")
    grid[0].set_ylabel("hyphae, ρ")
    grid[len(DRAWN)].set_ylabel("tips, n")
    grid[len(DRAWN)].legend(loc="upper left", handlelength=1)
    return figure


if __name__ == "__main__":
    results = {letters: grow(letters, "front", []) for letters in TYPES}
    print_table(["Type", "Front speed", "ρ at t = 50", "ρ at t = 100", "Least n", "Propagates"],
                (row_of(letters, run) for letters, run in results.items()))
    with matplotlib.rc_context(SETTINGS):
        profiles(results).savefig(sys.argv[1], dpi=120)

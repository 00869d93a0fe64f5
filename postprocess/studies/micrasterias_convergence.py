"""How far the final outlines of Micrasterias runs lie from each other.

Usage: micrasterias_convergence.py RUN..., from the coarsest to the finest. Prints a Markdown table.
"""

from __future__ import annotations

import sys

import numpy as np
from numpy.typing import NDArray

from morphogen import Run

from markdown_table import print_table


def _farthest(points: NDArray[np.float64], curve: NDArray[np.float64]) -> float:
    """The greatest distance from one of the points to the polygon."""
    along = np.diff(curve, axis=0)
    squares = (along * along).sum(axis=1)
    farthest = 0.0
    for point in points:
        offsets = point - curve[:-1]
        shares = ((offsets * along).sum(axis=1) / squares).clip(0, 1)
        farthest = max(farthest, np.linalg.norm(offsets - shares[:, None] * along, axis=1).min())
    return farthest


def distance_between(first: Run, second: Run) -> float:
    """Hausdorff's distance between the final outlines."""
    one, other = first.frames[-1].points, second.frames[-1].points
    return max(_farthest(one, other), _farthest(other, one))


def row_of(run: Run, before: Run, finest: Run) -> list[object]:
    found = run.observables
    tips = "/".join(f"{found['tips_' + part]:.0f}" for part in ("left", "pole", "right"))
    lengths = (found["height"], found["width"], distance_between(before, run),
               distance_between(run, finest))
    return [run.input["scheme"], run.input["start"]["nodes"], tips,
            *(f"{length:.1f}" for length in lengths), f"{run.summary['timings']['steps']:.2f} s"]


if __name__ == "__main__":
    runs = [Run(path) for path in sys.argv[1:]]
    print_table(["Scheme", "Nodes", "Tips", "Height", "Width", "From the row before",
                 "From the last", "CPU"],
                (row_of(run, before, runs[-1]) for before, run in zip([runs[0], *runs], runs)))

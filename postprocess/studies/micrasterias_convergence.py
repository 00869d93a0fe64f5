"""How far the final outlines of Micrasterias runs lie from each other.

Usage: micrasterias_convergence.py RUN..., from the coarsest to the finest. Prints a Markdown table.
"""

from __future__ import annotations

import sys

import numpy as np
from numpy.typing import NDArray

from morphogen import Run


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


def print_table(runs: list[Run]) -> None:
    print("| Scheme | Nodes | Tips | Height | Width | From the row before | From the last | CPU |")
    print("|---" * 8 + "|")
    for before, run in zip([runs[0], *runs], runs):
        found = run.observables
        tips = "/".join(f"{found['tips_' + part]:.0f}" for part in ("left", "pole", "right"))
        print(f"| {run.input['scheme']} | {run.input['start']['nodes']} | {tips} "
              f"| {found['height']:.1f} | {found['width']:.1f} "
              f"| {distance_between(before, run):.1f} | {distance_between(run, runs[-1]):.1f} "
              f"| {run.summary['timings']['steps']:.2f} s |")


if __name__ == "__main__":
    print_table([Run(path) for path in sys.argv[1:]])

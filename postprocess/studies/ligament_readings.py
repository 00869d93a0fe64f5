"""Searches what Madzvamuse et al. leave unstated, for one reading that gives all their figures.

Usage: ligament_readings.py FOLDER
"""

from __future__ import annotations

import itertools
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from markdown_table import print_table

import morphogen

INPUTS = Path(__file__).resolve().parents[2] / "inputs/ligament"
SAMPLES = 12
# Their Table 1 is for an interval of length 1, and their figures for one of length 2.
UNSTATED = {"mesh.width": (0.5, 2.2), "species.u.noise": (1e-6, 0.05, "log"),
            "mesh.cells": [50, 150], "growth.tissue": ["at_rest", "stretching"]}
QUICK = {"species.v.noise": 0, "time.tolerance": 1e-3, "output.every": 0}


def time_at(scale: float) -> float:
    return ((scale - 1) / 0.02) ** 2


def blank_stretches(run: morphogen.Run) -> int:
    """Those that last while the domain grows by a tenth, and so are no mere delay."""
    series = run.series
    is_blank = series["max_u"] - series["min_u"] < 0.02
    stretches = np.split(np.arange(len(is_blank)), np.flatnonzero(np.diff(is_blank)) + 1)
    return sum(is_blank[rows[0]] and series["scale"][rows[-1]] > 1.1 * series["scale"][rows[0]]
               for rows in stretches)


def uprightness(run: morphogen.Run) -> float:
    """How well u at each place keeps its value from r = 3.5 to the end: 1 for upright strips."""
    earlier, last = run.frames[-2], run.frames[-1]
    order = np.argsort(last.points[:, 0])
    later = np.interp(earlier.points[:, 0], last.points[order, 0], last.fields["u"][order])
    return float(np.corrcoef(earlier.fields["u"], later)[0, 1])


def runs_of(figure: str, folder: Path, changes: dict[str, Any]) -> list[morphogen.Run]:
    """With the same seed and order of keys, every figure is run at the same readings."""
    sweep = morphogen.sweep(INPUTS / f"{figure}.toml", UNSTATED, samples=SAMPLES, keep=1,
                            set={**QUICK, **changes}, out=folder / figure, resume=True, quiet=True)
    return list(sweep.kept.values())


def survey_lines(folder: Path) -> None:
    late = {"output.interval": time_at(3.5)}
    runs = zip(runs_of("fig8a", folder, {}), runs_of("fig9a", folder, {}),
               runs_of("fig9b", folder, {}), runs_of("fig10a", folder, late),
               runs_of("fig10b", folder, late), strict=True)
    rows = [[round(a8.input["mesh"]["width"], 2), a8.input["mesh"]["cells"],
             a8.input["growth"]["tissue"], blank_stretches(a8), a9.observables["peaks"],
             b9.observables["peaks"], round(uprightness(a10), 2), round(uprightness(b10), 2)]
            for a8, a9, b9, a10, b10 in runs]
    print_table(["Length", "Cells", "Tissue", "8a: blank stretches", "9a: peaks", "9b: peaks",
                 "10a: upright", "10b: upright"], sorted(rows))


def black_patches(frame: morphogen.Frame, rule: Callable[..., Any]) -> int:
    """They shade a triangle if its least, or else its greatest, value of u is above 0.9."""
    black = frame.cells[rule(frame.fields["u"][frame.cells], axis=1) > 0.9]
    labels = np.arange(len(frame.points))
    while (np.ptp(labels[black], axis=1) > 0).any():
        np.minimum.at(labels, black, labels[black].min(axis=1, keepdims=True))
    return len(np.unique(labels[black]))


def survey_triangles(folder: Path) -> None:
    """Strips that have broken into beads give more patches than there are strips."""
    rows = []
    for cells, tissue, scale in itertools.product((96, 192), ("at_rest", "stretching"), (2, 3, 4)):
        changes = {"mesh.cells": cells, "growth.tissue": tissue, "time.end": time_at(scale),
                   "output.every": 0}
        run = morphogen.simulate(INPUTS / "fig12.toml", set=changes, resume=True, quiet=True,
                                 out=folder / f"fig12-{cells}-{tissue}-{scale}")
        rows.append([cells, tissue, scale, run.observables["peaks"],
                     *(black_patches(run.frames[-1], rule) for rule in (np.min, np.max))])
    print_table(["Cells", "Tissue", "r", "Peaks", "Patches by least u", "By greatest"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # coarse meshes are among the readings
    survey_lines(Path(sys.argv[1]))
    survey_triangles(Path(sys.argv[1]))

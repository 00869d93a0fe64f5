"""Searches what Madzvamuse et al. leave unstated, for one reading that gives all their figures.

Usage: ligament_readings.py FOLDER
"""

from __future__ import annotations

import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from markdown_table import print_table

import morphogen

INPUTS = Path(__file__).resolve().parents[2] / "inputs/ligament"
SAMPLES = 16
# Their Table 1 is for an interval of length 1, and their figures for one of length 2.
UNSTATED = {"growth.tissue": ["at_rest", "stretching"], "mesh.width": (0.6, 2.2),
            "mesh.cells": (40, 200, "log"), "species.u.noise": (1e-6, 0.05, "log")}
QUICK = {"species.v.noise": 0, "time.tolerance": 1e-3, "output.every": 0}


def time_at(scale: float) -> float:
    return ((scale - 1) / 0.02) ** 2


def blank_stretches(run: morphogen.Run) -> int:
    """Those that last while the domain grows by 2% or more."""
    series = run.series
    is_blank = series["max_u"] - series["min_u"] < 0.02
    stretches = np.split(np.arange(len(is_blank)), np.flatnonzero(np.diff(is_blank)) + 1)
    return sum(is_blank[rows[0]] and series["scale"][rows[-1]] > 1.02 * series["scale"][rows[0]]
               for rows in stretches)


def uprightness(run: morphogen.Run) -> float:
    """How well u at each place keeps its value through the last tenth of the time: 1 for strips."""
    earlier, last = (frame for frame in list(run.frames)[-2:])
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
               runs_of("fig10b", folder, late))
    rows = [[round(a8.input["mesh"]["width"], 2), a8.input["mesh"]["cells"],
             a8.input["growth"]["tissue"], blank_stretches(a8), a9.observables["peaks"],
             b9.observables["peaks"], round(uprightness(a10), 2), round(uprightness(b10), 2)]
            for a8, a9, b9, a10, b10 in runs]
    print_table(["Length", "Cells", "Tissue", "8a: blank stretches", "9a: peaks", "9b: peaks",
                 "10a: upright", "10b: upright"], sorted(rows))


def survey_triangles(folder: Path) -> None:
    """Strips that have broken into beads have more peaks than there are strips."""
    for cells in (96, 192):
        run = morphogen.simulate(INPUTS / "fig12.toml", out=folder / f"fig12-{cells}", resume=True,
                                 set={"mesh.cells": cells, "output.every": 0}, quiet=True)
        scales = np.arange(1.5, 4.1, 0.25)
        rows = np.searchsorted(run.series["scale"], scales - 1e-9)
        print_table([f"Fig. 12 on {cells} cells, r", *scales],
                    [["Peaks", *run.series["peaks"][rows]]])


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # coarse meshes are among the readings
    survey_lines(Path(sys.argv[1]))
    survey_triangles(Path(sys.argv[1]))

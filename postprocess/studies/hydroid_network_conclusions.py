"""Tries the conclusions of Braverman and Schrandt (1965) on and off the lattice.

Usage: hydroid_network_conclusions.py DIR, into which the ensembles go. Prints Markdown tables.
"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from morphogen import Ensemble, sweep

from markdown_table import print_table

INPUT = Path(__file__).resolve().parents[2] / "inputs" / "hydroid" / "network.toml"
REPLICATES = 200

GEOMETRIES: dict[str, dict[str, Any]] = {
    "Right angles, chance": {"growth.wander": 0, "branching.angle_sd": 0},
    "Free angles, chance": {},
    "Free angles, continuous": {"growth.rule": "continuous"},
}
RULES: dict[str, dict[str, Any]] = {
    "As stated": {},
    "No replacement": {"branching.replace_fused": False},
    "Threshold 7": {"sexual.threshold": 7},
    "Threshold 10": {"sexual.threshold": 10},
    "Threshold 10, variable": {"sexual.threshold": 10, "growth.supply": "variable"},
    "Food by the shortest path": {"growth.supply": "nutrient"},
    "Food by all paths": {"growth.supply": "all_paths"},
}
COLUMNS = {"stolon_length": 0, "red_percent": 0, "spacing": 2, "length_per_zooid": 2, "radius": 1}


def mean_and_sd(values: NDArray[Any], digits: int) -> str:
    return f"{np.nanmean(values):.{digits}f} ± {np.nanstd(values, ddof=1):.{digits}f}"


def row_of(ensemble: Ensemble) -> list[str]:
    final = ensemble.final_values
    length = dict(zip(ensemble.series["time"], ensemble.series["stolon_length_mean"]))
    speed_up = (length[34] - length[32]) / (length[24] - length[22])
    spacing = dict(zip(ensemble.series["time"], ensemble.series["spacing_mean"]))
    return [*(mean_and_sd(final(name), digits) for name, digits in COLUMNS.items()),
            f"{speed_up:.1f}", f"{spacing[20]:.2f}",
            mean_and_sd(final("red_radius") / final("black_radius"), 2)]


def main(folder: Path) -> None:
    for table, (geometry, shape) in enumerate(GEOMETRIES.items()):
        rows = []
        for row, (name, rules) in enumerate(RULES.items()):
            ensemble = sweep(INPUT, replicates=REPLICATES, out=folder / f"{table}-{row}",
                             set={**shape, **rules, "output.series_every": 2}, overwrite=True,
                             quiet=True)
            rows.append([name, *row_of(ensemble)])
        print_table([geometry, "Length", "Red %", "Spacing", "Length per zooid", "Radius",
                     "Speed-up", "Spacing at 20", "Red to black radius"], rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]))

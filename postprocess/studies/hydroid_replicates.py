"""Places the single runs of Braverman and Schrandt's (1965) Table 3 among our replicates.

Usage: hydroid_replicates.py DIR FIGURE, where DIR holds the ensembles problem3, problem5, ...
Prints a Markdown table.
"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from morphogen import Ensemble
from morphogen.plots.ensemble import bin_edges
from morphogen.plots.style import SETTINGS, panels

from markdown_table import print_table

PROBLEMS = (3, 6, 8, 10, 5, 7, 12)
# One value for each problem, in that order.
PUBLISHED: dict[str, tuple[float | None, ...]] = {
    "ihd1_percent_at_30": (54, 68, 49, 61, 34, 35, 42),
    "ihd2_percent_at_30": (40, 25, 46, 32, 38, 41, 40),
    "ihd3_percent_at_30": (6, 7, 5, 6, 28, 24, 18),
    "red_percent": (59, 46, 35, 35, 30, 26, 16),
    "branch_percent": (70, 62, 66, 70, 26, 26, 25),
    "tips_at_150_sites": (37, 39, 35, 45, 23, 24, 26),
    "sites_at_30": (255, 267, 326, 447, 98, 118, 166),
    "growth_ratio": (2.55, 3.05, 3.15, 6, 1, 1.24, 1.06),
    "growth_ratio_at_30": (None, None, None, None, 1.71, 1.87, 1.58),
}


def sample_of(ensemble: Ensemble, name: str) -> NDArray[Any]:
    values = ensemble.final_values(name)
    return np.asarray(values[np.isfinite(values)])


def place_in(sample: NDArray[Any], name: str, published: float) -> tuple[float, bool]:
    """The percentile, and whether it is in the central 95%, once rounded as the paper rounds."""
    rounded = np.round(sample, 2 if "ratio" in name else 0)
    below, up_to = np.mean(rounded < published), np.mean(rounded <= published)
    return float(50 * (below + up_to)), bool(up_to >= 0.025 and below <= 0.975)


def print_places(ensembles: list[Ensemble]) -> None:
    rows, verdicts = [], []
    for name, row in PUBLISHED.items():
        cells = []
        for ensemble, published in zip(ensembles, row):
            sample = sample_of(ensemble, name)
            digits = 2 if "ratio" in name else 0 if name == "sites_at_30" else 1
            cell = f"{sample.mean():.{digits}f} ± {sample.std(ddof=1):.{digits}f}"
            if published is not None:
                percentile, is_inside = place_in(sample, name, published)
                verdicts.append(is_inside)
                mark = "" if is_inside else "**"
                cell += f"<br>{mark}{published:g} ({percentile:.0f}%){mark}"
            cells.append(cell)
        rows.append([f"`{name}`", *cells])
    print_table(["Problem", *PROBLEMS], rows)
    print(f"{sum(verdicts)} of {len(verdicts)} published values are in the central 95%.")


def histograms(ensembles: list[Ensemble]) -> Figure:
    figure, grid = panels(len(PUBLISHED), len(PROBLEMS), height=8)
    for row, (name, values) in enumerate(PUBLISHED.items()):
        for column, (ensemble, published) in enumerate(zip(ensembles, values)):
            axes = grid[row * len(PROBLEMS) + column]
            sample = sample_of(ensemble, name)
            low, high = np.quantile(sample, [0.002, 0.998])  # a ratio can have a long tail
            axes.hist(sample, bin_edges(sample[(sample >= low) & (sample <= high)]), color="0.65")
            if published is not None:
                axes.axvline(published, color="tab:red")
            axes.set(yticks=[], title=f"problem {PROBLEMS[column]}" if row == 0 else "")
            axes.tick_params(labelsize=6)
        grid[row * len(PROBLEMS)].set_ylabel(name.replace("_at_", "\nat_"), fontsize=7)
    return figure


if __name__ == "__main__":
    found = [Ensemble(Path(sys.argv[1]) / f"problem{number}") for number in PROBLEMS]
    print_places(found)
    with matplotlib.rc_context(SETTINGS):
        histograms(found).savefig(sys.argv[2], dpi=120)

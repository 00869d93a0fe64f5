"""The tables and Fig. 3 of Graván and Lahoz-Beltra (2004), from inputs/zebra/study.toml.

Usage: zebra_study.py DIR FIGURE. Prints Markdown tables.
"""

from __future__ import annotations

import sys
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from morphogen import Ensemble
from morphogen.farm import Table, rows_where
from morphogen.plots.style import SETTINGS, panels

from markdown_table import print_table

PROTOCOL = "evolve.mutation.schedule"
MUTATION = "evolve.mutation.probability"
RECOMBINATION = "evolve.recombination.probability"
CLASSES = ("white", "black", "spots", "stripes")


def labelled(study: Ensemble, table: Table) -> Table:
    """With the columns protocol, threshold and setting: the protocol with its mutation rate."""
    points = range(table["point"].max() + 1)
    protocol, threshold = (np.array([study.label(key, point) for point in points])[table["point"]]
                           for key in (PROTOCOL, "stability"))
    setting = [name if name == "R" else f"{name} {rate:.2f}"
               for name, rate in zip(protocol, table[MUTATION])]
    return table | {"protocol": protocol, "threshold": threshold, "setting": np.array(setting)}


def groups(table: Table, column: str) -> list[tuple[Any, Table]]:
    """The rows for each value of a column, in the order the values first appear."""
    return [(value, rows_where(table, table[column] == value))
            for value in dict.fromkeys(table[column])]


def mean_and_error(values: NDArray[Any]) -> str:
    return f"{values.mean():.0f} ± {values.std(ddof=1) / np.sqrt(len(values)):.0f}"


def shares(table: Table, whose: str) -> str:
    return " / ".join(f"{100 * table[f'{whose}_{name}'].mean():.0f}" for name in CLASSES)


def print_outcomes(table: Table, column: str) -> None:
    print_table(
        [column.capitalize(), "Evolutions", "Mean fitness", "Best fitness", "Distinct",
         "Population, %", "Fittest, %", "Fittest unstable, %"],
        [[name, str(len(rows["point"])), mean_and_error(rows["mean_fitness"]),
          mean_and_error(rows["best_fitness"]), f"{rows['distinct'].mean():.1f}",
          shares(rows, "mean"), shares(rows, "best"), f"{100 * rows['best_unstable'].mean():.0f}"]
         for name, rows in groups(table, column)])


def print_effect_of_recombination(table: Table, measure: str) -> None:
    rows = []
    for setting, members in groups(table, "setting"):
        recombines = members[RECOMBINATION] > 0
        with_it, without = members[measure][recombines], members[measure][~recombines]
        error = np.sqrt(with_it.var(ddof=1) / len(with_it) + without.var(ddof=1) / len(without))
        rows.append([setting, *(mean_and_error(part[measure])
                                for _, part in groups(members, RECOMBINATION)),
                     f"{with_it.mean() - without.mean():+.0f} ± {error:.0f}"])
    print_table([f"`{measure}`", *(f"p = {rate:g}" for rate, _ in groups(table, RECOMBINATION)),
                 "Gain from recombination"], rows)


def performance_graph(series: Table) -> Figure:
    figure, grid = panels(2, 2, height=5)
    for axes, (protocol, rows) in zip(grid, groups(series, "protocol")):
        for dashes, (setting, at_rate) in zip(("-", "--"), groups(rows, "setting")):
            for colour, (rate, curve) in zip(("black", "C0", "C1", "C2"),
                                             groups(at_rate, RECOMBINATION)):
                times = groups(curve, "time")
                axes.plot([time for time, _ in times],
                          [part["mean_fitness_mean"].mean() for _, part in times], dashes,
                          color=colour, label=f"mutation {setting[-4:]}, recombination {rate:g}")
        axes.set(title=protocol, xlabel="generation", ylabel="mean fitness", ylim=(0, 2500))
    figure.legend(*grid[1].get_legend_handles_labels(), loc="upper center",
                  bbox_to_anchor=(0.5, 0), ncol=2)
    return figure


def main(folder: str, picture: str) -> None:
    study = Ensemble(folder)
    members = labelled(study, study.finished)
    as_in_paper = rows_where(members, members[RECOMBINATION] > 0)
    print_outcomes(rows_where(as_in_paper, as_in_paper["threshold"] == "100"), "setting")
    print_outcomes(as_in_paper, "threshold")
    print_effect_of_recombination(members, "mean_fitness")
    print_effect_of_recombination(members, "best_fitness")
    series = labelled(study, study.series)
    with matplotlib.rc_context(SETTINGS):
        figure = performance_graph(rows_where(series, series["threshold"] == "100"))
        figure.savefig(picture, dpi=110, bbox_inches="tight")


if __name__ == "__main__":
    main(*sys.argv[1:])

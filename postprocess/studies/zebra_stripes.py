"""What evolves under the published fitness for stripes, and under one that sees their shape.

Usage: zebra_stripes.py MORPHOGEN DIR FIGURE. Runs the evolutions into DIR, and prints a table.
"""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from morphogen import Ensemble, Evolution, Run
from morphogen.plots.style import SETTINGS

from markdown_table import print_table

INPUT = Path(__file__).resolve().parents[2] / "inputs" / "zebra" / "true_stripes.toml"
SEEDS = range(1, 6)
NEW_SKINS = 20
LARGE = ["--set", "lattice.size=[150,150]"]
SHAPES = ("uniform", "spots", "stripes", "labyrinth", "holes")

BY_CONTACTS = ["--set", "evolve.fitness=fitness_stripes * (contact_change <= 100)"]
CIRCLES = ["--set", """evolve.gene=[
    { key = "activator.radius", from = 0, to = 10 },
    { key = "activator.weight", from = -5, to = 5 },
    { key = "inhibitor.radius", from = 0, to = 10 },
    { key = "inhibitor.weight", from = -5, to = 5 }]"""]
TREATMENTS: dict[str, list[str]] = {
    "contacts, circles": BY_CONTACTS + CIRCLES,
    "contacts, ellipses": BY_CONTACTS,
    "shape, circles": CIRCLES,
    "shape, ellipses": [],
}


def evolve_and_retest(program: str, folder: Path, seed: int, changes: list[str]) -> None:
    """A winner may owe its score to one lucky skin, so its genes are tried on new, larger ones."""
    best = folder / "evolve" / "best.toml"
    for command, *words in (["evolve", str(INPUT), "--seed", str(seed), *changes],
                            ["ensemble", str(best), "--replicates", str(NEW_SKINS), *LARGE,
                             "--set", "output.series_every=0"],
                            ["run", str(best), *LARGE, "--set", "output.series_every=0"]):
        subprocess.run([program, command, *words, "--out", str(folder / command), "--resume",
                        "--quiet"], check=True)


def winner_of(folder: Path) -> Run:
    return next(iter(Evolution(folder / "evolve").kept.values()))


def row_of(name: str, folders: list[Path]) -> list[str]:
    winners = [winner_of(folder).observables for folder in folders]
    retests = [Ensemble(folder / "ensemble").finished for folder in folders]
    shapes = np.concatenate([table["pattern_shape"] for table in retests])

    def span(values: list[float], digits: int) -> str:
        return f"{min(values):.{digits}f} to {max(values):.{digits}f}"

    return [name, span([winner["fitness_stripes"] for winner in winners], 0),
            span([winner["anisotropy"] for winner in winners], 2),
            span([table["anisotropy"].mean() for table in retests], 2),
            span([table["wavelength"].mean() for table in retests], 1),
            ", ".join(f"{100 * np.mean(shapes == number):.0f}% {shape}"
                      for number, shape in enumerate(SHAPES) if number in shapes)]


def coats(folders: dict[str, list[Path]]) -> Figure:
    figure = Figure(figsize=(9, 4.8), layout="constrained")
    for column, (name, (folder, *_)) in zip(figure.subplots(2, len(folders)).T, folders.items()):
        for axes, result in zip(column, (winner_of(folder), Run(folder / "run"))):
            state = result.frames[-1].fields["state"]
            axes.imshow(state, cmap="gray_r", vmin=0, vmax=1, origin="lower")
            axes.set(xticks=[], yticks=[], xlabel=f"{len(state)} cells, anisotropy "
                                                  f"{result.observables['anisotropy']:.2f}")
        column[0].set_title(name)
    return figure


def main(program: str, output: str, picture: str) -> None:
    folders = {name: [Path(output) / name.replace(", ", "-") / str(seed) for seed in SEEDS]
               for name in TREATMENTS}
    for name, changes in TREATMENTS.items():
        for seed, folder in zip(SEEDS, folders[name]):
            evolve_and_retest(program, folder, seed, changes)
    print_table(["Fitness, signals", "Winners: `fitness_stripes`", "Winners: anisotropy",
                 "New skins: anisotropy", "New skins: wavelength", "New skins: shape"],
                [row_of(name, folders[name]) for name in TREATMENTS])
    with matplotlib.rc_context(SETTINGS):
        coats(folders).savefig(picture, dpi=100)


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Sums up ensembles of the mycelium's cases, and draws the first kept member of each.

Usage: mycelium_forms.py FIGURE ENSEMBLE...
Prints a Markdown table.
"""

from __future__ import annotations

import math
import sys
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from morphogen import Ensemble
from morphogen.plots.mycelium import Scene, colouring
from morphogen.plots.style import SETTINGS, Choices, wrapped_panels

from markdown_table import print_table


def row_of(ensemble: Ensemble) -> list[str]:
    found = ensemble.finished
    tips, length = found["tips"], found["length"] / 1000
    plain = [found[f"gyration_{axis}"] / found["gyration_a"] for axis in "bc"]
    plain += [found[name] for name in ("branching_ratio", "length_ratio", "box_dimension",
                                       "box_dimension_xy")]
    return [f"`{ensemble.path.name}`", f"{tips.mean():.0f} ± {tips.std(ddof=1):.0f}",
            f"{length.mean():.1f} ± {length.std(ddof=1):.1f}",
            *(f"{values.mean():.2f}" for values in plain)]


def gallery(ensembles: list[Ensemble]) -> Figure:
    columns = math.ceil(math.sqrt(len(ensembles)))
    figure, grid = wrapped_panels(len(ensembles), row_height=7.6 / columns, most_columns=columns)
    for axes, ensemble in zip(grid, ensembles):
        run = ensemble.kept[0]
        frame = run.frames[-1]
        scene = Scene.of(run, frame)
        field, colours = colouring(frame, Choices(field="stage"))
        scene.draw(axes, 2 if scene.names == "xyz" else 1, np.arange(len(frame.cells)),
                   frame.fields[field], colours)
        axes.collections[0].set_linewidth(3.2 / columns**2)
        axes.set_title(ensemble.path.name)
        axes.set_axis_off()
    return figure


if __name__ == "__main__":
    cases = [Ensemble(Path(folder)) for folder in sys.argv[2:]]
    print_table(["Input", "Tips", "Length / 1000", "b/a", "c/a", "BR", "LR", "D", "D in x, y"],
                map(row_of, cases))
    with matplotlib.rc_context(SETTINGS):
        gallery(cases).savefig(sys.argv[1], dpi=120)
    with Image.open(sys.argv[1]) as picture:  # fewer colours make a much smaller file
        picture.convert("RGB").quantize(16).save(sys.argv[1])

"""The figure that every model has: its observables against time."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..run import Run
from .style import Choices, wrapped_panels


def series(run: Run, choices: Choices) -> Figure:
    names = [name for name in run.series if name not in ("step", "time")]
    figure, grid = wrapped_panels(len(names), row_height=1.6, margin=0.4)
    for axes, name in zip(grid, names):
        # A line would not show an observable that is measured only now and then.
        known = ~np.isnan(run.series[name])
        axes.plot(run.series["time"], run.series[name], color="black",
                  marker="." if 2 * known.sum() <= len(known) + 1 else "")
        axes.set(xlabel="time", ylabel=name)
    return figure

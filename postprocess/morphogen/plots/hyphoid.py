"""The figure of a tip that a vesicle supply centre has shaped."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..run import Run
from .style import Choices, chosen_frame, panels


def outline(run: Run, choices: Choices) -> Figure:
    """The wall and its earlier outlines, growing to the right, beside the exact hyphoid."""
    frame = chosen_frame(run, choices)
    figure, (axes,) = panels(1, 1, height=3)
    for earlier in run.frames:
        if earlier.step < frame.step:
            axes.fill(earlier.points[:, 1], earlier.points[:, 0], fill=False, color="0.75", lw=0.6)
    axes.fill(frame.points[:, 1], frame.points[:, 0], fill=False, color="black", label="the wall")
    distance, centre = run.input["distance"], run.input["speed"] * frame.time
    across = distance * np.linspace(-np.pi, np.pi, 2000)[1:-1]
    along = centre + across / np.tan(across / distance)
    axes.plot(along[along >= 0], across[along >= 0], "--", color="tab:red", label="y = x cot(x/d)")
    axes.plot(centre, 0, "o", color="tab:red", markersize=4, label="the vesicle supply centre")
    axes.set(xlabel="y", ylabel="x", aspect="equal")
    figure.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncol=3)
    return figure


FIGURES = {"outline": outline}

"""The figure of Ulam's rule."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..run import Run
from .lattice import draw_lattice
from .style import Choices, chosen_field, chosen_frame, panels


def generations(run: Run, choices: Choices) -> Figure:
    frame = chosen_frame(run, choices)
    field = chosen_field(frame, choices)
    figure, (axes,) = panels(1, 1, height=5)
    figure.colorbar(draw_lattice(axes, frame, field, blank=0), ax=axes, label=field)
    axes.set(title=f"{(frame.fields[field] > 0).sum()} sites after {frame.step} steps",
             xlabel="x", ylabel="y")
    return figure


FIGURES = {"generations": generations}

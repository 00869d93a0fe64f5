"""The figure of Cohen's branching patterns."""

from __future__ import annotations

from matplotlib.figure import Figure

from ..run import Run
from .lines import draw_lines
from .style import Choices, chosen_field, chosen_frame, panels


def pattern(run: Run, choices: Choices) -> Figure:
    frame = chosen_frame(run, choices)
    field = chosen_field(frame, choices)
    figure, (axes,) = panels(1, 1, height=6)
    figure.colorbar(draw_lines(axes, frame, field), ax=axes, label=field)
    axes.set(title=f"length {len(frame.cells)} after {frame.step} steps", xlabel="x", ylabel="y")
    return figure


FIGURES = {"pattern": pattern}

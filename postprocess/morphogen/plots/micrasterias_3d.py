"""Figures of micrasterias_3d runs."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure

from ..frame import Frame
from ..run import Run
from .style import Choices, chosen_field, chosen_frame, panels
from .surface import colour_scale, draw_surface

# Dead wall has next to no X, so it is green, and live membrane runs from yellow to red.
WALL_TO_TIP = LinearSegmentedColormap.from_list(
    "wall_to_tip", [(0, "#8fc47f"), (0.03, "#8fc47f"), (0.15, "#f2d45c"), (1, "#d7263d")])
FRONT = (0.0, 0.0)
OBLIQUE = (35.0, 25.0)


def colours_for(frame: Frame, name: str) -> ScalarMappable:
    values = frame.fields[name]
    if name != "X":
        return colour_scale(values)
    return ScalarMappable(Normalize(0, max(values.max(), 1)), WALL_TO_TIP)


def _draw(axes: Axes, frame: Frame, name: str, view: tuple[float, float],
          colours: ScalarMappable) -> None:
    draw_surface(axes, frame.points, frame.cells, frame.fields[name], view, colours)


def cell(run: Run, choices: Choices) -> Figure:
    """One frame, from the front and from an angle."""
    frame = chosen_frame(run, choices)
    name = chosen_field(frame, choices, default="X")
    width, _, height = np.ptp(frame.points, axis=0)
    figure, (front, oblique) = panels(1, 2, height=0.9 + 2.8 * min(height / width, 1.2))
    colours = colours_for(frame, name)
    _draw(front, frame, name, FRONT, colours)
    _draw(oblique, frame, name, OBLIQUE, colours)
    front.set(xlabel="x", ylabel="z", title=f"t = {frame.time:.6g}")
    oblique.set_axis_off()
    figure.colorbar(colours, ax=oblique, label=name, shrink=0.7)
    return figure


def stages(run: Run, choices: Choices) -> Figure:
    """Up to six frames from the front, at one scale."""
    last = chosen_frame(run, Choices())
    name = chosen_field(last, choices, default="X")
    frames = run.frames.spread(6)
    colours = colours_for(last, name)
    low, high = last.points.min(axis=0) - 20, last.points.max(axis=0) + 20
    aspect = (high - low)[2] / (high - low)[0]
    figure, grid = panels(2, 3, height=1.1 + 3.7 * min(aspect, 1.5))
    for axes, frame in zip(grid, frames):
        _draw(axes, frame, name, FRONT, colours)
        axes.set(xlim=(low[0], high[0]), ylim=(low[2], high[2]), xlabel="x", ylabel="z",
                 title=f"t = {frame.time:.6g}")
        axes.label_outer()
    figure.colorbar(colours, ax=grid, label=name, shrink=0.6)
    for axes in grid[len(frames):]:
        axes.set_axis_off()
    return figure


FIGURES = {"cell": cell, "stages": stages}

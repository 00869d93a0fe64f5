"""Figures of Young's automaton."""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..frame import Frame
from ..run import Run
from .lattice import draw_lattice
from .style import PAGE_WIDTH, Choices, chosen_field, chosen_frame, panels, wrapped_panels

# In the order of the observable pattern_class.
PATTERN_CLASSES = ("white", "black", "spots", "stripes", "unstable")


def draw_skin(axes: Axes, frame: Frame, choices: Choices = Choices()) -> None:
    draw_lattice(axes, frame, chosen_field(frame, choices), cmap="gray_r", vmin=0, vmax=1)


def _aspect(frame: Frame) -> float:
    height, width = frame.fields["state"].shape
    return min(1.0, max(0.2, float(height / width)))


def skin(run: Run, choices: Choices) -> Figure:
    frame = chosen_frame(run, choices)
    figure, (axes,) = panels(1, 1, height=0.4 + min(5, PAGE_WIDTH * _aspect(frame)))
    draw_skin(axes, frame, choices)
    title = f"step {frame.step}"
    for row in (run.series["step"] == frame.step).nonzero()[0]:
        title += (f": class {PATTERN_CLASSES[int(run.series['pattern_class'][row])]},"
                  f" fitness {run.series['fitness'][row]:.0f}")
    axes.set(title=title, xlabel="x", ylabel="y")
    return figure


def development(run: Run, choices: Choices) -> Figure:
    aspect = _aspect(chosen_frame(run, choices))
    frames = run.frames.spread(6)
    figure, grid = wrapped_panels(len(frames), 0.3 + PAGE_WIDTH / min(3, len(frames)) * aspect)
    for axes, frame in zip(grid, frames):
        draw_skin(axes, frame, choices)
        axes.set(title=f"step {frame.step}", xticks=[], yticks=[])
    return figure


FIGURES = {"skin": skin, "development": development}

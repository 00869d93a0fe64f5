"""Figures of the Micrasterias outline."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from ..frame import Frame
from ..run import Run
from .style import Choices, chosen_field, chosen_frame, panels

INSIDE = "#e3f0dc"
DEAD = "0.45"
SPECIES = {"X": "tab:blue", "Y": "tab:red", "A": "goldenrod"}


def _scale(frames: Sequence[Frame], field: str) -> ScalarMappable:
    highest = max(frame.fields[field][frame.fields["dead"] == 0].max(initial=0)
                  for frame in frames)
    return ScalarMappable(Normalize(0, highest or 1), "plasma")


def _draw_edge(axes: Axes, frame: Frame, field: str, scale: ScalarMappable,
               width: float = 2.5) -> None:
    """Live stretches in the field's colours, and dead ones thin and grey."""
    segments = frame.points[frame.cells, :2]
    dead = frame.fields["dead"][frame.cells].all(axis=1)
    shades = frame.on_cells(field)
    axes.add_collection(LineCollection(segments[dead], colors=DEAD, linewidths=width / 3))
    axes.add_collection(LineCollection(segments[~dead], array=shades[~dead], cmap=scale.cmap,
                                       norm=scale.norm, linewidths=width, capstyle="round"))
    axes.autoscale()
    axes.set_aspect("equal")


def _fill(axes: Axes, frame: Frame) -> None:
    axes.fill(frame.points[:, 0], frame.points[:, 1], color=INSIDE, linewidth=0)


def _add_key(figure: Figure, grid: list[Axes], field: str, scale: ScalarMappable) -> None:
    figure.colorbar(scale, ax=grid, label=f"{field} (grey: dead)", shrink=0.8)


def _draw_profile(axes: Axes, frame: Frame) -> None:
    steps = np.linalg.norm(np.diff(frame.points, axis=0), axis=1)
    along = np.concatenate([[0], steps.cumsum()])
    axes.fill_between(along, 0, 1, where=frame.fields["dead"] > 0, color="0.92", linewidth=0,
                      transform=axes.get_xaxis_transform(), label="dead")
    for name, colour in SPECIES.items():
        tenth = name == "A"
        axes.plot(along, frame.fields[name] / (10 if tenth else 1), color=colour, linewidth=0.8,
                  label="A / 10" if tenth else name)
    axes.set(xlabel="distance along the outline", xlim=(0, along[-1]))


def _while_growing(run: Run, choices: Choices) -> list[Frame]:
    """From the onset of growth to the chosen frame."""
    last = chosen_frame(run, choices)
    frames = [frame for frame in run.frames if frame.step <= last.step]
    return [frame for frame in frames if frame.time >= run.input["growth"]["from"]] or frames


def stages(run: Run, choices: Choices) -> Figure:
    """Four stages of the whole run, each with its concentrations."""
    growing = _while_growing(run, Choices())
    rows = min(4, len(growing))
    frames = [growing[round(at)] for at in np.linspace(len(growing) - 1, 0, rows)[::-1]]
    field = chosen_field(frames[-1], choices, "X")
    scale = _scale(frames, field)
    figure, grid = panels(rows, 2, height=0.5 + 1.6 * rows)
    for frame, shape, graph in zip(frames, grid[::2], grid[1::2]):
        shape.update_datalim(frames[-1].points[:, :2])
        _fill(shape, frame)
        _draw_edge(shape, frame, field, scale)
        shape.set_title(f"t = {frame.time:g}")
        _draw_profile(graph, frame)
        graph.set_ylim(bottom=0)
    for graph in grid[1:-1:2]:
        graph.set_xlabel("")
    grid[1].legend(ncol=4, loc="lower center", bbox_to_anchor=(0.5, 1), columnspacing=1)
    figure.colorbar(scale, ax=grid[::2], label=f"{field} (grey: dead)", location="bottom",
                    shrink=0.7, aspect=30, pad=0.01)
    return figure


def outline(run: Run, choices: Choices) -> Figure:
    frame = chosen_frame(run, choices)
    field = chosen_field(frame, choices, "X")
    scale = _scale([frame], field)
    figure, (axes,) = panels(1, 1, height=4)
    _fill(axes, frame)
    _draw_edge(axes, frame, field, scale)
    axes.set(title=f"t = {frame.time:g}, tips: {len(frame.tables['tips'])}", xlabel="x", ylabel="y")
    _add_key(figure, [axes], field, scale)
    return figure


def profile(run: Run, choices: Choices) -> Figure:
    frame = chosen_frame(run, choices)
    figure, (axes,) = panels(1, 1, height=3)
    _draw_profile(axes, frame)
    axes.set(title=f"t = {frame.time:g}", ylabel="concentration", ylim=(0, None))
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def history(run: Run, choices: Choices) -> Figure:
    """All outlines, one inside the other, as in the paper's Fig. 9a."""
    frames = _while_growing(run, choices)
    field = chosen_field(frames[-1], choices, "X")
    scale = _scale(frames, field)
    figure, (axes,) = panels(1, 1, height=3.6)
    for frame in frames:
        _draw_edge(axes, frame, field, scale, width=1.5)
    axes.set(title=f"t = {frames[0].time:g} to {frames[-1].time:g}", xlabel="x", ylabel="y")
    _add_key(figure, [axes], field, scale)
    return figure


def cell(run: Run, choices: Choices) -> Figure:
    """The semi-cell and its mirror image, joined at the isthmus."""
    frame = chosen_frame(run, choices)
    half = frame.points[:, :2] - (0, frame.points[:, 1].min())  # a lobe may hang below the base
    whole = np.concatenate([half, half[::-1] * (1, -1)])
    figure, (axes,) = panels(1, 1, height=5)
    axes.fill(*whole.T, facecolor="#9ccb86", edgecolor="#24551f", linewidth=1)
    axes.set(aspect="equal", title=f"t = {frame.time:g}")
    axes.set_axis_off()
    return figure


FIGURES = {"stages": stages, "outline": outline, "profile": profile, "history": history,
           "cell": cell}

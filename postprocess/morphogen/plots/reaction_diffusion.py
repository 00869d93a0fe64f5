"""Figures of reaction_diffusion runs."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ..folder import OutputError
from ..frame import Frame
from ..run import Run
from .style import PAGE_WIDTH, Choices, chosen_field, chosen_frame, panels
from .surface import colour_scale, draw_surface, outer_triangles

# The paper's height of the attachment area is h = 0.02 t^(2/3), and it shades where u > 0.9.
HEIGHT_FACTOR = 0.02
PAPER_THRESHOLD = 0.9
MOST_FRAMES = 600
MOST_NODES = 800


def _is_line(frame: Frame) -> bool:
    """Segments that all lie along x."""
    return bool(frame.cells.shape[1] == 2 and not np.ptp(frame.points[:, 1:], axis=0).any())


def _first_species(run: Run, frame: Frame, choices: Choices) -> str:
    return chosen_field(frame, choices, default=next(iter(run.input["species"])))


def history(run: Run, choices: Choices) -> Figure:
    """A line's whole past, against time and against the height of the ligament."""
    last = chosen_frame(run, Choices())
    if not _is_line(last) or len(run.frames) < 3:
        raise OutputError("a history needs a one-dimensional run with output.every above 0")
    name = _first_species(run, last, choices)
    frames = run.frames.spread(MOST_FRAMES)
    order = np.argsort(last.points[:, 0])
    order = order[np.unique(np.linspace(0, len(order) - 1, MOST_NODES).round().astype(int))]
    x = np.array([frame.points[order, 0] for frame in frames])
    values = np.array([frame.fields[name][order] for frame in frames])
    time = np.array([np.full(len(order), frame.time) for frame in frames])

    figure, (by_time, by_height) = panels(1, 2, height=3.0)
    for axes, depth, label in ((by_time, time, "time t"),
                               (by_height, HEIGHT_FACTOR * time ** (2 / 3), "height h")):
        shading = axes.pcolormesh(x, depth, values, shading="gouraud", cmap="Greys",
                                  rasterized=True)
        for edge in (0, -1):
            axes.plot(x[:, edge], depth[:, edge], color="black", linewidth=0.5)
        axes.set(xlabel="position x", ylabel=label, ylim=(depth.max(), depth.min()))
    figure.colorbar(shading, ax=[by_time, by_height], label=name)
    return figure


def _profile(frame: Frame) -> Figure:
    figure, (axes,) = panels(1, 1, height=2.8)
    order = np.argsort(frame.points[:, 0])
    for name, values in frame.fields.items():
        axes.plot(frame.points[order, 0], values[order], label=name)
    axes.set(xlabel="position x", ylabel="concentration", title=f"t = {frame.time:.6g}")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def _whole_shape(run: Run, frame: Frame, name: str) -> tuple[NDArray[Any], ...]:
    """Points, triangles and values; half a triangle is completed by its mirror image."""
    points, cells, values = frame.points[:, :2], frame.cells, frame.fields[name]
    if run.input["mesh"].get("half"):
        return (np.vstack([points, points * [-1, 1]]), np.vstack([cells, cells + len(points)]),
                np.concatenate([values, values]))
    return points, cells, values


def _shade_cells(axes: Axes, corners: NDArray[Any], is_dark: NDArray[Any]) -> None:
    colours = np.where(is_dark, "black", "0.92")
    axes.add_collection(PolyCollection(corners, facecolors=colours, edgecolors="none",
                                       antialiaseds=False, rasterized=True))


def _flat_pattern(run: Run, frame: Frame, choices: Choices) -> Figure:
    """The field, and the paper's shading: a cell is dark if all its nodes pass a threshold."""
    name = _first_species(run, frame, choices)
    points, cells, values = _whole_shape(run, frame, name)
    threshold = choices.threshold
    if threshold is None:
        as_in_paper = run.input["mesh"].get("shape") == "triangle" and name == "u"
        as_in_paper = as_in_paper and values.min() < PAPER_THRESHOLD < values.max()
        threshold = PAPER_THRESHOLD if as_in_paper else (values.min() + values.max()) / 2

    low, high = points.min(axis=0), points.max(axis=0)
    aspect = float((high - low)[1] / (high - low)[0])
    if aspect < 0.6:
        figure, (smooth, shaded) = panels(2, 1, height=1.2 + 1.65 * PAGE_WIDTH * aspect)
    else:
        figure, (smooth, shaded) = panels(1, 2, height=0.7 + 0.37 * PAGE_WIDTH * min(aspect, 2))
    shading = smooth.tripcolor(*points.T, cells, values, shading="gouraud", rasterized=True)
    figure.colorbar(shading, ax=smooth, label=name, shrink=0.9, aspect=15)
    _shade_cells(shaded, points[cells], values[cells].min(axis=1) > threshold)
    for axes, title in ((smooth, f"{name} at t = {frame.time:.6g}"),
                        (shaded, f"{name} > {threshold:.3g}")):
        axes.set(xlabel="x", ylabel="y", title=title, aspect="equal",
                 xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    return figure


def _curve(run: Run, frame: Frame, choices: Choices) -> Figure:
    name = _first_species(run, frame, choices)
    plane = np.sort(np.argsort(np.ptp(frame.points, axis=0))[1:])  # the two widest axes
    figure, (axes,) = panels(1, 1, height=4)
    lines = LineCollection(frame.points[:, plane][frame.cells], linewidths=3, capstyle="round",
                           array=frame.on_cells(name))
    axes.add_collection(lines)
    axes.autoscale_view()
    axes.set(xlabel="xyz"[plane[0]], ylabel="xyz"[plane[1]], aspect="equal",
             title=f"t = {frame.time:.6g}")
    figure.colorbar(lines, label=name)
    return figure


def _body(run: Run, frame: Frame, choices: Choices) -> Figure:
    """A surface from two sides, or a volume from outside and cut open."""
    name = _first_species(run, frame, choices)
    points, cells, values = frame.points, frame.cells, frame.fields[name]
    if cells.shape[1] == 4:
        depth = points[cells, 1].mean(axis=1)
        views = [(outer_triangles(cells), (30, 25), "outside"),
                 (outer_triangles(cells[depth >= np.median(depth)]), (30, 25), "cut open")]
    else:
        views = [(cells, (20, 25), "from the front, above"),
                 (cells, (200, -25), "from the back, below")]
    figure, grid = panels(1, 2, height=3.3)
    colours = colour_scale(values)
    for axes, (triangles, view, title) in zip(grid, views):
        draw_surface(axes, points, triangles, values, view, colours)
        axes.set(title=title, xlabel="across the view", ylabel="up the view")
    figure.colorbar(colours, ax=grid, label=f"{name} at t = {frame.time:.6g}", shrink=0.8)
    return figure


def state(run: Run, choices: Choices) -> Figure:
    """One frame."""
    frame = chosen_frame(run, choices)
    if frame.cells.shape[1] == 2:
        return _profile(frame) if _is_line(frame) else _curve(run, frame, choices)
    is_flat = np.ptp(frame.points[:, 2]) == 0
    return _flat_pattern(run, frame, choices) if is_flat else _body(run, frame, choices)


def pattern(run: Run, choices: Choices) -> Figure:
    """The history if there is one, and otherwise the state."""
    has_history = _is_line(chosen_frame(run, choices)) and len(run.frames) > 2
    return history(run, choices) if has_history and choices.frame == -1 else state(run, choices)


FIGURES = {"pattern": pattern, "history": history, "state": state}

"""Species on curves, flat shapes, surfaces and volumes."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ...frame import Frame
from ...run import Run
from ..style import PAGE_WIDTH, Choices, panels, stacked_height, wrapped_panels
from ..surface import colour_scale, draw_surface, outer_faces
from .species import cells_holding, home_of, is_ligament, shown_species

# Madzvamuse et al. (2002) shade where u > 0.9.
PAPER_THRESHOLD = 0.9
FRONT, BACK, OBLIQUE = (20, 25), (200, -25), (30, 25)

View = tuple[NDArray[Any], tuple[float, float], str]  # triangles, direction and title


def _whole_shape(run: Run, frame: Frame) -> Frame:
    """Half a triangle is completed by its mirror image."""
    if not run.input["mesh"].get("half"):
        return frame
    return replace(frame, points=np.vstack([frame.points, frame.points * [-1, 1, 1]]),
                   cells=np.vstack([frame.cells, frame.cells + len(frame.points)]),
                   fields={name: np.tile(values, 2) for name, values in frame.fields.items()})


def _widest_axes(frame: Frame) -> list[int]:
    extents = np.ptp(frame.points, axis=0)
    return [0, 1] if extents[2] == 0 else sorted(np.argsort(extents)[1:].tolist())


def draw_in_plane(axes: Axes, run: Run, frame: Frame, name: str) -> Any:
    """A species on triangles or on segments. Returns what a colour bar needs."""
    plane = _widest_axes(frame)
    points, values = frame.points[:, plane], frame.fields[name]
    cells = cells_holding(run, frame, name)
    if cells.shape[1] == 3:
        shading = axes.tripcolor(*points.T, cells, values, shading="gouraud", rasterized=True)
        axes.margins(0)
    else:
        if home_of(run, name):
            _fill_cells(axes, points[frame.cells], "0.92")
        shading = LineCollection(points[cells], array=values[cells].mean(axis=1), linewidths=3,
                                 capstyle="round")
        axes.add_collection(shading)
    axes.autoscale_view()
    axes.set(xlabel="xyz"[plane[0]], ylabel="xyz"[plane[1]], aspect="equal")
    return shading


def _fill_cells(axes: Axes, corners: NDArray[Any], colours: Any) -> None:
    axes.add_collection(PolyCollection(corners, facecolors=colours, edgecolors="none",
                                       antialiaseds=False, rasterized=True))


def _threshold_for(run: Run, frame: Frame, name: str, choices: Choices) -> float:
    if choices.threshold is not None:
        return choices.threshold
    low, high = float(frame.fields[name].min()), float(frame.fields[name].max())
    as_in_paper = run.input["mesh"].get("shape") == "triangle" and name == "u"
    return PAPER_THRESHOLD if as_in_paper and low < PAPER_THRESHOLD < high else (low + high) / 2


def _draw_shading(axes: Axes, run: Run, frame: Frame, name: str, threshold: float) -> None:
    """A cell is dark if all its nodes pass the threshold."""
    plane = _widest_axes(frame)
    cells = cells_holding(run, frame, name)
    corners = frame.points[:, plane][cells]
    colours = np.where(frame.fields[name][cells].min(axis=1) > threshold, "black", "0.92")
    if cells.shape[1] == 3:
        _fill_cells(axes, corners, colours)
        axes.margins(0)
    else:
        axes.add_collection(LineCollection(corners, colors=colours, linewidths=3))
    axes.autoscale_view()
    axes.set(xlabel="xyz"[plane[0]], ylabel="xyz"[plane[1]], aspect="equal",
             title=f"{name} > {threshold:.3g}")


def _flat_panels(frame: Frame, count: int) -> tuple[Figure, list[Axes]]:
    """Wide shapes go one below the other, and the rest in pairs."""
    width, height = np.ptp(frame.points[:, _widest_axes(frame)], axis=0)
    aspect = min(float(height / width), 2) if width > 0 else 2
    columns = 1 if aspect < 0.6 else min(count, 2)
    panel_width = PAGE_WIDTH * (0.82 if aspect < 0.6 else 0.5 if columns == 1 else 0.34)
    rows = math.ceil(count / columns)
    row_height = stacked_height(rows, 0.65 + panel_width * aspect) / rows
    return wrapped_panels(count, row_height, most_columns=columns)


def flat_figure(run: Run, frame: Frame, choices: Choices) -> Figure:
    """A panel for each species of a flat shape or a curve, and one for its shading if wanted."""
    names = shown_species(run, frame, choices)
    frame = _whole_shape(run, frame)
    is_shaded = choices.threshold is not None or (is_ligament(run) and frame.cells.shape[1] == 3)
    figure, grid = _flat_panels(frame, len(names) * (2 if is_shaded else 1))
    free = iter(grid)
    for name in names:
        axes = next(free)
        figure.colorbar(draw_in_plane(axes, run, frame, name), ax=axes, label=name, shrink=0.9,
                        aspect=15)
        axes.set_title(f"{name} at t = {frame.time:.6g}")
        if is_shaded:
            _draw_shading(next(free), run, frame, name, _threshold_for(run, frame, name, choices))
    return figure


def _views_of(frame: Frame, cells: NDArray[Any]) -> list[View]:
    if cells.shape[1] == 3:
        return [(cells, FRONT, "from the front, above"), (cells, BACK, "from the back, below")]
    depth = frame.points[cells, 1].mean(axis=1)
    return [(outer_faces(cells), OBLIQUE, "outside"),
            (outer_faces(cells[depth >= np.median(depth)]), OBLIQUE, "cut open")]


def body_figure(run: Run, frame: Frame, choices: Choices) -> Figure:
    """A row for each species: a surface from two sides, or a volume from outside and cut open."""
    names = shown_species(run, frame, choices)
    figure, grid = panels(len(names), 2, stacked_height(len(names), 2.8, margin=0.5))
    for name, row in zip(names, zip(grid[::2], grid[1::2])):
        cells, values = cells_holding(run, frame, name), frame.fields[name]
        if cells.shape[1] == 2:  # the rim of an open surface
            colours = draw_in_plane(row[0], run, frame, name)
            row[1].set_axis_off()
        else:
            colours = colour_scale(values[cells])
            for axes, (triangles, view, title) in zip(row, _views_of(frame, cells)):
                draw_surface(axes, frame.points, triangles, values, view, colours)
                axes.set(title=title, xlabel="across the view", ylabel="up the view")
        figure.colorbar(colours, ax=list(row), label=f"{name} at t = {frame.time:.6g}", shrink=0.8)
    return figure

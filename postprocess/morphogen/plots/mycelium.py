"""Figures of a mycelium.

One that senses gravity, a plane or a substrate is drawn in x, y and z. Any other is drawn along its
principal axes: a is the longest and c the shortest.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from numpy.typing import NDArray

from ..frame import Frame
from ..run import Run
from .style import DARK_SHADES, Choices, chosen_field, chosen_frame, panels

# More segments than this are finer than a picture, and are drawn as pixels.
MOST_LINES = 400_000
PIXELS = 700
SLICE_SHARE = 0.1  # of the colony's radius
SHELLS = 25
# For stages and orders.
COLOURS = ("#222222", "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")


@dataclass(frozen=True)
class Hyphae:
    """A frame's segments, measured from the centre of their length."""

    ends: NDArray[np.float64]  # segment, end, principal axis
    lengths: NDArray[np.float64]

    @classmethod
    def of(cls, frame: Frame) -> Hyphae:
        ends = frame.points[frame.cells]
        lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        weights = lengths if lengths.any() else np.ones_like(lengths)
        middles = ends.mean(axis=1)
        centre = np.average(middles, axis=0, weights=weights)
        middles -= centre
        _, axes = np.linalg.eigh(middles.T @ (weights[:, np.newaxis] * middles))
        return cls(((frame.points - centre) @ axes[:, ::-1])[frame.cells], lengths)

    @property
    def radius(self) -> float:
        return float(np.linalg.norm(self.ends[:, 1], axis=1).max()) or 1.0


@dataclass(frozen=True)
class Scene:
    """A colony and its substrates, along the axes in which they are drawn."""

    ends: NDArray[np.float64]  # segment, end, axis
    names: str
    centre: NDArray[np.float64]
    radius: float
    substrates: list[dict[str, Any]]

    @classmethod
    def of(cls, run: Run, frame: Frame) -> Scene:
        stages = run.input["stage"]
        balls = [ball for stage in stages for ball in stage.get("substrate", [])
                 if ball["strength"]]
        if not balls and not any(stage.get(tropism, {}).get("strength") for stage in stages
                                 for tropism in ("gravity", "plane")):
            hyphae = Hyphae.of(frame)
            return cls(hyphae.ends, "abc", np.zeros(3), hyphae.radius, [])
        # A substrate that is far larger or farther than the colony must not shrink it to a dot.
        low, high = frame.points.min(axis=0), frame.points.max(axis=0)
        margin = (high - low).max()
        corners = np.clip([low, high, *(np.add(ball["position"], side * ball["radius"])
                                        for ball in balls for side in (-1, 1))],
                          low - margin, high + margin)
        low, high = corners.min(axis=0), corners.max(axis=0)
        return cls(frame.points[frame.cells], "xyz", (low + high) / 2,
                   float((high - low).max()) / 2 or 1.0, balls)

    def draw(self, axes: Axes, up: int, segments: NDArray[np.intp], values: NDArray[np.int32],
             colours: ScalarMappable) -> None:
        """These segments, with the first axis across and the axis `up` upwards."""
        shown = [0, up]
        for ball in self.substrates:
            axes.add_patch(Circle(np.take(ball["position"], shown), ball["radius"], zorder=-1,
                                  color="#bfe5d9" if ball["strength"] > 0 else "#f2d3e4"))
        draw_hyphae(axes, self.ends[:, :, shown][segments], values[segments], colours,
                    1.03 * self.radius, self.centre[shown])
        axes.set(xlabel=self.names[0], ylabel=self.names[up])


def colouring(frame: Frame, choices: Choices) -> tuple[str, ScalarMappable]:
    staged = frame.fields["stage"].max() > 1
    field = chosen_field(frame, choices, "stage" if staged else "birth_step")
    low, high = int(frame.fields[field].min()), int(frame.fields[field].max())
    if field == "birth_step" or high - low >= len(COLOURS):
        return field, ScalarMappable(Normalize(low, max(high, low + 1)), DARK_SHADES)
    steps = BoundaryNorm(np.arange(low, high + 2) - 0.5, high - low + 1)
    return field, ScalarMappable(steps, ListedColormap(COLOURS[:high - low + 1]))


def draw_hyphae(axes: Axes, lines: NDArray[np.float64], values: NDArray[np.int32],
                colours: ScalarMappable, reach: float, centre: NDArray[np.float64]) -> None:
    """Later lines cover earlier ones. Of very many, each pixel shows the first that ends in it."""
    (left, bottom), (right, top) = centre - reach, centre + reach
    if len(lines) <= MOST_LINES:
        width = float(np.clip(80 / np.sqrt(len(lines) + 1), 0.25, 1))
        axes.add_collection(LineCollection(lines, colors=colours.to_rgba(values), linewidths=width,
                                           rasterized=len(lines) > 20_000))
    else:
        column, row = (((lines[:, 1] - centre) / reach + 1) * PIXELS / 2).astype(int).T
        pixels, firsts = np.unique(row * PIXELS + column, return_index=True)
        image = np.full(PIXELS**2, np.nan)
        image[pixels] = values[firsts]
        axes.imshow(image.reshape(PIXELS, PIXELS), origin="lower", cmap=colours.cmap,
                    norm=colours.norm, extent=(left, right, bottom, top))
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")


def _add_key(figure: Figure, grid: list[Axes], field: str, colours: ScalarMappable) -> None:
    is_stepped = isinstance(colours.norm, BoundaryNorm)
    figure.colorbar(colours, ax=grid, label=field, shrink=0.7,
                    ticks=colours.norm.boundaries[1:] - 0.5 if is_stepped else None)


def projections(run: Run, choices: Choices) -> Figure:
    """From the face and from the edge, or from above and from the side."""
    frame = chosen_frame(run, choices)
    scene = Scene.of(run, frame)
    field, colours = colouring(frame, choices)
    figure, grid = panels(1, 2, height=3.4)
    for axes, up in zip(grid, (1, 2)):
        # The front of a dense colony would hide all else, so that is left with its oldest first.
        depths = scene.ends[:, 1, 3 - up]
        order = np.argsort(depths) if len(depths) <= MOST_LINES else np.arange(len(depths))
        scene.draw(axes, up, order, frame.fields[field], colours)
    _add_key(figure, grid, field, colours)
    length = np.linalg.norm(scene.ends[:, 1] - scene.ends[:, 0], axis=1).sum()
    figure.suptitle(f"Hyphae of length {length:,.0f} after {frame.step} steps")
    return figure


def central_slice(run: Run, choices: Choices) -> Figure:
    frame = chosen_frame(run, choices)
    scene = Scene.of(run, frame)
    field, colours = colouring(frame, choices)
    thickness = SLICE_SHARE * scene.radius
    up = 2 if scene.names == "xyz" and not run.input["plate"] else 1
    depths = scene.ends[:, :, 3 - up].mean(axis=1)
    middle = depths.mean() if scene.names == "xyz" else 0
    inside = np.flatnonzero(np.abs(depths - middle) <= thickness / 2)
    figure, (axes,) = panels(1, 1, height=5.5)
    scene.draw(axes, up, inside, frame.fields[field], colours)
    axes.set_title(f"A slice {thickness:.3g} thick through the centre, after {frame.step} steps")
    _add_key(figure, [axes], field, colours)
    return figure


def radial_profile(hyphae: Hyphae,
                   dimensions: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The edges of shells (or rings), and the length per volume (or area) in each."""
    lengths, edges = np.histogram(np.linalg.norm(hyphae.ends.mean(axis=1), axis=1), SHELLS,
                                  (0, hyphae.radius), weights=hyphae.lengths)
    unit_ball = np.pi if dimensions == 2 else 4 / 3 * np.pi
    return edges, lengths / (unit_ball * np.diff(edges**dimensions))


def radial_density(run: Run, choices: Choices) -> Figure:
    frame = chosen_frame(run, choices)
    on_plate = run.input["plate"]
    edges, density = radial_profile(Hyphae.of(frame), 2 if on_plate else 3)
    figure, (axes,) = panels(1, 1, height=3.4)
    axes.stairs(density, edges, fill=True, color=COLOURS[2])
    axes.set(xlabel="distance from the centre", title=f"After {frame.step} steps",
             ylabel=f"hyphal length per {'area' if on_plate else 'volume'}", xlim=(0, edges[-1]))
    return figure


FIGURES = {"projections": projections, "slice": central_slice, "density": radial_density}

"""Figures of the hydroid colony without a lattice, in the symbols of the lattice model."""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..frame import Frame
from ..run import Run
from .hydroid import draw_colony, name_zooids, overview_panels, show_growth
from .style import PAGE_WIDTH, Choices, chosen_field, chosen_frame, panels

MOST_NODES_DRAWN = 150_000  # several lie in the space of one lattice site


def _show_network(axes: Axes, frame: Frame, choices: Choices, inches: float) -> None:
    if choices.field:
        field = chosen_field(frame, choices)
        width = 2 * abs(frame.points).max() + 10
        stolons = LineCollection(frame.points[frame.cells, :2], array=frame.on_cells(field),
                                 linewidths=15 * inches / width, capstyle="round", rasterized=True)
        axes.add_collection(stolons)
        axes.autoscale()
        axes.set_aspect("equal")
        axes.figure.colorbar(stolons, ax=axes, label=field, shrink=0.7)
    else:
        draw_colony(axes, frame, inches, MOST_NODES_DRAWN)
        name_zooids(axes)
    axes.set_title(f"generation {frame.step}: {(frame.fields['zooid'] > 0).sum():,} zooids")


def overview(run: Run, choices: Choices) -> Figure:
    figure, left, right = overview_panels()
    _show_network(left, chosen_frame(run, choices), choices, inches=3.6)
    show_growth(right, run, size=("stolon_length", "stolon length"))
    right.set_ylabel("number, or length")
    return figure


def colony(run: Run, choices: Choices) -> Figure:
    figure, (axes,) = panels(1, 1, height=PAGE_WIDTH)
    _show_network(axes, chosen_frame(run, choices), choices, inches=6.2)
    return figure


FIGURES = {"overview": overview, "colony": colony}

"""Frames that are lines in a plane."""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ..frame import Frame
from .style import DARK_SHADES


def draw_lines(axes: Axes, frame: Frame, field: str, width: float = 0.9) -> LineCollection:
    """Each line has the colour of the field at its far end."""
    lines = LineCollection(frame.points[frame.cells, :2], linewidths=width, cmap=DARK_SHADES,
                           array=frame.fields[field][frame.cells[:, 1]], capstyle="round")
    axes.add_collection(lines)
    axes.update_datalim(frame.points[:, :2])
    axes.autoscale()
    axes.set_aspect("equal", adjustable="datalim")
    return lines

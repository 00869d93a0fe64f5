"""What all figures share, so that they look alike and fit a journal's page."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from ..folder import OutputError
from ..frame import Frame
from ..run import Run

PAGE_WIDTH = 7.2  # inches
MOST_HEIGHT = 150  # inches; a picture cannot be made of any size
# For thin lines: without the palest end, which would not show on white.
DARK_SHADES = ListedColormap(colormaps["inferno"](np.linspace(0, 0.8, 200)))

SETTINGS = {
    "font.size": 9,
    "axes.titlesize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "pdf.fonttype": 42,  # text stays editable
    "svg.fonttype": "none",
    "text.parse_math": False,  # a "$" in a user's name is not TeX; log axes need a plain formatter
}


@dataclass(frozen=True)
class Choices:
    """What the user picked; each figure uses those that apply to it."""

    field: str | None = None
    frame: int = -1
    threshold: float | None = None


def stacked_height(rows: int, row_height: float, margin: float = 0) -> float:
    return min(margin + rows * row_height, MOST_HEIGHT)


def panels(rows: int, columns: int, height: float) -> tuple[Figure, list[Axes]]:
    """A page-wide figure and its axes, row by row."""
    figure = Figure(figsize=(PAGE_WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def wrapped_panels(count: int, row_height: float, margin: float = 0,
                   most_columns: int = 3) -> tuple[Figure, list[Axes]]:
    """So many panels, in as many rows as they need."""
    columns = min(most_columns, count)
    rows = math.ceil(count / columns)
    figure, grid = panels(rows, columns, height=margin + rows * row_height)
    for axes in grid[count:]:
        axes.remove()
    return figure, grid[:count]


def chosen_frame(run: Run, choices: Choices) -> Frame:
    if not -len(run.frames) <= choices.frame < len(run.frames):
        raise OutputError(f"{run.path} has {len(run.frames)} frames, so no frame {choices.frame}")
    return run.frames[choices.frame]


def chosen_field(frame: Frame, choices: Choices, default: str | None = None) -> str:
    wanted = choices.field or default or [*frame.fields, ""][0]
    for name in (wanted, *frame.fields):
        if name in frame.fields and name.lower() == wanted.lower():
            return name
    raise OutputError(f"there is no field '{wanted}'; the fields are {', '.join(frame.fields)}")

"""One species in one small panel, for sheets of many runs."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ...frame import Frame
from ...run import Run
from ..style import Choices
from ..surface import colour_scale, draw_surface, outer_faces
from .lines import draw_profile, is_line
from .shapes import FRONT, draw_in_plane
from .species import cells_holding, shown_species


def draw_thumbnail(axes: Axes, run: Run, frame: Frame, choices: Choices) -> None:
    """The first species, unless another was chosen."""
    name = shown_species(run, frame, choices)[0]
    values = frame.fields[name]
    if is_line(frame):
        draw_profile(axes, run, name, frame.points[:, 0], values, color="black")
        return
    cells = cells_holding(run, frame, name)
    if cells.shape[1] == 2 or np.ptp(frame.points[:, 2]) == 0:
        draw_in_plane(axes, run, frame, name)
    else:
        triangles = outer_faces(cells) if cells.shape[1] == 4 else cells
        draw_surface(axes, frame.points, triangles, values, FRONT, colour_scale(values[triangles]))
    axes.set(xlabel="", ylabel="")
    axes.set_aspect("equal", adjustable="datalim")

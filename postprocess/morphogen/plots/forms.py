"""Small pictures of any model's frames, side by side."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..frame import Frame
from ..run import Run
from .lattice import draw_lattice
from .reaction_diffusion.thumbnail import draw_thumbnail
from .style import PAGE_WIDTH, Choices, chosen_field, chosen_frame, wrapped_panels

MOST_FORMS = 48


def _draw_mesh(axes: Axes, frame: Frame, field: str) -> None:
    """Seen along z; a straight line of points gets a graph of the field instead."""
    values = frame.fields[field]
    x, y = frame.points[:, 0], frame.points[:, 1]
    corners = frame.cells.shape[1]
    if field not in frame.cell_fields and len(x) > 0 and np.ptp(frame.points[:, 1:]) == 0:
        axes.plot(np.sort(x), values[np.argsort(x)], color="black")
        return
    shades = frame.on_cells(field)
    if corners == 1:
        axes.scatter(x[frame.cells[:, 0]], y[frame.cells[:, 0]], c=shades, s=2)
    elif corners == 2:
        axes.add_collection(
            LineCollection(frame.points[frame.cells, :2], array=shades, linewidths=0.6))
        axes.autoscale()
    else:
        far_first = np.argsort(frame.points[frame.cells, 2].mean(axis=1), kind="stable")
        axes.tripcolor(x, y, frame.cells[far_first, :3], facecolors=shades[far_first],
                       rasterized=True)
    axes.set_aspect("equal", adjustable="datalim")


def draw_form(axes: Axes, run: Run, choices: Choices) -> None:
    frame = chosen_frame(run, choices)
    field = chosen_field(frame, choices)
    if frame.is_lattice:
        values = frame.fields[field]
        draw_lattice(axes, frame, field, cmap="Greys", vmin=min(0, values.min()),
                     vmax=values.max() or 1, interpolation="antialiased")
    elif run.model == "reaction_diffusion":
        draw_thumbnail(axes, run, frame, choices)
    else:
        _draw_mesh(axes, frame, field)
    axes.set(xticks=[], yticks=[])


def contact_sheet(titled_runs: list[tuple[str, Run]], choices: Choices, columns: int = 6) -> Figure:
    """Of more than MOST_FORMS runs, an even selection."""
    count = min(len(titled_runs), MOST_FORMS)
    columns = min(columns, count)
    title_lines = 1 + titled_runs[0][0].count("\n")
    side = min(PAGE_WIDTH / columns, 2.5)
    figure, grid = wrapped_panels(count, side + 0.14 * title_lines, most_columns=columns)
    for axes, index in zip(grid, np.linspace(0, len(titled_runs) - 1, count).round()):
        title, run = titled_runs[int(index)]
        draw_form(axes, run, choices)
        room = 26 * 6 // columns  # letters
        lines = [line if len(line) <= room else "…" + line[1 - room:] for line in title.split("\n")]
        axes.set_title("\n".join(lines), fontsize=6)
    return figure

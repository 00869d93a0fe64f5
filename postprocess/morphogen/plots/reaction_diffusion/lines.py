"""Species on a straight line: their profiles, and their history."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ...frame import Frame
from ...history import History, history_of_frames
from ...run import Run
from ..style import Choices, chosen_frame, panels, stacked_height
from .species import fills_the_outline, home_of, is_ligament, is_radial, shown_species

# In Madzvamuse et al. (2002), the height of the ligament is h = 0.02 t^(2/3).
HEIGHT_FACTOR = 0.02
ENOUGH_FRAMES = 100
MOST_FRAMES = 600
MOST_COLUMNS = 800


def is_line(frame: Frame) -> bool:
    """Segments that all lie along x."""
    return bool(frame.cells.shape[1] == 2 and not np.ptp(frame.points[:, 1:], axis=0).any())


def best_history(run: Run) -> History | None:
    """Frames are finer in space than history.h5, and so are preferred if there are enough."""
    if not is_line(chosen_frame(run, Choices())):
        return None
    if len(run.frames) < ENOUGH_FRAMES and run.history is not None:
        if len(run.history.times) > len(run.frames):
            return run.history
    if len(run.frames) < 3:
        return None
    return history_of_frames(run.frames.spread(MOST_FRAMES), MOST_COLUMNS)


def _position_label(run: Run) -> str:
    return "radius r" if is_radial(run) else "position x"


def _ends_holding(run: Run, name: str, values: NDArray[Any]) -> list[int]:
    """Of a species on the boundary: 0 for the left end, and -1 for the right."""
    held = [end for end in (0, -1) if values[..., end].any()]
    return [0, -1] if fills_the_outline(run, name) or not held else held


def draw_profile(axes: Axes, run: Run, name: str, x: NDArray[Any], values: NDArray[Any],
                 **style: Any) -> None:
    order = np.argsort(x)
    if home_of(run, name):
        ends = order[_ends_holding(run, name, values[order])]
        axes.plot(x[ends], values[ends], "o", label=name, **style)
        axes.update_datalim([(x.min(), 0), (x.max(), 0)])
        axes.autoscale_view()
    else:
        axes.plot(x[order], values[order], label=name, **style)


def profile_figure(run: Run, frame: Frame, choices: Choices) -> Figure:
    figure, (axes,) = panels(1, 1, height=2.8)
    for name in shown_species(run, frame, choices):
        draw_profile(axes, run, name, frame.points[:, 0], frame.fields[name])
    axes.set(xlabel=_position_label(run), ylabel="concentration", title=f"t = {frame.time:.6g}")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def _shade_past(axes: Axes, run: Run, past: History, values: NDArray[Any], by_height: bool = False,
                **style: Any) -> Any:
    """Time runs down the page, as a ligament grows."""
    depths = HEIGHT_FACTOR * past.times ** (2 / 3) if by_height else past.times
    x = past.positions
    shading = axes.pcolormesh(x, np.broadcast_to(depths[:, np.newaxis], x.shape), values,
                              shading="gouraud", rasterized=True, **style)
    axes.plot(x[:, [0, -1]], depths, color="black", linewidth=0.5)
    axes.set(xlabel=_position_label(run), ylabel="height h" if by_height else "time t",
             ylim=(depths[-1], depths[0]))
    return shading


def _draw_end_values(axes: Axes, run: Run, past: History, name: str) -> None:
    sides = ("inner", "outer") if is_radial(run) else ("left", "right")
    for end in _ends_holding(run, name, past.fields[name]):
        axes.plot(past.times, past.fields[name][:, end], "--" if end == 0 else "-",
                  label=f"{sides[end]} end")
    axes.set(xlabel="time t", ylabel=name)
    axes.legend()


def _draw_last_profile(axes: Axes, run: Run, past: History, last: Frame, name: str) -> None:
    # A run that was stopped has a history that goes past its last frame.
    if last.step >= past.steps[-1]:
        time, x, values = last.time, last.points[:, 0], last.fields[name]
    else:
        time, x, values = past.times[-1], past.positions[-1], past.fields[name][-1]
    draw_profile(axes, run, name, x, values, color="black")
    axes.set(xlabel=_position_label(run), ylabel=name, title=f"t = {time:.6g}")


def _draw_past(row: list[Axes], run: Run, past: History, last: Frame, name: str) -> None:
    values = past.fields[name]
    if home_of(run, name):
        _draw_end_values(row[0], run, past, name)
        _draw_last_profile(row[1], run, past, last, name)
    elif is_ligament(run):
        _shade_past(row[0], run, past, values, cmap="Greys")
        shading = _shade_past(row[1], run, past, values, by_height=True, cmap="Greys")
        row[1].figure.colorbar(shading, ax=row[1], label=name)
    else:
        row[0].figure.colorbar(_shade_past(row[0], run, past, values), ax=row[0], label=name)
        _draw_last_profile(row[1], run, past, last, name)


def history_figure(run: Run, past: History, choices: Choices) -> Figure:
    """A row for each species: its past, beside its last profile or the ligament that it makes."""
    last = chosen_frame(run, Choices())
    names = shown_species(run, last, choices)
    columns = 2 if choices.threshold is None else 3
    figure, grid = panels(len(names), columns, stacked_height(len(names), 2.0, margin=1.0))
    for number, name in enumerate(names):
        row = grid[number * columns:(number + 1) * columns]
        _draw_past(row, run, past, last, name)
        if choices.threshold is not None:
            is_above = past.fields[name] > choices.threshold
            _shade_past(row[2], run, past, is_above.astype(float), cmap="Greys", vmin=-0.1, vmax=1)
            row[2].set_title(f"{name} > {choices.threshold:.3g}")
    return figure

"""Any run as a GIF."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .folder import Folder, OutputError
from .plots import draw, kinds_for
from .plots.forms import draw_form
from .plots.style import SETTINGS, Choices, chosen_field, chosen_frame, panels
from .run import Run

MOST_PICTURES = 100
MILLISECONDS_EACH = 100
MILLISECONDS_AT_END = 1500

View = Callable[[Choices], Figure]


def _plain_view(run: Run, choices: Choices) -> Figure:
    frame = chosen_frame(run, choices)
    figure, (axes,) = panels(1, 1, height=5)
    draw_form(axes, run, choices)
    axes.set_title(f"{chosen_field(frame, choices)} at t = {frame.time:g}")
    return figure


def _picture(figure: Figure, dpi: int) -> Any:
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def _changing_view(run: Run, kind: str | None, first: Choices, last: Choices) -> View:
    """Figures of a whole history look the same whichever frame is chosen, and are passed over."""
    for name in [kind] if kind else [name for name in kinds_for(run) if name != "series"]:
        view = partial(draw, run, name)
        if _picture(view(first), 50).tobytes() != _picture(view(last), 50).tobytes():
            return view
    if kind:
        raise OutputError(f"the figure '{kind}' does not change from frame to frame")
    return partial(_plain_view, run)


def _share_limits(same_panel: Sequence[Axes]) -> None:
    for name in "xyz" if same_panel[0].name == "3d" else "xy":
        limits = np.array([getattr(axes, f"get_{name}lim")() for axes in same_panel])
        widest = [limits.min(), limits.max()]
        for axes, (start, end) in zip(same_panel, limits):
            axes.set(adjustable="box", **{f"{name}lim": widest if start < end else widest[::-1]})


def _share_colours(same_panel: Sequence[Axes]) -> None:
    shaded = [[item for item in (*axes.images, *axes.collections) if item.get_array() is not None]
              for axes in same_panel]
    for same_item in zip(*shaded):
        limits = [end for item in same_item for end in item.get_clim() if end is not None]
        for item in same_item if limits else ():
            item.set_clim(min(limits), max(limits))


def _share_scales(figures: Sequence[Figure]) -> None:
    """Otherwise each picture would fit its own frame, and nothing would seem to grow."""
    for same_panel in zip(*(figure.axes for figure in figures)):
        if same_panel[0].get_label() != "<colorbar>":
            _share_limits(same_panel)
            _share_colours(same_panel)


def _share_layout(figures: Sequence[Figure], dpi: int) -> None:
    """That of the last, so that the panels stand still."""
    for _ in range(2):  # panels of a fixed aspect settle only in the second pass
        _picture(figures[-1], dpi)
    places = [axes.get_position(original=True) for axes in figures[-1].axes]
    for figure in figures:
        figure.set_size_inches(figures[-1].get_size_inches())
        if len(figure.axes) == len(places):
            figure.set_layout_engine("none")
            for axes, place in zip(figure.axes, places):
                axes.set_position(place)


def animate(run: Folder, output: Path, kind: str | None = None, choices: Choices = Choices(),
            dpi: int = 100) -> None:
    """Writes the frames up to the chosen one as a GIF."""
    if not isinstance(run, Run):
        raise OutputError(f"{run.path} is not a single run; animate one of those in its members/")
    chosen_frame(run, choices)
    count = choices.frame % len(run.frames) + 1
    if count < 2:
        raise OutputError(f"{run.path}: an animation needs at least two frames; see output.every")
    shown = [replace(choices, frame=round(index))
             for index in np.linspace(0, count - 1, min(count, MOST_PICTURES))]
    with matplotlib.rc_context(SETTINGS):
        view = _changing_view(run, kind, shown[0], shown[-1])
        figures = [view(each) for each in shown]
        _share_scales(figures)
        _share_layout(figures, dpi)
        pictures = [_picture(figure, dpi) for figure in figures]
    output.parent.mkdir(parents=True, exist_ok=True)
    pictures[0].save(output, format="GIF", save_all=True, append_images=pictures[1:], loop=0,
                     duration=[MILLISECONDS_EACH] * (len(pictures) - 1) + [MILLISECONDS_AT_END])

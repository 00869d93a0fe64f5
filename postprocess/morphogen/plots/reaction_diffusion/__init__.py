"""Figures of reaction_diffusion runs."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ...folder import OutputError
from ...run import Run
from ..style import Choices, chosen_frame
from .lines import best_history, history_figure, is_line, profile_figure
from .shapes import body_figure, flat_figure


def history(run: Run, choices: Choices) -> Figure:
    """A line's whole past."""
    past = best_history(run)
    if past is None:
        raise OutputError("a history needs a run on a straight line, with its history.h5 or with "
                          "output.every above 0")
    return history_figure(run, past, choices)


def state(run: Run, choices: Choices) -> Figure:
    """One frame."""
    frame = chosen_frame(run, choices)
    if is_line(frame):
        return profile_figure(run, frame, choices)
    corners = frame.cells.shape[1]
    if corners == 2 or np.ptp(frame.points[:, 2]) == 0:
        return flat_figure(run, frame, choices)
    return body_figure(run, frame, choices)


def pattern(run: Run, choices: Choices) -> Figure:
    """The history if there is one, and otherwise the state."""
    past = best_history(run) if choices.frame == -1 else None
    return state(run, choices) if past is None else history_figure(run, past, choices)


FIGURES = {"pattern": pattern, "history": history, "state": state}

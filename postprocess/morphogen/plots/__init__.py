"""Figures of output folders.

A model's figures are in the module of its name, as FIGURES: a dictionary from kind to function,
the default first. Folders of other commands than `run` use the module of that command's name.
"""

from __future__ import annotations

import importlib
import importlib.util
from typing import Any, Callable

import matplotlib
from matplotlib.figure import Figure

from ..folder import Folder, OutputError
from ..run import Run
from .series import series
from .style import SETTINGS, Choices

__all__ = ["Choices", "draw", "kinds_for"]

Drawing = Callable[[Any, Choices], Figure]


def kinds_for(folder: Folder) -> dict[str, Drawing]:
    """The figures that can be drawn of a folder, the default first."""
    subject = folder.model if isinstance(folder, Run) else folder.command
    kinds: dict[str, Drawing] = {}
    if subject.isidentifier() and importlib.util.find_spec(f"{__name__}.{subject}"):
        kinds.update(importlib.import_module(f"{__name__}.{subject}").FIGURES)
    if isinstance(folder, Run):
        kinds.setdefault("series", series)
    return kinds


def draw(folder: Folder, kind: str | None = None, choices: Choices = Choices()) -> Figure:
    kinds = kinds_for(folder)
    kind = (kind or next(iter(kinds))).lower()
    if kind not in kinds:
        raise OutputError(f"{folder.path} has no figure '{kind}'; it has {', '.join(kinds)}")
    with matplotlib.rc_context(SETTINGS):
        return kinds[kind](folder, choices)

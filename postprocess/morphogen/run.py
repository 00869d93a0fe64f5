"""The output of `morphogen run`."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from numpy.typing import NDArray

from .folder import Folder, read_table
from .frame import Frames
from .history import History, read_history


class Run(Folder):
    """One simulation."""

    @property
    def observables(self) -> dict[str, float]:
        """The final values; empty while it is running."""
        stored = self.summary["observables"]
        return {name: float("nan") if value is None else value for name, value in stored.items()}

    @cached_property
    def series(self) -> dict[str, NDArray[Any]]:
        """The columns of series.csv: step, time and each observable."""
        return read_table(self.path / "series.csv")

    @cached_property
    def frames(self) -> Frames:
        return Frames(self.path / "frames")

    @cached_property
    def history(self) -> History | None:
        """What history.h5 holds. Only reaction_diffusion on a straight line writes that file."""
        path = self.path / "history.h5"
        return read_history(path) if path.exists() else None

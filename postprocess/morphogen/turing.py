"""The output of `morphogen turing`."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from numpy.typing import NDArray

from .folder import Folder, read_table


class Turing(Folder):
    """A linear stability analysis."""

    @cached_property
    def dispersion(self) -> dict[str, NDArray[Any]]:
        """The columns wavenumber and growth_rate."""
        return read_table(self.path / "dispersion.csv")

    @cached_property
    def modes(self) -> dict[str, NDArray[Any]]:
        """The waves that fit the domain, with the scales at which each grows."""
        return read_table(self.path / "modes.csv")

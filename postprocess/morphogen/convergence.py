"""The output of `morphogen converge`."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from numpy.typing import NDArray

from .folder import Folder, OutputError, read_table
from .run import Run


class Convergence(Folder):
    """One input, run with ever shorter time steps and finer meshes."""

    def _table(self, name: str) -> dict[str, NDArray[Any]]:
        if self.status != "finished":
            raise OutputError(f"{self.path}: the study has not finished, so it has no {name} yet")
        return read_table(self.path / name)

    @cached_property
    def members(self) -> dict[str, NDArray[Any]]:
        """For each run, the keys that were refined and the final observables."""
        return self._table("members.csv")

    @cached_property
    def errors(self) -> dict[str, dict[str, Any]]:
        """The row of convergence.csv for each observable: value, best, error, verdict and more."""
        table = self._table("convergence.csv")
        return {str(name): {column: values[row].item() for column, values in table.items()}
                for row, name in enumerate(table["observable"])}

    @cached_property
    def runs(self) -> list[Run]:
        """The input as given comes first, and the finest last."""
        return [Run(self.path / "members" / f"{number:06d}") for number in self.members["member"]]

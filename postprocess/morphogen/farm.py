"""The output of `morphogen ensemble` and `morphogen evolve`."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .folder import Folder, read_table
from .run import Run

Table = dict[str, NDArray[Any]]


def rows_where(table: Table, chosen: NDArray[Any]) -> Table:
    return {name: column[chosen] for name, column in table.items()}


class Farm(Folder):
    """A folder of many members."""

    @cached_property
    def kept(self) -> dict[int, Run]:
        """The members that have a run folder, by number."""
        folders = (summary.parent for summary in self.path.glob("members/*/summary.json"))
        numbered = {int(folder.name): folder for folder in folders if folder.name.isdigit()}
        return {number: Run(numbered[number]) for number in sorted(numbered)}


class Ensemble(Farm):
    """Replicates at one or more parameter points. Each table is a dictionary of columns."""

    @cached_property
    def members(self) -> Table:
        return read_table(self.path / "members.csv")

    @cached_property
    def finished(self) -> Table:
        """The rows of `members` that did not fail."""
        return rows_where(self.members, self.members["status"] == "finished")

    @cached_property
    def statistics(self) -> Table:
        return read_table(self.path / "statistics.csv")

    @cached_property
    def series(self) -> Table:
        """For each point and time: NAME_mean and NAME_sd of each observable."""
        return read_table(self.path / "series_statistics.csv")

    @cached_property
    def sensitivity(self) -> Table:
        """The Sobol indices of each observable and key, if the design is sobol."""
        return read_table(self.path / "sensitivity.csv")

    @property
    def keys(self) -> list[str]:
        """The varied keys."""
        return [axis["key"] for axis in self._axes]

    @property
    def observables(self) -> list[str]:
        return list(self.summary["observables"])

    def final_values(self, observable: str) -> NDArray[Any]:
        """One for each row of `finished`."""
        renamed = f"final_{observable}"  # if a varied key has its name
        return self.finished[renamed if renamed in self.finished else observable]

    def label(self, key: str, point: int) -> str:
        """A key's value at a point, or the label that the input gives it."""
        rest = point // self.input["ensemble"].get("samples", 1)
        for axis in reversed(self._axes):
            rest, index = divmod(rest, axis.get("count") or len(axis.get("values", [None])))
            if axis["key"] == key and "labels" in axis:
                return str(axis["labels"][index])
        value = self.members[key][(self.members["point"] == point).argmax()]
        return f"{value:.4g}" if isinstance(value, float) else str(value)

    @property
    def _axes(self) -> list[dict[str, Any]]:
        return list(self.input["ensemble"].get("vary", []))


class Evolution(Farm):
    """One search for the best genes, or one fit to data."""

    @cached_property
    def generations(self) -> Table:
        return read_table(self.path / "generations.csv")

    @cached_property
    def fit(self) -> Table:
        """Each measurement beside the winner's value, if there are data."""
        return read_table(self.path / "fit.csv")

    @cached_property
    def posterior(self) -> Table:
        """Values of the genes, each with its weight, if the method is abc_smc."""
        return read_table(self.path / "posterior.csv")

    @property
    def genes(self) -> list[dict[str, Any]]:
        """The key, from, to and scale of each."""
        return list(self.input["evolve"]["gene"])

    @property
    def winner(self) -> dict[str, Any]:
        """The row of `generations` with the highest fitness, from which best.toml was made."""
        row = np.nanargmax(self.generations["best_fitness"])
        return {name: column[row].item() for name, column in self.generations.items()}

"""What every output folder holds: a summary, the resolved input, and tables."""

from __future__ import annotations

import csv
import io
import json
import os
import sys
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

if TYPE_CHECKING:
    import pandas

SUMMARY_FORMAT = 1
# Of a run, an evolution, an ensemble or convergence study, and a Turing analysis.
MAIN_TABLES = ("series", "generations", "members", "dispersion")


class OutputError(Exception):
    """A folder or file cannot be read, or does not hold what was asked for."""


def require_known_format(path: Path, found: int, newest_known: int) -> None:
    if found > newest_known:
        raise OutputError(f"{path} has format {found}, which needs a newer morphogen")


def _read_text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise OutputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from error


def _as_column(cells: tuple[str, ...]) -> NDArray[Any]:
    """Integers stay exact, as seeds must; an empty cell among numbers is NaN."""
    try:
        return np.array([int(cell) for cell in cells], dtype=np.int64)
    except (ValueError, OverflowError):
        pass
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return np.array(cells)


def read_table(path: Path) -> dict[str, NDArray[Any]]:
    """The columns of a CSV file, by name. A row that is still being written is left out."""
    text = _read_text(path)
    rows = [row for row in csv.reader(io.StringIO(text[: text.rfind("\n") + 1])) if row]
    if not rows or any(len(row) != len(rows[0]) for row in rows):
        raise OutputError(f"{path} is empty, or its rows differ in length")
    return {column[0]: _as_column(column[1:]) for column in zip(*rows)}


class Folder:
    """An output folder, finished or not."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        summary_path = self.path / "summary.json"
        if not summary_path.is_file():
            raise OutputError(f"{self.path} is not an output folder: it has no summary.json")
        try:
            self.summary: dict[str, Any] = json.loads(_read_text(summary_path))
            require_known_format(summary_path, self.summary["format"], SUMMARY_FORMAT)
            self.model: str = self.summary["model"]
            self.status: str = self.summary["status"]
            self.command: str = self.summary["command"]
        except (ValueError, KeyError, TypeError) as error:
            raise OutputError(f"{summary_path} is not a morphogen summary: {error}") from error

    @cached_property
    def input(self) -> dict[str, Any]:
        """The input, with every default filled in."""
        try:
            return tomllib.loads(_read_text(self.path / "input.toml"))
        except tomllib.TOMLDecodeError as error:
            raise OutputError(f"cannot read {self.path / 'input.toml'}: {error}") from error

    def to_pandas(self, table: str | None = None) -> pandas.DataFrame:
        """A table, named as its attribute or its CSV file is. The default is the main table."""
        import pandas  # only here, since nothing else needs it

        stored = sorted(path.stem for path in self.path.glob("*.csv"))
        main_tables = [main for main in MAIN_TABLES if main in stored]
        name = table or (main_tables or MAIN_TABLES)[0]
        columns = getattr(self, name, None)
        if not (isinstance(columns, dict)
                and all(isinstance(column, np.ndarray) for column in columns.values())):
            if name.removesuffix(".csv") not in stored:
                raise OutputError(f"{self.path} has no table '{name}'; it has {', '.join(stored)}")
            columns = read_table(self.path / f"{name.removesuffix('.csv')}.csv")
        return pandas.DataFrame(columns)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.model} in {self.path}: {self.status}>"

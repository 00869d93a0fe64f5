"""One stored state of a run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, overload

import h5py
import numpy as np
from numpy.typing import NDArray

from .folder import OutputError, require_known_format

FRAME_FORMAT = 1


@dataclass(frozen=True)
class Frame:
    """A lattice, whose fields are indexed [y, x], or a mesh, with a value for each point.

    A lattice has no points and no cells.
    """

    step: int
    time: float
    fields: dict[str, NDArray[Any]]
    points: NDArray[np.float64]  # n x 3
    cells: NDArray[np.int64]  # a row of point numbers for each cell
    cell_fields: tuple[str, ...]  # the fields that have a value for each cell instead
    tables: dict[str, NDArray[Any]]  # lists that belong to no point, such as a histogram
    origin: tuple[float, float]  # of a lattice's first site
    spacing: float
    is_lattice: bool

    def on_cells(self, field: str) -> NDArray[Any]:
        """A mesh's field with a value for each cell: the mean of its points, if need be."""
        values = self.fields[field]
        return values if field in self.cell_fields else np.asarray(values[self.cells].mean(axis=1))


def _arrays_in(file: h5py.File, group: str) -> dict[str, NDArray[Any]]:
    return {name: dataset[()] for name, dataset in file.get(group, {}).items()}


def read_frame(path: Path) -> Frame:
    try:
        # HDF5 would lock a file that it opened itself, which some file systems refuse.
        with path.open("rb") as stream, h5py.File(stream, "r") as file:
            about = file.attrs
            require_known_format(path, int(about["format"]), FRAME_FORMAT)
            is_lattice = "points" not in file
            cells = np.empty((0, 0), np.int64) if is_lattice else file["cells"][()]
            return Frame(
                step=int(about["step"]),
                time=float(about["time"]),
                fields=_arrays_in(file, "fields"),
                points=np.empty((0, 3)) if is_lattice else file["points"][()],
                cells=cells[:, np.newaxis] if cells.ndim == 1 else cells,
                cell_fields=tuple(about.get("cell_fields", b"").decode().splitlines()),
                tables=_arrays_in(file, "tables"),
                origin=(float(about.get("origin_x", 0)), float(about.get("origin_y", 0))),
                spacing=float(about.get("spacing", 1)),
                is_lattice=is_lattice,
            )
    except (OSError, KeyError) as error:
        raise OutputError(f"cannot read {path}: {error}") from error


class Frames(Sequence[Frame]):
    """The frames in a folder, each read when it is asked for."""

    def __init__(self, folder: Path) -> None:
        numbered = (path for path in folder.glob("*.h5") if path.stem.isdigit())
        self.paths = sorted(numbered, key=lambda path: int(path.stem))

    def __len__(self) -> int:
        return len(self.paths)

    @overload
    def __getitem__(self, index: int) -> Frame:
        ...

    @overload
    def __getitem__(self, index: slice) -> list[Frame]:
        ...

    def __getitem__(self, index: int | slice) -> Frame | list[Frame]:
        if isinstance(index, slice):
            return [read_frame(path) for path in self.paths[index]]
        return read_frame(self.paths[index])

    def spread(self, most: int) -> list[Frame]:
        """At most so many frames, evenly spread, ending with the last."""
        chosen = np.linspace(len(self) - 1, 0, min(most, len(self))).round().astype(int)
        return [self[int(index)] for index in chosen[::-1]]

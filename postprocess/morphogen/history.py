"""The past of a run on a straight line."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .folder import OutputError, require_known_format
from .frame import Frame

HISTORY_FORMAT = 1


@dataclass(frozen=True)
class History:
    """Positions and fields are indexed [time, place], with places evenly spaced from end to end."""

    steps: NDArray[np.int64]
    times: NDArray[np.float64]
    positions: NDArray[np.float64]
    fields: dict[str, NDArray[Any]]


def read_history(path: Path) -> History:
    try:
        with path.open("rb") as stream, h5py.File(stream, "r") as file:
            require_known_format(path, int(file.attrs["format"]), HISTORY_FORMAT)
            fields = {name: dataset[()] for name, dataset in file["fields"].items()}
            left, right = file["ends"][()].T
            columns = next(iter(fields.values())).shape[1]
            return History(steps=file["steps"][()], times=file["times"][()],
                           positions=np.linspace(left, right, columns, axis=1), fields=fields)
    except (OSError, KeyError) as error:
        raise OutputError(f"cannot read {path}: {error}") from error


def history_of_frames(frames: Sequence[Frame], most_columns: int) -> History:
    """The frames may differ in their numbers of nodes."""
    columns = min(most_columns, max(len(frame.points) for frame in frames))
    positions = []
    fields: dict[str, list[NDArray[Any]]] = {name: [] for name in frames[0].fields}
    for frame in frames:
        order = np.argsort(frame.points[:, 0])
        nodes = frame.points[order, 0]
        positions.append(np.linspace(nodes[0], nodes[-1], columns))
        for name, rows in fields.items():
            rows.append(np.interp(positions[-1], nodes, frame.fields[name][order]))
    return History(steps=np.array([frame.step for frame in frames]),
                   times=np.array([frame.time for frame in frames]),
                   positions=np.array(positions),
                   fields={name: np.array(rows) for name, rows in fields.items()})

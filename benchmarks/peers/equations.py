"""A reaction-diffusion problem as the peers take it, and what they give back."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[Any]


@dataclass(frozen=True)
class Equations:
    rates: Callable[..., tuple[Any, ...]]  # of the species, as numbers or as arrays
    diffusion: tuple[float, ...]
    initial: Callable[..., tuple[Numbers, ...]]  # of the coordinates
    end: float
    width: float  # of the square, cube or sphere, which is centred on the origin
    dimension: int
    periodic: bool = False  # otherwise nothing crosses the boundary
    taxis: float = 0  # how fast the first species climbs the gradient of the second

    def cell_centres(self, cells: int) -> list[Numbers]:
        """Each coordinate on a grid with so many cells each way."""
        along = self.width * ((np.arange(cells) + 0.5) / cells - 0.5)
        return np.meshgrid(*[along] * self.dimension, indexing="ij")

    def whole_steps(self, longest: float) -> tuple[int, float]:
        """The number and length of equal steps that reach the end."""
        count = math.ceil(self.end / longest)
        return count, self.end / count


@dataclass(frozen=True)
class Solution:
    points: Numbers  # a row for each node
    values: Numbers  # of the first species at the end
    seconds: float  # of CPU time in the steps
    process_seconds: float | None = None  # with start-up and output, for a whole program


def solution_on_grid(centres: list[Numbers], values: Numbers, seconds: float) -> Solution:
    return Solution(np.column_stack([axis.ravel() for axis in centres]), values.ravel(), seconds)

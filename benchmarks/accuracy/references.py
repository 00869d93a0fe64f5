"""Converged answers, by spectral methods with ETDRK4 steps, and each problem's measure of error.

The report checks each reference against a coarser one.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, Callable

import numpy as np
from peers import fourier_scipy
from peers.equations import Equations, Numbers, Solution, solution_on_grid
from scipy import fft, ndimage, special

Reference = tuple[Solution, Callable[[Solution], float]]  # an answer, and another's error from it


def _relative_distance(values: Numbers, right: Numbers) -> float:
    """The root mean square of the error, as a share of the pattern's standard deviation."""
    return float(np.sqrt(np.mean((values - right)**2)) / right.std())


def count_spots(solution: Solution) -> int:
    """The patches above half the greatest height, on a square grid. Counting maxima would not do,
    since a large spot has a dimple."""
    side = math.isqrt(len(solution.values))
    field = solution.values[np.lexsort(solution.points.T)].reshape(side, side)
    return int(ndimage.label(field > field.max() / 2)[1])


def mean_and_spots(equations: Equations, cells: int, step: float) -> Reference:
    """The error is that of the mean. It is infinite if the number of spots is wrong."""
    right = fourier_scipy.solve_by_etdrk4(equations, cells, step)

    def error(solution: Solution) -> float:
        if count_spots(solution) != count_spots(right):
            return math.inf
        return float(abs(solution.values.mean() / right.values.mean() - 1))

    return right, error


def field_in_closed_box(equations: Equations, cells: int, step: float) -> Reference:
    right = fourier_scipy.solve_by_etdrk4(equations, cells, step)
    # Cubic splines need a grid twice as fine to be as good as the cosine series.
    amplitudes = fft.dctn(right.values.reshape((cells,) * equations.dimension), norm="forward")
    finer = fft.idctn(amplitudes, s=(2 * cells,) * equations.dimension, norm="forward")
    spline = ndimage.spline_filter(finer, mode="reflect")

    def error(solution: Solution) -> float:
        places = (solution.points.T[:equations.dimension] / equations.width + 0.5) * 2 * cells - 0.5
        return _relative_distance(solution.values, ndimage.map_coordinates(
            spline, places, mode="reflect", prefilter=False))

    return right, error


def field_under_taxis(equations: Equations, cells: int, step: float) -> Reference:
    """A cosine series has a sine series for its slope, and the reverse."""
    wavenumbers = np.pi / equations.width * np.arange(cells)

    def inflow_along_rows(climber: Numbers, signal: Numbers) -> Any:
        slope = fft.idst(np.roll(-wavenumbers * fft.dct(signal), -1, axis=1))
        return fft.idct(-wavenumbers * np.roll(fft.dst(climber * slope), 1, axis=1))

    def rates(climber: Numbers, signal: Numbers) -> tuple[Any, Any]:
        inflow = inflow_along_rows(climber, signal) + inflow_along_rows(climber.T, signal.T).T
        of_climber, of_signal = equations.rates(climber, signal)
        return of_climber + equations.taxis * inflow, of_signal

    return field_in_closed_box(replace(equations, rates=rates), cells, step)


def _legendre(degrees: int, order: int, heights: Numbers) -> Numbers:
    """The associated Legendre functions of one order, with unit norm: a row for each degree."""
    rows = np.zeros((degrees + 1, len(heights)))  # the spare last row stands for degree -1
    rows[order] = (1 - heights**2)**(order / 2) / math.sqrt(special.beta(0.5, order + 1))
    earlier = 1.0
    for degree in range(order + 1, degrees):
        factor = math.sqrt((4 * degree**2 - 1) / (degree**2 - order**2))
        rows[degree] = factor * (heights * rows[degree - 1] - rows[degree - 2] / earlier)
        earlier = factor
    return rows[:-1]


class SphericalWaves:
    """One species as a sum of spherical harmonics, with amplitudes indexed [order, degree]."""

    def __init__(self, radius: float, degrees: int, diffusion: float) -> None:
        self.radius, self.degrees = radius, degrees
        heights, weights = special.roots_legendre(degrees)
        self.harmonics = np.array([_legendre(degrees, order, heights) for order in range(degrees)])
        self.weights = weights[:, np.newaxis]
        degree = np.arange(degrees)
        self.growth = -diffusion * degree * (degree + 1) / radius**2
        angles = np.pi * np.arange(2 * degrees) / degrees
        height, angle = np.meshgrid(heights, angles, indexing="ij")
        ring = radius * np.sqrt(1 - height**2)
        self.grid = [ring * np.cos(angle), ring * np.sin(angle), radius * height]

    def of(self, field: Numbers) -> Any:
        rings = fft.rfft(self.weights * field, norm="forward")[:, :-1].T
        return self._times(self.harmonics, rings)

    def summed(self, amplitudes: Numbers) -> Any:
        rings = self._times(self.harmonics.transpose(0, 2, 1), amplitudes)
        return fft.irfft(rings.T, 2 * self.degrees, norm="forward")

    def at(self, points: Numbers, amplitudes: Numbers) -> Numbers:
        heights = np.clip(points[:, 2] / self.radius, -1, 1)
        angles = np.arctan2(points[:, 1], points[:, 0])
        total = np.zeros(len(points))
        for order, row in enumerate(amplitudes):
            harmonics = _legendre(self.degrees, order, heights)
            real, imaginary = np.array([row.real, row.imag]) @ harmonics
            wave = real * np.cos(order * angles) - imaginary * np.sin(order * angles)
            total += 2 * wave if order else wave
        return total

    @staticmethod
    def _times(matrices: Numbers, vectors: Numbers) -> Any:
        """Real matrices times complex vectors, without making the matrices complex."""
        parts = matrices @ np.stack([vectors.real, vectors.imag], axis=-1)
        return parts[..., 0] + 1j * parts[..., 1]


def field_on_sphere(equations: Equations, degrees: int, step: float) -> Reference:
    species = [SphericalWaves(equations.width / 2, degrees, diffusion)
               for diffusion in equations.diffusion]
    first = species[0]
    amplitudes, seconds = fourier_scipy.run_etdrk4(equations, species,
                                                   equations.initial(*first.grid), step)
    known: dict[bytes, Numbers] = {}  # a mesh comes again with each length of step

    def error(solution: Solution) -> float:
        key = solution.points.tobytes()
        if key not in known:
            known[key] = first.at(solution.points, amplitudes)
        return _relative_distance(solution.values, known[key])

    return solution_on_grid(first.grid, first.summed(amplitudes), seconds), error

"""Who competes on each problem, and over which grids and steps.

Each peer's sweep starts at a grid and a step that are too coarse, so that it contains the best.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Callable

import numpy as np
from peers import chemotaxis_dolfinx, euler_numba, fourier_scipy, surface_dolfinx
from peers.equations import Equations, Solution

from . import meshes, ours, references
from .contest import Contest, Contestant, Target
from .problems import CHEMOTAXIS, GRAY_SCOTT, SPIRAL, SURFACE, WAVE_3D

DEFAULT_TOLERANCE = 1e-4
NUMBA, SPLITTING = "Numba Euler", "Fourier splitting"
LUMPED, CONSISTENT = "DOLFINx, lumped mass", "DOLFINx, consistent mass"
HALF_LUMPED, QUADRATIC = "DOLFINx, half-lumped mass", "DOLFINx, quadratic elements"
NO_SLOWER_THAN_SPLITTING = Target((SPLITTING,), 1)


def _morphogen(input_name: str, species: str, grids: Sequence[int],
               mesh_of: Callable[[int], int | meshes.Mesh] = int) -> Contestant:
    def solve(cells: int, tolerance: float) -> Solution:
        return ours.solve(input_name, species, mesh_of(cells), tolerance)

    return Contestant("morphogen", solve, grids, "tolerance", (1e-2, 1e-3, DEFAULT_TOLERANCE),
                      DEFAULT_TOLERANCE)


def _numba(equations: Equations, grids: Sequence[int], share: float) -> list[Contestant]:
    """Its errors in space and time both go with the square of the spacing, so one share of the
    longest stable step is the best on all grids."""
    return [Contestant(name, partial(euler_numba.solve, equations, real=real), grids,
                       "stable step x", (share,))
            for name, real in ((NUMBA, np.float64), (f"{NUMBA}, single precision", np.float32))]


def _fourier(equations: Equations, grids: Sequence[int], splitting_steps: Sequence[float],
             etdrk4_steps: Sequence[float]) -> list[Contestant]:
    return [Contestant(name, partial(solve, equations), grids, "step", steps)
            for name, solve, steps in (
                (SPLITTING, fourier_scipy.solve_by_splitting, splitting_steps),
                ("Fourier ETDRK4", fourier_scipy.solve_by_etdrk4, etdrk4_steps))]


def _dolfinx(name: str, lumped_share: float, grids: Sequence[int]) -> Contestant:
    def solve(cells: int, step: float) -> Solution:
        sphere = meshes.sphere(SURFACE.width, cells)
        return surface_dolfinx.solve(SURFACE, *sphere, step, lumped_share)

    return Contestant(name, solve, grids, "step", (0.4, 0.3, 0.2))


def _dolfinx_with_taxis(name: str, degree: int, lumped_share: float,
                        grids: Sequence[int]) -> Contestant:
    solve = partial(chemotaxis_dolfinx.solve, CHEMOTAXIS, degree=degree, lumped_share=lumped_share)
    return Contestant(name, solve, grids, "step", (0.5, 0.3, 0.2, 0.1))


CONTESTS = {
    "gray_scott": Contest(
        "Gray-Scott", "mean v, with the right number of spots", 0.03,
        partial(references.mean_and_spots, GRAY_SCOTT), ((160, 5), (128, 8)),
        _morphogen("gray_scott.toml", "v", (128, 144, 160, 176, 192)),
        _numba(GRAY_SCOTT, (400, 416, 432), 0.98)
        + _fourier(GRAY_SCOTT, (96, 108, 120, 128), (1.25, 1, 0.8), (30, 25, 20)),
        [Target((NUMBA,), 8), NO_SLOWER_THAN_SPLITTING]),
    "spiral": Contest(
        "Spiral", "the field u", 0.05,
        partial(references.field_in_closed_box, SPIRAL), ((256, 0.2), (192, 0.25)),
        _morphogen("spiral.toml", "u", (128, 160, 176, 192, 224)),
        _numba(SPIRAL, (448, 576, 608, 640), 0.5)
        + _fourier(SPIRAL, (72, 80, 90, 96, 128), (0.25, 0.2, 0.15, 0.125), (1, 0.75, 0.6)),
        [NO_SLOWER_THAN_SPLITTING]),
    "wave_3d": Contest(
        "Wave in a cube", "the field u", 0.03,
        partial(references.field_in_closed_box, WAVE_3D), ((60, 1), (48, 1.25)),
        _morphogen("wave_3d.toml", "u", (20, 24, 28, 32, 40), partial(meshes.cube, WAVE_3D.width)),
        _numba(WAVE_3D, (48, 64, 68, 72, 80), 0.3)
        + _fourier(WAVE_3D, (12, 15, 16, 18, 20, 24, 32), (1.25, 1, 0.8, 0.5), (4, 3.2, 2.5, 2)),
        [NO_SLOWER_THAN_SPLITTING]),
    "surface": Contest(
        "Turing pattern on a sphere", "the field u", 0.03,
        partial(references.field_on_sphere, SURFACE), ((64, 0.2), (56, 0.25)),
        _morphogen("surface.toml", "u", (12, 14, 16, 18, 20, 28),
                   partial(meshes.sphere, SURFACE.width)),
        [_dolfinx(LUMPED, 1, (28, 32, 36, 40)), _dolfinx(CONSISTENT, 0, (24, 28, 32, 36)),
         _dolfinx(HALF_LUMPED, 0.5, (10, 12, 14, 16, 20))],
        [Target((LUMPED, CONSISTENT), 10)]),
    "chemotaxis": Contest(
        "Keller-Segel", "the field u", 0.03,
        partial(references.field_under_taxis, CHEMOTAXIS), ((128, 0.04), (96, 0.05)),
        _morphogen("chemotaxis.toml", "u", (64, 80, 96, 112, 128, 160)),
        [_dolfinx_with_taxis(CONSISTENT, 1, 0, (80, 96, 112, 128)),
         _dolfinx_with_taxis(HALF_LUMPED, 1, 0.5, (80, 96, 112, 128)),
         _dolfinx_with_taxis(QUADRATIC, 2, 0, (28, 32, 34, 36, 40))],
        [Target((CONSISTENT, HALF_LUMPED, QUADRATIC), 5)]),
}

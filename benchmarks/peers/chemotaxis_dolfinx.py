"""Keller-Segel chemotaxis on a square in DOLFINx, with linear or quadratic elements.

Steps are of second order: backward differences (BDF2) for diffusion, with the rest extrapolated.
Crank-Nicolson would need far shorter ones. Each matrix is factorised once, and only the vector of
the taxis is assembled in the loop, by a form that is compiled for this processor.
"""

from __future__ import annotations

import time
from typing import Any

import numpy as np
import ufl
from dolfinx import cpp, fem, mesh
from mpi4py import MPI

from .equations import Equations, Numbers, Solution
from .surface_dolfinx import Diffusion, assembled, partly_lumped


class Taxis:
    """What the first species gains by climbing the second, against each test function."""

    def __init__(self, space: Any, sensitivity: float, degree: int) -> None:
        self.cells, self.signal = fem.Function(space), fem.Function(space)
        flux = sensitivity * self.cells * ufl.grad(self.signal)
        gain = ufl.dot(flux, ufl.grad(ufl.TestFunction(space))) * ufl.dx(degree=2 * degree)
        self.form = fem.form(gain, jit_params={
            "cffi_extra_compile_args": ["-O3", "-march=native", "-ffast-math"]})
        self.constants = cpp.fem.pack_constants(self.form)

    def __call__(self, cells: Numbers, signal: Numbers) -> Numbers:
        self.cells.x.array[:], self.signal.x.array[:] = cells, signal
        gain = np.zeros_like(cells)
        cpp.fem.assemble_vector(gain, self.form, self.constants,
                                cpp.fem.pack_coefficients(self.form))
        return gain


def solve(equations: Equations, cells: int, longest_step: float, degree: int,
          lumped_share: float) -> Solution:
    corner = np.full(2, equations.width / 2)
    square = mesh.create_rectangle(MPI.COMM_SELF, [-corner, corner], [cells, cells],
                                   mesh.CellType.quadrilateral)
    space = fem.FunctionSpace(square, ("Lagrange", degree))
    trial, test = ufl.TrialFunction(space), ufl.TestFunction(space)
    mass = partly_lumped(assembled(trial * test * ufl.dx), lumped_share)
    stiffness = assembled(ufl.dot(ufl.grad(trial), ufl.grad(test)) * ufl.dx)
    taxis = Taxis(space, equations.taxis, degree)
    nodes = space.tabulate_dof_coordinates()
    count, _ = equations.whole_steps(longest_step)
    step = equations.end / (count - 0.5)  # starting as if from rest loses half a step
    reach = 2 * step / 3
    earlier = fields = equations.initial(*nodes.T[:2])

    began = time.process_time()
    first, second = (Diffusion(mass, stiffness, 2 * reach * each) for each in equations.diffusion)
    for _ in range(count):
        foreseen = [2 * now - before for now, before in zip(fields, earlier)]
        starts = [(4 * now - before) / 3 + reach * rate
                  for now, before, rate in zip(fields, earlier, equations.rates(*foreseen))]
        signal = second.half_step(starts[1]).copy()
        climber = first.half_step(starts[0], reach * taxis(foreseen[0], signal)).copy()
        earlier, fields = fields, (climber, signal)
    return Solution(nodes, fields[0], time.process_time() - began)

"""Reaction and diffusion on a surface of triangles in DOLFINx, with linear elements.

Steps are of second order: Crank-Nicolson for diffusion and Adams-Bashforth for the reactions. Rates
are taken at the nodes, so nothing is assembled in the loop, and each species' matrix is factorised
once. The factorisation is timed with the steps; compiling and assembling are not.
"""

from __future__ import annotations

import logging
import time
from typing import Any

import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from petsc4py import PETSc

from .equations import Equations, Numbers, Solution

logging.disable(logging.INFO)  # the form compiler reports every file it builds


def assembled(form: Any) -> Any:
    matrix = fem.petsc.assemble_matrix(fem.form(form))
    matrix.assemble()
    return matrix


def partly_lumped(mass: Any, share: float) -> Any:
    """Lumped and consistent mass err in opposite directions, so half of each is better."""
    row_sums = mass.getRowSum()
    if share == 1:
        mass = PETSc.Mat().createAIJ(mass.size, nnz=1, comm=MPI.COMM_SELF)  # only a diagonal
    else:
        mass.scale(1 - share)
    mass.setDiagonal(share * row_sums, PETSc.InsertMode.ADD_VALUES)
    return mass


class Diffusion:
    """One species' Crank-Nicolson step, as a backward Euler half step that is then doubled."""

    def __init__(self, mass: Any, stiffness: Any, spread: float) -> None:
        self.mass = mass
        matrix = stiffness.copy()
        matrix.scale(spread / 2)
        matrix.axpy(1, mass, PETSc.Mat.Structure.SUBSET_NONZERO_PATTERN)
        self.solver = PETSc.PC().create(MPI.COMM_SELF)
        self.solver.setOperators(matrix)
        self.solver.setType("cholesky")
        self.solver.setFactorOrdering("nd")  # faster here than AMD, CHOLMOD or MUMPS
        self.solver.setUp()
        self.given, self.right, self.halfway = (mass.createVecRight() for _ in range(3))

    def advance(self, field: Numbers, gain: Numbers) -> Any:
        """`gain` is what the reactions add in half a step."""
        return 2 * self.half_step(field + gain) - field

    def half_step(self, field: Numbers, load: Numbers | None = None) -> Any:
        """`load` is an assembled term. The result lasts until the next call."""
        self.given.array[:] = field
        self.mass.mult(self.given, self.right)
        if load is not None:
            self.right.array[:] += load
        self.solver.apply(self.right, self.halfway)
        return self.halfway.array


def solve(equations: Equations, points: Numbers, triangles: Numbers, longest_step: float,
          lumped_share: float) -> Solution:
    element = ufl.VectorElement("Lagrange", ufl.Cell("triangle", geometric_dimension=3), 1)
    space = fem.FunctionSpace(mesh.create_mesh(MPI.COMM_SELF, triangles, points, ufl.Mesh(element)),
                              ("Lagrange", 1))
    trial, test = ufl.TrialFunction(space), ufl.TestFunction(space)
    mass = partly_lumped(assembled(trial * test * ufl.dx), lumped_share)
    stiffness = assembled(ufl.dot(ufl.grad(trial), ufl.grad(test)) * ufl.dx)
    nodes = space.tabulate_dof_coordinates()
    count, step = equations.whole_steps(longest_step)
    fields = list(equations.initial(*nodes.T))

    began = time.process_time()
    species = [Diffusion(mass, stiffness, step * diffusion) for diffusion in equations.diffusion]
    rates = equations.rates(*fields)
    for _ in range(count):
        earlier_rates, rates = rates, equations.rates(*fields)
        fields = [diffusion.advance(field, 0.75 * step * rate - 0.25 * step * earlier)
                  for diffusion, field, rate, earlier in zip(species, fields, rates, earlier_rates)]
    return Solution(nodes, fields[0], time.process_time() - began)

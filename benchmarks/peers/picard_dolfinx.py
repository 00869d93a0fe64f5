"""The ligament paper's scheme in DOLFINx, tuned as an experienced user would.

Forms are compiled once, matrices and vectors are reused, the mesh is not moved (uniform growth
only rescales terms), each solve starts from an extrapolation of the last two solutions, and the
preconditioner is kept: either throughout, or as ours is, until the iterations it adds have cost as
much as a new one. It solves the same equations as time.scheme = "picard", to the same tolerance.
"""

from __future__ import annotations

import logging
import math
from time import perf_counter
from typing import Any, Callable

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from numpy.typing import NDArray
from petsc4py import PETSc

PRECONDITIONERS: dict[str, dict[str, str]] = {
    "Jacobi": {"pc_type": "jacobi"},
    "ICC(2)": {"pc_type": "icc", "pc_factor_levels": "2"},
    "Cholesky": {"pc_type": "cholesky", "pc_factor_mat_ordering_type": "amd"},
    "hypre": {"pc_type": "hypre"},
}
TOLERANCE = 1e-8
COMPILER = {"cffi_extra_compile_args": ["-O3", "-march=native"]}

logging.disable(logging.INFO)  # the form compiler reports every file it builds


class Equation:
    """One species' linear system."""

    def __init__(self, unknown: Any, left: Any, right: Any, held: list[Any], name: str) -> None:
        self.unknown = unknown
        self.held = held
        self.previous = unknown.x.array.copy()
        self.left = fem.form(left, jit_params=COMPILER)
        self.right = fem.form(right, jit_params=COMPILER)
        self.matrix = fem.petsc.create_matrix(self.left)
        self.vector = fem.petsc.create_vector(self.right)
        self.solver = PETSc.KSP().create(MPI.COMM_SELF)
        self.solver.setOperators(self.matrix)
        self.solver.setType("cg")
        self.solver.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED)
        self.solver.setInitialGuessNonzero(True)
        prefix = f"peer{list(PRECONDITIONERS).index(name)}_"
        for key, value in PRECONDITIONERS[name].items():
            PETSc.Options()[prefix + key] = value
        self.solver.setOptionsPrefix(prefix)
        self.solver.setFromOptions()
        self.set_up_seconds = 0.0
        self.wasted_seconds = math.inf
        self.fewest_iterations = math.inf

    def solve(self, may_renew: bool) -> None:
        self.matrix.zeroEntries()
        fem.petsc.assemble_matrix(self.matrix, self.left, bcs=self.held)
        self.matrix.assemble()
        self.vector.zeroEntries()
        fem.petsc.assemble_vector(self.vector, self.right)
        self.solver.setTolerances(rtol=0, atol=TOLERANCE * self.vector.norm(), max_it=10000)
        if self.held:
            fem.petsc.apply_lifting(self.vector, [self.left], [self.held])
            fem.petsc.set_bc(self.vector, self.held)
        current = self.unknown.x.array.copy()
        self.unknown.x.array[:] = 2 * current - self.previous
        self.previous = current
        if may_renew and self.wasted_seconds > self.set_up_seconds:
            self._renew_preconditioner()
        began = perf_counter()
        self.solver.solve(self.vector, self.unknown.vector)
        if iterations := self.solver.getIterationNumber():
            self.fewest_iterations = min(self.fewest_iterations, iterations)
            wasted_share = 1 - self.fewest_iterations / iterations
            self.wasted_seconds += wasted_share * (perf_counter() - began)
        if self.solver.getConvergedReason() < 0:
            raise RuntimeError("the peer's solver did not converge")

    def _renew_preconditioner(self) -> None:
        began = perf_counter()
        self.solver.getPC().setReusePreconditioner(False)
        self.solver.getPC().setUp()
        self.solver.getPC().setReusePreconditioner(True)
        self.set_up_seconds = perf_counter() - began
        self.wasted_seconds = 0
        self.fewest_iterations = math.inf


class Ligament:
    """Fig. 11 on a given mesh, which grows by scale(t)."""

    def __init__(self, points: NDArray[Any], cells: NDArray[Any], preconditioner: str,
                 step: float, scale: Callable[[float], float]) -> None:
        element = ufl.Mesh(ufl.VectorElement("Lagrange", "triangle", 1))
        domain = mesh.create_mesh(MPI.COMM_SELF, cells, points[:, :2], element)
        space = fem.FunctionSpace(domain, ("Lagrange", 1))
        self.order = np.empty(len(points), dtype=np.int64)  # the given node of each unknown
        self.order[space.dofmap.list.array] = np.array(domain.geometry.input_global_indices)[
            domain.geometry.dofmap.array]
        self.step = step
        self.scale = scale
        self.u, self.v, self.loss = (fem.Function(space) for _ in range(3))
        self.area, self.flow = (fem.Constant(domain, 1.0) for _ in range(2))
        on_sides = fem.locate_dofs_geometrical(space, lambda x: np.isclose(abs(x[0]), -2 * x[1]))
        self.equations = [
            self._equation(self.u, 1, 0.1, [], preconditioner),
            self._equation(self.v, 10, 0.9, [fem.dirichletbc(0.5, on_sides, space)],
                           preconditioner),
        ]

    def _equation(self, unknown: Any, diffusion: float, supply: float, held: list[Any],
                  preconditioner: str) -> Equation:
        space = unknown.function_space
        trial, test = ufl.TrialFunction(space), ufl.TestFunction(space)
        position = ufl.SpatialCoordinate(space.mesh)
        left = (self.area * (1 / self.step + self.loss) * trial * test
                + diffusion * ufl.dot(ufl.grad(trial), ufl.grad(test))) * ufl.dx
        right = (self.area * (unknown / self.step + 114 * supply)
                 + self.flow * ufl.dot(position, ufl.grad(unknown))) * test * ufl.dx
        return Equation(unknown, left, right, held, preconditioner)

    def start(self, u: NDArray[Any], v: NDArray[Any]) -> None:
        self.u.x.array[:] = u[self.order]
        self.v.x.array[:] = v[self.order]
        for equation in self.equations:
            equation.previous = equation.unknown.x.array.copy()

    def advance(self, time: float, may_renew: bool) -> None:
        before, after = self.scale(time), self.scale(time + self.step)
        self.area.value = after**2
        self.flow.value = after * (after - before) / self.step
        self.loss.x.array[:] = 114 * (1 - self.u.x.array * self.v.x.array)
        self.equations[0].solve(may_renew)
        self.loss.x.array[:] = 114 * self.u.x.array**2
        self.equations[1].solve(may_renew)

    def activator(self) -> NDArray[Any]:
        values = np.empty(len(self.order))
        values[self.order] = self.u.x.array
        return values

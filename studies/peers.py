"""The NaCl curve of leroy2010 by other routes, as a careful user would write each.

All take the bulk properties and the Gibbs quadrature from `Curve`, so they differ only in the solver.
Lengths are in angstrom and the potential in kT/e.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, legendre
from scipy import constants
from scipy.integrate import solve_bvp

import tensiolyte as tl
from common import Floats

TEMPERATURE, D_CATION, D_ANION = 298.15, 4.25, 1.0
DEBYE_LENGTHS = 10


@dataclass(frozen=True)
class Curve:
    """Chebyshev nodes in ln(1 + sqrt(m)), and the linear map from their excesses to the tensions."""

    kappa: Floats
    to_tension: Floats

    @classmethod
    def of(cls, molality: Floats, nodes: int) -> "Curve":
        top, t = np.log1p(np.sqrt(molality.max())), chebyshev.chebpts1(nodes)
        root = np.expm1(top * (t + 1) / 2)
        m = root**2
        gamma = tl.bulk_properties(
            "NaCl", np.outer([1 - 1e-5, 1 + 1e-5], m), model="leroy2010"
        ).mean_activity_coefficient
        slope = 1 + np.log(gamma[1] / gamma[0]) / 2e-5
        profiles = [tl.profile("NaCl", one, model="leroy2010") for one in m]
        molarity = np.array([profile.bulk_concentration["Na+"] for profile in profiles])
        # The integrand over (t + 1) is interpolated, which keeps the dilute end accurate.
        factor = -2e-4 * constants.R * TEMPERATURE * molarity * slope * top * (1 + 1 / root) / (t + 1)
        series = np.linalg.inv(chebyshev.chebvander(t, nodes - 1))
        integrals = np.column_stack([chebyshev.chebint(chebyshev.chebmul(c, [1, 1]), lbnd=-1) for c in series.T])
        at = 2 * np.log1p(np.sqrt(molality)) / top - 1
        return cls(np.array([1 / p.debye_length for p in profiles]), chebyshev.chebval(at, integrals).T * factor)

    def by(self, depths: Callable[[Floats, float], list[float]], setting: float) -> Floats:
        return self.to_tension @ depths(self.kappa, setting)


def solve_bvp_depths(kappas: Floats, tolerance: float) -> list[float]:
    """Collocation with a warm start. Each of the three layers is mapped to (0, 1) and has its own Boltzmann
    factors, so that any steps could be set, and the excess is integrated from the solution."""
    cation, anion = np.array([[0], [0], [1]]), np.array([[0], [1], [1]])
    points, weights = legendre.leggauss(24)
    s, depths = np.linspace(0, 1, 11), []
    y = np.zeros((6, len(s)))  # each layer's potential, then each layer's slope

    def conditions(start: Floats, end: Floats) -> Floats:
        return np.array([start[3], *(end[:2] - start[1:3]), *(end[3:5] - start[4:]), end[2] + end[5]])

    for kappa in kappas:
        widths = np.array([[kappa * D_ANION], [kappa * (D_CATION - D_ANION)], [DEBYE_LENGTHS]])

        def slopes(s: Floats, y: Floats, widths: Floats = widths) -> Floats:
            return np.vstack([widths * y[3:], widths / 2 * (anion * np.exp(y[:3]) - cation * np.exp(-y[:3]))])

        found = solve_bvp(slopes, conditions, s, y, tol=tolerance)
        if not found.success:
            raise RuntimeError(found.message)
        s, y = found.x, found.y
        excess = widths * (cation * np.exp(-found.sol((points + 1) / 2)[:3]) - 1)
        depths.append((excess.sum(axis=0) @ weights / 2 - y[2, -1]) / kappa)
    return depths


def tuned_bvp_depths(kappas: Floats, tolerance: float) -> list[float]:
    """The same, cut down to hard walls of a 1:1 salt: two layers, exact Jacobians and a closed-form excess."""
    width, depths = D_CATION - D_ANION, []
    s = np.linspace(0, 1, 11)
    y = np.zeros((4, len(s)))
    for kappa in kappas:
        a, b = kappa * width, DEBYE_LENGTHS  # the layers' widths in Debye lengths

        def slopes(s: Floats, y: Floats, a: float = a, b: float = b) -> Floats:
            return np.array([a * y[1], a * np.exp(y[0]) / 2, b * y[3], b * np.sinh(y[2])])

        def jacobian(s: Floats, y: Floats, a: float = a, b: float = b) -> Floats:
            matrix = np.zeros((4, 4, len(s)))
            matrix[0, 1], matrix[1, 0], matrix[2, 3], matrix[3, 2] = a, a * np.exp(y[0]) / 2, b, b * np.cosh(y[2])
            return matrix

        found = solve_bvp(slopes, _conditions, s, y, fun_jac=jacobian, bc_jac=lambda *_: _CONDITIONS, tol=tolerance)
        if not found.success:
            raise RuntimeError(found.message)
        s, y = found.x, found.y
        depths.append(-D_CATION + 2 * np.expm1(-y[2, 0] / 2) / kappa)
    return depths


_CONDITIONS = (
    np.array([[0.0, 1, 0, 0], [0, 0, -1, 0], [0, 0, 0, -1], [0, 0, 0, 0]]),
    np.array([[0.0, 0, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 1]]),
)


def _conditions(start: Floats, end: Floats) -> Floats:
    return _CONDITIONS[0] @ start + _CONDITIONS[1] @ end


def _nodes(kappa: float, cells: int) -> Floats:
    diffuse = np.expm1(np.linspace(0, np.log1p(DEBYE_LENGTHS / 1.5), cells + 1)) * 1.5 / kappa
    return np.concatenate([[0], np.linspace(D_ANION, D_CATION, cells // 2 + 1)[:-1], D_CATION + diffuse])


def dolfinx_depths(kappas: Floats, cells: float) -> list[float]:
    """A new mesh and `NonlinearProblem` for each concentration, with elements of degree 4."""
    from mpi4py import MPI

    # isort: split
    import ufl
    from dolfinx import fem, mesh
    from dolfinx.fem.petsc import NonlinearProblem

    options = {"snes_rtol": 1e-9, "snes_error_if_not_converged": True, "ksp_type": "preonly", "pc_type": "lu"}
    depths = []
    for kappa in kappas:
        nodes = _nodes(kappa, int(cells))
        domain = mesh.create_interval(MPI.COMM_SELF, len(nodes) - 1, [0, len(nodes) - 1])
        domain.geometry.x[:, 0] = nodes[domain.geometry.x[:, 0].round().astype(int)]
        space = fem.functionspace(domain, ("Lagrange", 4))
        u, v, k, x = (
            fem.Function(space),
            ufl.TestFunction(space),
            fem.Constant(domain, kappa),
            ufl.SpatialCoordinate(domain)[0],
        )
        cation, anion = ufl.conditional(x > D_CATION, ufl.exp(-u), 0), ufl.conditional(x > D_ANION, ufl.exp(u), 0)
        residual = (u.dx(0) * v.dx(0) - k**2 / 2 * (cation - anion) * v) * ufl.dx + ufl.conditional(
            x > 0.5, k * u * v, 0
        ) * ufl.ds
        NonlinearProblem(residual, u, petsc_options_prefix="peer_", petsc_options=options).solve()
        depths.append(
            fem.assemble_scalar(fem.form((cation - 1) * ufl.dx + ufl.conditional(x > 0.5, -u / k, 0) * ufl.ds))
        )
    return depths


def skfem_depths(kappas: Floats, cells: float) -> list[float]:
    """Newton's method in scikit-fem, with elements of degree 4 and a warm start."""
    import skfem

    def ions(w: Any) -> tuple[Any, Any]:
        return (w.x[0] > D_CATION) * np.exp(-w.u), (w.x[0] > D_ANION) * np.exp(w.u)

    residual = skfem.LinearForm(lambda v, w: w.u.grad[0] * v.grad[0] - w.k**2 / 2 * np.subtract(*ions(w)) * v)
    jacobian = skfem.BilinearForm(lambda u, v, w: u.grad[0] * v.grad[0] + w.k**2 / 2 * np.add(*ions(w)) * u * v)
    depths, u = [], None
    for kappa in kappas:
        basis = skfem.Basis(skfem.MeshLine(_nodes(kappa, int(cells))), skfem.ElementLinePp(4))
        u, far = basis.zeros() if u is None else u, basis.nodal_dofs[0, -1]
        for _ in range(30):
            fields = {"u": basis.interpolate(u), "k": kappa}
            matrix, vector = jacobian.assemble(basis, **fields), residual.assemble(basis, **fields)
            matrix[far, far] += kappa
            vector[far] += kappa * u[far]
            u = u - (step := skfem.solve(matrix, vector))
            if np.abs(step).max() < 1e-4 * np.abs(u).max():
                break
        depths.append(
            skfem.Functional(lambda w: ions(w)[0] - 1).assemble(basis, u=basis.interpolate(u)) - u[far] / kappa
        )
    return depths


_TOLERANCES = np.geomspace(1e-3, 1e-7, 17).tolist()
# Each peer's settings, from the cheapest up. The benchmark takes the first that is accurate enough.
PEERS: dict[str, tuple[Callable[[Floats, float], list[float]], list[float]]] = {
    "solve_bvp": (solve_bvp_depths, _TOLERANCES),
    "solve_bvp, tuned to NaCl": (tuned_bvp_depths, _TOLERANCES),
    "DOLFINx, plain loop": (dolfinx_depths, [2, 3, 4, 6, 8, 12]),
    "scikit-fem": (skfem_depths, [2, 3, 4, 6, 8, 12]),
}

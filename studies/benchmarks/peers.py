"""The NaCl curve of leroy2010 by other routes, as a careful user would write each.

All take the bulk properties and the Gibbs quadrature from `Curve`, so they differ only in the solver.
Lengths are in angstrom and the potential in kT/e.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, legendre
from scipy import constants
from scipy.integrate import solve_bvp

import tensiolyte as tl
from common import Floats

TEMPERATURE, D_CATION, D_ANION = 298.15, 4.25, 1.0
DEBYE_LENGTHS = 10


class Peer(NamedTuple):
    depths: Callable[[Floats, float], list[float]]
    """From each node's kappa and a setting to the cation's excess over its bulk density."""
    settings: list[float]
    """Tolerances or numbers of cells, from the cheapest up."""


@dataclass(frozen=True)
class Curve:
    """Chebyshev nodes in ln(1 + sqrt(m)), and the linear map from their excesses to the tensions."""

    kappa: Floats
    to_tension: Floats

    @classmethod
    def of(cls, molality: Floats, nodes: int) -> "Curve":
        end, t = np.log1p(np.sqrt(molality.max())), chebyshev.chebpts1(nodes)
        root = np.expm1(end * (t + 1) / 2)
        node_molality = root**2
        either_side = np.outer([1 - 1e-5, 1 + 1e-5], node_molality)
        gamma = tl.bulk_properties("NaCl", either_side, model="leroy2010").mean_activity_coefficient
        slope = 1 + np.log(gamma[1] / gamma[0]) / 2e-5
        profiles = [tl.profile("NaCl", m, model="leroy2010") for m in node_molality]
        molarity = np.array([profile.bulk_concentration["Na+"] for profile in profiles])
        kappa = np.array([1 / profile.debye_length for profile in profiles])
        # The integrand over (t + 1) is interpolated, which keeps the dilute end accurate.
        factor = -2e-4 * constants.R * TEMPERATURE * molarity * slope * end * (1 + 1 / root) / (t + 1)
        series = np.linalg.inv(chebyshev.chebvander(t, nodes - 1))
        integrals = np.column_stack([chebyshev.chebint(chebyshev.chebmul(c, [1, 1]), lbnd=-1) for c in series.T])
        t_of_points = 2 * np.log1p(np.sqrt(molality)) / end - 1
        return cls(kappa, chebyshev.chebval(t_of_points, integrals).T * factor)

    def tensions(self, peer: Peer, setting: float) -> Floats:
        """The increments in mN/m, from the excesses that `peer` solves for."""
        return self.to_tension @ peer.depths(self.kappa, setting)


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

        solved = solve_bvp(slopes, conditions, s, y, tol=tolerance)
        if not solved.success:
            raise RuntimeError(solved.message)
        s, y = solved.x, solved.y
        excess = widths * (cation * np.exp(-solved.sol((points + 1) / 2)[:3]) - 1)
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

        solved = solve_bvp(slopes, _conditions, s, y, fun_jac=jacobian, bc_jac=lambda *_: _CONDITIONS, tol=tolerance)
        if not solved.success:
            raise RuntimeError(solved.message)
        s, y = solved.x, solved.y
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
        u, v = fem.Function(space), ufl.TestFunction(space)
        k, x = fem.Constant(domain, kappa), ufl.SpatialCoordinate(domain)[0]
        cation, anion = ufl.conditional(x > D_CATION, ufl.exp(-u), 0), ufl.conditional(x > D_ANION, ufl.exp(u), 0)
        robin = ufl.conditional(x > 0.5, k * u * v, 0) * ufl.ds
        residual = (u.dx(0) * v.dx(0) - k**2 / 2 * (cation - anion) * v) * ufl.dx + robin
        NonlinearProblem(residual, u, petsc_options_prefix="peer_", petsc_options=options).solve()
        tail = ufl.conditional(x > 0.5, -u / k, 0) * ufl.ds
        depths.append(fem.assemble_scalar(fem.form((cation - 1) * ufl.dx + tail)))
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
        far = basis.nodal_dofs[0, -1]
        if u is None:
            u = basis.zeros()
        for _ in range(30):
            fields = {"u": basis.interpolate(u), "k": kappa}
            matrix, vector = jacobian.assemble(basis, **fields), residual.assemble(basis, **fields)
            matrix[far, far] += kappa
            vector[far] += kappa * u[far]
            step = skfem.solve(matrix, vector)
            u = u - step
            if np.abs(step).max() < 1e-4 * np.abs(u).max():
                break
        on_mesh = skfem.Functional(lambda w: ions(w)[0] - 1).assemble(basis, u=basis.interpolate(u))
        depths.append(on_mesh - u[far] / kappa)
    return depths


_TOLERANCES = np.geomspace(1e-3, 1e-7, 17).tolist()
_CELLS: list[float] = [2, 3, 4, 6, 8, 12]
PEERS = {
    "solve_bvp": Peer(solve_bvp_depths, _TOLERANCES),
    "solve_bvp, tuned to NaCl": Peer(tuned_bvp_depths, _TOLERANCES),
    "DOLFINx, plain loop": Peer(dolfinx_depths, _CELLS),
    "scikit-fem": Peer(skfem_depths, _CELLS),
}

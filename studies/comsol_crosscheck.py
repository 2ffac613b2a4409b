"""A second finite-element code plays COMSOL's part, through the very files that COMSOL would read and write.

scikit-fem, with quadratic elements, SI units and the paper's far condition, knows the problem only from the
exported parameters, variables and mesh. Nothing here has been run in COMSOL itself.
"""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import skfem

import tensiolyte as tl
from common import Floats, arguments, print_table

PAPER = tl.Numerics(far="zero")
CASES = [
    *((salt, "mpb2") for salt in ("NaCl", "CaCl2", "MgSO4", "HCl", "H2SO4")),
    ("CaCl2", "mpb"),
    *((salt, "leroy2010") for salt in ("NaCl", "KCl", "HCl", "NaNO3", "KNO3", "HNO3")),
]
FUNCTIONS = {"exp": np.exp, "sqrt": np.sqrt, "max": np.maximum, "where": np.where, "pi": np.pi}
LARGEST_STEP = 0.05
"""Volts: Newton's method overshoots on the exponentials."""


def evaluate(path: Path, known: dict[str, Any], changed: dict[str, float] | None = None) -> dict[str, Any]:
    """The lines of a file that we wrote, in order. All its units are SI, so they can be dropped."""
    known, changed = dict(known), changed or {}
    for line in path.read_text().splitlines():
        name, expression, _ = line.split(" ", 2)
        code = re.sub(r"\[.*?\]", "", expression).replace("^", "**").replace("if(", "where(")
        known[name] = changed[name] if name in changed else eval(code, {"__builtins__": {}, **FUNCTIONS}, known)
    return known


def solve(folder: Path, far: str = "zero", medium: float | None = None, **changed: float) -> dict[str, Floats]:
    """The columns of an export. `medium` is a relative permittivity to use for eps_w, and `changed` sets parameters."""
    constants = evaluate(folder / "parameters.txt", {}, changed)
    for table in [*folder.glob("E_*.txt"), *folder.glob("eps_rel.txt")]:
        depth, values = np.loadtxt(table, comments="%").T
        constants[table.stem] = partial(np.interp, xp=depth, fp=values)
    nodes = 1e-10 * tl.read_mesh(folder / "mesh.mphtxt", unit="m")

    def variables(x: Any, potential: Any) -> dict[str, Any]:
        return evaluate(folder / "variables.txt", constants | {"x": x, "V": potential})

    def permittivity(x: Any) -> Any:
        return constants["eps_vac"] * (medium or constants["eps_w"]) * constants.get("eps_rel", np.ones_like)(x)

    potential = newton(nodes, variables, permittivity, far, constants.get("sigma_0", 0.0))

    # COMSOL writes each inner boundary twice, once from either side.
    widths = [value for name, value in constants.items() if name.startswith("d_") and value > 0]
    copies = np.where(np.isclose(nodes[:, None], widths, rtol=1e-9, atol=0).any(axis=1), 2, 1)
    x, potential = nodes.repeat(copies), potential.repeat(copies)
    is_first_copy = np.append(np.diff(x) == 0, False)
    beside = x * np.where(is_first_copy, 1 - 1e-9, 1 + 1e-9)
    ions = {f"{name} (mol/m^3)": c for name, c in variables(beside, potential).items() if name.startswith("c_")}
    return {"X": x, "V (V)": potential, **ions}


def newton(
    nodes: Floats,
    variables: Callable[[Any, Any], dict[str, Any]],
    permittivity: Callable[[Any], Any],
    far: str,
    charge: float,
) -> Floats:
    """The potential at the nodes, in volts."""
    basis = skfem.Basis(skfem.MeshLine(nodes), skfem.ElementLineP2(), intorder=6)
    residual = skfem.LinearForm(lambda v, w: permittivity(w.x[0]) * w.V.grad[0] * v.grad[0] - w.rho * v)
    jacobian = skfem.BilinearForm(lambda u, v, w: permittivity(w.x[0]) * u.grad[0] * v.grad[0] - w.slope * u * v)
    far_end = basis.nodal_dofs[0, -1]
    grounded = np.array([far_end] if far == "zero" else [], dtype=int)
    robin = -variables(nodes[-1], 1.0)["rho_far"]
    potential, x = basis.zeros(), np.asarray(basis.global_coordinates())[0]
    for _ in range(50):
        field = basis.interpolate(potential)
        rho = variables(x, np.asarray(field) + 1e-30j)["rho_ions"]  # a complex step gives the slope too
        matrix = jacobian.assemble(basis, slope=rho.imag / 1e-30)
        vector = residual.assemble(basis, V=field, rho=rho.real)
        matrix[far_end, far_end] += robin
        vector[far_end] += robin * potential[far_end]
        vector[basis.nodal_dofs[0, 0]] -= charge
        step = skfem.solve(*skfem.condense(matrix, vector, D=grounded))
        potential -= step.clip(-LARGEST_STEP, LARGEST_STEP)
        if np.abs(step).max() < 1e-12:
            return potential[basis.nodal_dofs[0]]
    raise RuntimeError("Newton's method did not converge")


def write_export(path: Path, columns: dict[str, Floats]) -> None:
    header = f"Dimension: 1\nNodes: {len(columns['X'])}\nExpressions: {len(columns) - 1}\n{'    '.join(columns)}"
    np.savetxt(path, np.column_stack(list(columns.values())), header=header, comments="% ")


def main() -> None:
    output, rows = arguments(__doc__).output, []
    for salt, model in CASES:
        folder = output / f"comsol_{salt}_{model}"
        tl.comsol_export(folder, salt, molarity=1.0, model=model, numerics=PAPER)
        write_export(folder / "export.txt", solve(folder))
        table = tl.comsol_compare(
            folder / "export.txt", salt, molarity=1.0, model=model, numerics=PAPER, plot=folder / "comparison.png"
        )
        differences = table["relative_difference"]
        rows.append([salt, model, f"{differences[0]:.0e}", f"{max(differences[1:]):.0e}", table.meta["passed"]])
    print_table(["1 mol/L of", "Model", "Potential", "Concentrations", "Passed"], rows)
    if not all(row[-1] for row in rows):
        raise SystemExit("the two codes disagree")


if __name__ == "__main__":
    main()

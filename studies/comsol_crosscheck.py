"""A second finite-element code plays COMSOL's part, through the very files that COMSOL would read and write.

scikit-fem, with quadratic elements, SI units and the paper's far condition, knows the problem only from the
exported parameters, variables and mesh. Nothing here has been run in COMSOL itself.
"""

import re
from pathlib import Path
from typing import Any

import numpy as np
import skfem

import tensiolyte as tl
from common import Floats, arguments, print_table

PAPER = tl.Numerics(far="zero")
CASES = [*((salt, "leroy2010") for salt in ("NaCl", "KCl", "HCl", "NaNO3", "KNO3", "HNO3")), ("CaCl2", "mpb")]
FUNCTIONS = {"exp": np.exp, "sqrt": np.sqrt, "max": np.maximum, "where": np.where, "pi": np.pi}


def evaluate(path: Path, known: dict[str, Any]) -> dict[str, Any]:
    """The lines of a file that we wrote, in order. All its units are SI, so they can be dropped."""
    known = dict(known)
    for line in path.read_text().splitlines():
        name, expression, _ = line.split(" ", 2)
        code = re.sub(r"\[.*?\]", "", expression).replace("^", "**").replace("if(", "where(")
        known[name] = eval(code, {"__builtins__": {}, **FUNCTIONS}, known)
    return known


def solve(folder: Path, far: str = "zero", **changed: float) -> dict[str, Floats]:
    """The columns of an export, with each inner boundary twice, as COMSOL writes it."""
    constants = evaluate(folder / "parameters.txt", {}) | changed
    nodes = 1e-10 * tl.read_mesh(folder / "mesh.mphtxt", unit="m")
    basis = skfem.Basis(skfem.MeshLine(nodes), skfem.ElementLineP2(), intorder=6)
    permittivity, end = constants["eps_vac"] * constants["eps_w"], basis.nodal_dofs[0, -1]

    def variables(x: Any, potential: Any) -> dict[str, Any]:
        return evaluate(folder / "variables.txt", constants | {"x": x, "V": potential})

    residual = skfem.LinearForm(lambda v, w: permittivity * w.V.grad[0] * v.grad[0] - w.rho * v)
    jacobian = skfem.BilinearForm(lambda u, v, w: permittivity * u.grad[0] * v.grad[0] - w.slope * u * v)
    potential, x = basis.zeros(), np.asarray(basis.global_coordinates())[0]
    robin = -variables(nodes[-1], 1.0)["rho_far"]
    for _ in range(50):
        field = basis.interpolate(potential)
        rho = variables(x, np.asarray(field) + 1e-30j)["rho_ions"]  # a complex step gives the slope too
        matrix, vector = (
            jacobian.assemble(basis, slope=rho.imag / 1e-30),
            residual.assemble(basis, V=field, rho=rho.real),
        )
        matrix[end, end] += robin
        vector[end] += robin * potential[end]
        step = skfem.solve(*skfem.condense(matrix, vector, D=np.array([end] * (far == "zero"), dtype=int)))
        potential -= step
        if np.abs(step).max() < 1e-12:
            break
    else:
        raise RuntimeError("Newton's method did not converge")
    steps = [value for name, value in constants.items() if name.startswith("d_") and value > 0]
    twice = np.isclose(nodes[:, None], steps, rtol=1e-9, atol=0).any(axis=1)
    points, values = nodes.repeat(1 + twice), potential[basis.nodal_dofs[0]].repeat(1 + twice)
    side = np.where(np.diff(points, append=1) == 0, 1 - 1e-9, 1 + 1e-9)
    ions = {f"{name} (mol/m^3)": c for name, c in variables(points * side, values).items() if name.startswith("c_")}
    return {"X": points, "V (V)": values, **ions}


def write_export(path: Path, columns: dict[str, Floats]) -> None:
    header = f"Dimension: 1\nNodes: {len(columns['X'])}\nExpressions: {len(columns) - 1}\n{'    '.join(columns)}"
    np.savetxt(path, np.column_stack(list(columns.values())), header=header, comments="% ")


def main() -> None:
    output, rows = arguments(__doc__).output, []
    for salt, model in CASES:
        folder = output / f"comsol_{salt}"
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

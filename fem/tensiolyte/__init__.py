"""Surface tension of salt solutions from how their ions sit at the air/water surface.

>>> import tensiolyte as tl
>>> tl.surface_tension("NaCl", molality=[0.5, 1, 3]).sigma  # doctest: +SKIP
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tensiolyte.errors import InputError, RangeWarning, SolveError, TensiolyteError
from tensiolyte.version import __version__

if TYPE_CHECKING:
    from tensiolyte.analysis.comparison import compare
    from tensiolyte.analysis.comsol_compare import comsol_compare
    from tensiolyte.analysis.comsol_export import comsol_export
    from tensiolyte.analysis.convergence import converge
    from tensiolyte.analysis.fit_result import Fit
    from tensiolyte.analysis.fitting import fit
    from tensiolyte.analysis.prediction import predict
    from tensiolyte.analysis.sweeps import sweep
    from tensiolyte.interface.settings import Numerics, Step
    from tensiolyte.io.measurements import Measurements, read_measurements
    from tensiolyte.io.meshes import read_mesh, write_mesh
    from tensiolyte.io.table import Table
    from tensiolyte.models.profiles import Profile, profile
    from tensiolyte.models.properties import bulk_properties
    from tensiolyte.models.registry import coverage
    from tensiolyte.models.result import Result
    from tensiolyte.models.tension import surface_tension

# Imported on first use, so that the command can set up NumPy's threads first and starts quickly.
_MODULES = {
    "analysis.comparison": ["compare"],
    "analysis.comsol_compare": ["comsol_compare"],
    "analysis.comsol_export": ["comsol_export"],
    "analysis.convergence": ["converge"],
    "analysis.fit_result": ["Fit"],
    "analysis.fitting": ["fit"],
    "analysis.prediction": ["predict"],
    "analysis.sweeps": ["sweep"],
    "interface.settings": ["Numerics", "Step"],
    "io.measurements": ["Measurements", "read_measurements"],
    "io.meshes": ["read_mesh", "write_mesh"],
    "io.table": ["Table"],
    "models.profiles": ["Profile", "profile"],
    "models.properties": ["bulk_properties"],
    "models.registry": ["coverage"],
    "models.result": ["Result"],
    "models.tension": ["surface_tension"],
}

__all__ = [
    "Fit", "InputError", "Measurements", "Numerics", "Profile", "RangeWarning", "Result", "SolveError", "Step",
    "Table", "TensiolyteError", "__version__", "bulk_properties", "compare", "comsol_compare", "comsol_export",
    "converge", "coverage", "fit", "predict", "profile", "read_measurements", "read_mesh", "surface_tension",
    "sweep", "write_mesh",
]  # fmt: skip


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # or type checkers would accept any misspelt name

    def __getattr__(name: str) -> Any:
        for module, names in _MODULES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"tensiolyte.{module}"), name))
        raise AttributeError(f"module 'tensiolyte' has no attribute {name!r}")

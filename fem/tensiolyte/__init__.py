"""Surface tension of salt solutions from how their ions sit at the air/water surface.

>>> import tensiolyte as tl
>>> tl.surface_tension("NaCl", molality=[0.5, 1, 3]).sigma  # doctest: +SKIP
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tensiolyte.errors import InputError, RangeWarning, SolveError, TensiolyteError
from tensiolyte.version import __version__

if TYPE_CHECKING:
    from tensiolyte.caprock.column import capillary
    from tensiolyte.comsol.compare import comsol_compare
    from tensiolyte.comsol.export import comsol_export
    from tensiolyte.convergence.study import converge
    from tensiolyte.double_layer.energies import Energy, Image, Step
    from tensiolyte.double_layer.numerics import Numerics
    from tensiolyte.excess.calls import coalescence, surface_excess
    from tensiolyte.files.table import Table
    from tensiolyte.fitting.comparison import compare
    from tensiolyte.fitting.fit import fit
    from tensiolyte.fitting.result import Fit
    from tensiolyte.mesh_files.meshes import read_mesh, write_mesh
    from tensiolyte.models.surface import Surface
    from tensiolyte.prediction.predict import predict
    from tensiolyte.sweeps.sweep import sweep
    from tensiolyte.tables.measurements import Measurements, read_measurements
    from tensiolyte.tension.profile_result import Profile
    from tensiolyte.tension.profiles import profile
    from tensiolyte.tension.properties import bulk_properties
    from tensiolyte.tension.registry import coverage
    from tensiolyte.tension.result import Result
    from tensiolyte.tension.surface_tension import surface_tension

# Imported on first use, so that the command can set up NumPy's threads first and starts quickly.
_MODULES = {
    "caprock.column": ["capillary"],
    "fitting.comparison": ["compare"],
    "comsol.compare": ["comsol_compare"],
    "comsol.export": ["comsol_export"],
    "convergence.study": ["converge"],
    "fitting.result": ["Fit"],
    "fitting.fit": ["fit"],
    "prediction.predict": ["predict"],
    "sweeps.sweep": ["sweep"],
    "double_layer.energies": ["Energy", "Image", "Step"],
    "models.surface": ["Surface"],
    "double_layer.numerics": ["Numerics"],
    "tables.measurements": ["Measurements", "read_measurements"],
    "mesh_files.meshes": ["read_mesh", "write_mesh"],
    "excess.calls": ["coalescence", "surface_excess"],
    "files.table": ["Table"],
    "tension.profile_result": ["Profile"],
    "tension.profiles": ["profile"],
    "tension.properties": ["bulk_properties"],
    "tension.registry": ["coverage"],
    "tension.result": ["Result"],
    "tension.surface_tension": ["surface_tension"],
}

__all__ = [
    "Energy", "Fit", "Image", "InputError", "Measurements", "Numerics", "Profile", "RangeWarning", "Result",
    "SolveError", "Step", "Surface", "Table", "TensiolyteError", "__version__", "bulk_properties", "capillary",
    "coalescence", "compare", "comsol_compare", "comsol_export", "converge", "coverage", "fit", "predict", "profile",
    "read_measurements", "read_mesh", "surface_excess", "surface_tension", "sweep", "write_mesh",
]  # fmt: skip


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # or type checkers would accept any misspelt name

    def __getattr__(name: str) -> Any:
        for module, names in _MODULES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"tensiolyte.{module}"), name))
        raise AttributeError(f"module 'tensiolyte' has no attribute {name!r}")

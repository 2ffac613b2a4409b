"""Loads DOLFINx on first need, or says how to get it."""

from functools import cache

from tensiolyte.errors import TensiolyteError

REMEDY = (
    "Install it with: pip install 'tensiolyte[dolfinx]' (in a clone: pip install '.[dolfinx]'), "
    "or conda install -c conda-forge fenics-dolfinx=0.11"
)


@cache
def require_dolfinx() -> None:
    try:
        import mpi4py.MPI  # noqa: F401  # first, so that DOLFINx and PETSc bind to its MPI library

        # isort: split
        import dolfinx
        import petsc4py.PETSc  # noqa: F401
    except (ImportError, RuntimeError) as error:
        raise TensiolyteError(f"this model needs DOLFINx ({str(error).splitlines()[0]}). {REMEDY}") from error
    if tuple(int(part) for part in dolfinx.__version__.split(".")[:2]) < (0, 10):
        raise TensiolyteError(f"DOLFINx {dolfinx.__version__} is too old. {REMEDY}")
    if dolfinx.default_scalar_type.__name__ != "float64":
        raise TensiolyteError(f"this model needs DOLFINx with real double-precision PETSc. {REMEDY}")

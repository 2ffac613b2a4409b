"""Loads DOLFINx on first need, or says what is wrong with this Python's stack and how to mend it."""

import logging
import platform
import re
import sys
import warnings
from functools import cache
from importlib.util import find_spec

from tensiolyte.double_layer.inherited_rank import drop_inherited_rank
from tensiolyte.errors import TensiolyteError

OLDEST_DOLFINX = "0.9"
WHEEL_GLIBC = "2.34"

_CONDA = "conda install -c conda-forge fenics-dolfinx=0.11 petsc4py"
_NEEDS_PETSC4PY = (
    "this model needs a DOLFINx that was built with petsc4py. With Spack, install py-fenics-dolfinx+petsc4py; "
    "with modules, load petsc4py too; with conda, install petsc4py"
)


@cache
def require_dolfinx() -> None:
    """Start MPI, PETSc and DOLFINx, or raise a `TensiolyteError` whose advice fits this machine."""
    if find_spec("dolfinx") is None:
        raise TensiolyteError(f"this model needs DOLFINx, which is not installed. {how_to_install()}")
    if find_spec("petsc4py") is None:
        raise TensiolyteError(_NEEDS_PETSC4PY)
    show_warning = warnings.showwarning
    try:
        _start_petsc()
        import dolfinx
    except AssertionError:  # DOLFINx asserts that it was built with the petsc4py that it finds
        raise TensiolyteError(_NEEDS_PETSC4PY) from None
    except (ImportError, RuntimeError) as error:
        cause = str(error).strip().partition("\n")[0]
        raise TensiolyteError(
            f"this model needs DOLFINx, which is installed but does not load ({cause}). Activate the MPI, PETSc "
            "and NumPy that it was built with, or install it again"
        ) from error
    finally:
        if warnings.showwarning is not show_warning:
            # FFCx 0.9, on import, sends every warning to a log that nobody sees.
            logging.captureWarnings(False)
    if release_numbers(dolfinx.__version__) < release_numbers(OLDEST_DOLFINX):
        raise TensiolyteError(
            f"this model needs DOLFINx {OLDEST_DOLFINX} or newer, not {dolfinx.__version__}. "
            f"Start from a new environment. {how_to_install()}"
        )
    if (scalar := dolfinx.default_scalar_type.__name__) != "float64":
        raise TensiolyteError(
            f"this model needs DOLFINx on real double-precision PETSc, not {scalar}. Choose the real build: on "
            "Debian through PETSC_DIR, with Spack as petsc~complex+double, with conda as 'petsc=*=*real*'"
        )


def how_to_install() -> str:
    """Advice for a Python that has no DOLFINx."""
    if obstacle := wheel_obstacle():
        return f"Load your site's DOLFINx, or run: {_CONDA} ({obstacle})"
    return (
        "On a cluster, load the site's DOLFINx. Elsewhere run: pip install 'tensiolyte[dolfinx]' "
        f"(in a clone: pip install '.[dolfinx]'), or {_CONDA}"
    )


def wheel_obstacle() -> str | None:
    """Why the DOLFINx wheel cannot be installed on this machine, if it cannot."""
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        return "the DOLFINx wheel is only for Linux on x86-64"
    library, version = platform.libc_ver()
    if library != "glibc":
        return f"the DOLFINx wheel needs glibc {WHEEL_GLIBC}, and this machine has another C library"
    if release_numbers(version) < release_numbers(WHEEL_GLIBC):
        return f"the DOLFINx wheel needs glibc {WHEEL_GLIBC}, and this machine has {version}"
    return None


def release_numbers(version: str) -> tuple[int, ...]:
    """The leading numbers of a version, for comparison: (0, 11, 0) for "0.11.0.post0"."""
    leading = re.match(r"\d+(\.\d+)*", version)
    return tuple(int(number) for number in leading[0].split(".")) if leading else ()


def _start_petsc() -> None:
    drop_inherited_rank()
    # MPI comes first, so that DOLFINx and PETSc bind to its library.
    from mpi4py import MPI  # noqa: I001
    import petsc4py

    if "petsc4py.PETSc" not in sys.modules:
        # On MPI's world, PETSc would wait at its start for ranks that have nothing to solve. Its signal
        # handler would turn a closed pipe into an abort. And at exit it would list on standard output the options
        # that a site has set for other programs.
        petsc4py.init(["tensiolyte", "-no_signal_handler", "-options_left", "no"], comm=MPI.COMM_SELF)
    import petsc4py.PETSc

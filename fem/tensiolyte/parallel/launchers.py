"""Whether mpiexec or srun started this process, and whether MPI joined it to the others."""

import os
import sys
import warnings
from typing import Any

from tensiolyte.double_layer.backend import how_to_install
from tensiolyte.double_layer.inherited_rank import drop_inherited_rank
from tensiolyte.errors import TensiolyteError

SRUN_ADVICE = "run srun with --mpi=pmix or --mpi=pmi2, whichever your MPI supports ('srun --mpi=list' shows the choice)"

# The number of ranks, from MPICH's mpiexec or srun --mpi=pmi2, and from Open MPI's mpiexec.
_RANK_COUNTS = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE")


def world() -> Any:
    """MPI's world if it has several ranks, or else None. MPI is imported only under a launcher.

    Tasks that srun started without MPI each get None, as they may have been given separate work.
    """
    drop_inherited_rank()
    announced_ranks = any(os.environ.get(name, "1") != "1" for name in _RANK_COUNTS)
    if not (announced_ranks or is_one_of_several_srun_tasks() or "PMIX_RANK" in os.environ):
        return None
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError):
        raise TensiolyteError(
            f"running on several ranks needs mpi4py, which comes with DOLFINx. {how_to_install()}"
        ) from None
    if MPI.COMM_WORLD.size > 1:
        return MPI.COMM_WORLD
    if announced_ranks:
        problem = f"this launcher is of another MPI than mpi4py's, {MPI.get_vendor()[0]}; use its own mpiexec"
        raise TensiolyteError(f"{problem}, or {SRUN_ADVICE}" if "SLURM_STEP_NUM_TASKS" in os.environ else problem)
    return None


def warn_if_srun_tasks_are_separate() -> None:
    """For work that is meant to be shared, once MPI has been started."""
    mpi = sys.modules.get("mpi4py.MPI")
    if is_one_of_several_srun_tasks() and mpi is not None and mpi.COMM_WORLD.size == 1:
        warnings.warn(
            "srun started its tasks without MPI, so each does all of its own work. "
            f"To share one job over them, {SRUN_ADVICE}",
            stacklevel=1,
        )


def is_one_of_several_srun_tasks() -> bool:
    # In a SLURM job, mpiexec starts its own daemons through srun, and its ranks inherit their variables.
    if any(name in os.environ for name in _RANK_COUNTS):
        return False
    return os.environ.get("SLURM_STEP_NUM_TASKS", "1") != "1"

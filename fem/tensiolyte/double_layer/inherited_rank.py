"""A process that an MPI rank starts inherits the variables by which the launcher knows that rank.

If it started MPI with them, it would claim its parent's place in the job, and MPI would abort or hang.
"""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

ALONE = "TENSIOLYTE_ALONE"
"""The variable by which a user says that this process is no rank (1), or that it is one (0)."""

_IDENTITY = ("PMIX_NAMESPACE", "PMIX_RANK", "PMI_RANK", "PMI_SIZE", "PMI_FD", "PMI_PORT", "PMI_ID")
_LAUNCHERS_VARIABLES = re.compile(
    r"PMI_|PMIX_(?!MCA_)|OMPI_(?!MCA_|ALLOW_)|OMPI_MCA_(ess|orte|pmix)|MPI_LOCAL|SLURM_STEP"
)
_MPI_LIBRARY = re.compile(r"/libmpi(ch)?[._]")


def drop_inherited_rank() -> None:
    """Before MPI starts: if this process only descends from a rank, let it be an MPI job of its own."""
    if "mpi4py.MPI" in sys.modules:
        return
    stated = os.environ.get(ALONE)
    is_alone = stated != "0" if stated else _descends_from_a_rank()
    if is_alone:
        for name in list(filter(_LAUNCHERS_VARIABLES.match, os.environ)):
            del os.environ[name]


def _descends_from_a_rank() -> bool:
    """Whether a program between the launcher and this process has loaded MPI. A shell script there has not."""
    identity = {os.fsencode(f"{name}={os.environ[name]}") for name in _IDENTITY if name in os.environ}
    with suppress(OSError):  # only Linux has /proc
        for process in _ancestors() if identity else ():
            if not identity <= set((process / "environ").read_bytes().split(b"\0")):
                break  # the launcher, which made up the identity
            if _MPI_LIBRARY.search((process / "maps").read_text(errors="replace")):
                return True
    return False


def _ancestors() -> Iterator[Path]:
    """Their folders in /proc, the parent's first."""
    pid = os.getppid()
    while pid:
        yield Path(f"/proc/{pid}")
        pid = int(Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()[1])

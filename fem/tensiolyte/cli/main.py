"""The entry point: the commands, and how each kind of failure ends."""

import os
import shlex
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from typing import Any, NoReturn

import click

from tensiolyte.cli.repeats import refuse_repeated_options
from tensiolyte.cli.signals import clean_up_on_sigterm
from tensiolyte.double_layer.inherited_rank import ALONE
from tensiolyte.errors import FormerDefaultWarning, InputError, RangeWarning, TensiolyteError, unknown
from tensiolyte.parallel.launchers import warn_if_srun_tasks_are_separate, world
from tensiolyte.parallel.ranks import is_root, require_same_job
from tensiolyte.version import __version__

COMMANDS = (
    "curve", "profile", "excess", "coalescence", "predict", "capillary", "fit", "compare", "converge", "sweep",
    "comsol", "list",
)  # fmt: skip
COLLECTIVE = ("predict", "sweep", "profile")
"""Under MPI these run on every rank, and the others on the first alone."""


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            raise unknown("command", cmd_name, COMMANDS)
        return import_module(f"tensiolyte.cli.{cmd_name}").command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        if command is not None:
            refuse_repeated_options(ctx, command, arguments)
        return name, command, arguments


@click.group(
    "tensiolyte", cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(__version__, prog_name="tensiolyte")
@click.pass_context
def main(ctx: click.Context) -> None:
    """Surface tension of salt solutions. Start with: tensiolyte curve NaCl

    Results go to standard output, and notes to standard error. Bad input exits with 2, a failed solve with 1.
    """
    comm, is_collective = ctx.obj, ctx.invoked_subcommand in COLLECTIVE
    if not is_collective and not is_root(comm):
        ctx.exit()
    if comm is None or not is_collective:
        ctx.with_resource(clean_up_on_sigterm())
    if is_collective:
        warn_if_srun_tasks_are_separate()


def run() -> NoReturn:
    """The `tensiolyte` program."""
    # The matrices are tiny, and threads would fight the MPI ranks for cores.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    # openpyxl prefers lxml where that is installed, and lxml does not report a full disk as an OSError.
    os.environ.setdefault("OPENPYXL_LXML", "False")
    sys.unraisablehook = _unraisable
    _reserve_standard_output()
    sys.exit(execute(sys.argv[1:]))


def _reserve_standard_output() -> None:
    """Keep it for results. What PETSc, MPI or a compiler prints there, as a site may ask, goes to standard error."""
    if sys.stdout is None or sys.stderr is None:
        return
    results = os.fdopen(os.dup(1), "w", encoding=sys.stdout.encoding, errors=sys.stdout.errors)
    os.dup2(2, 1)
    sys.stdout = sys.__stdout__ = results  # type: ignore[misc]


def execute(arguments: list[str]) -> int:
    """Run a command line and return its exit status. Under MPI only the first rank prints, and sets the status."""
    comm = None
    try:
        comm = world()
        if not is_root(comm):
            sys.stdout = sys.stderr = open(os.devnull, "w")  # noqa: PTH123, SIM115
        status = _invoke(arguments, comm)
    except (KeyboardInterrupt, click.Abort):
        _say("interrupted")
        if comm:
            os._exit(130)  # other ranks may be waiting for this one, and the launcher then ends them
        return 130
    except TensiolyteError as error:
        _say(f"error: {error}")
        return 1
    return status if is_root(comm) else 0


def _invoke(arguments: list[str], comm: Any) -> int:
    """Run the command, and turn each kind of failure into one message and an exit status."""
    held: dict[str, None] = {}

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if isinstance(message, FormerDefaultWarning):  # said last, so that an error stands alone
            held[f"warning: {message}"] = None
        else:
            _say(f"warning: {message}")

    status = 0
    try:
        _require_same_command(arguments, comm)
        if not arguments:  # click before 8.2 would count this as success
            _say(main.get_help(main.context_class(main, info_name="tensiolyte", **main.context_settings)))
            return 2
        with warnings.catch_warnings():
            warnings.simplefilter("always", RangeWarning)
            warnings.simplefilter("always", FormerDefaultWarning)
            warnings.showwarning = show
            with main.make_context("tensiolyte", arguments, obj=comm) as ctx:
                main.invoke(ctx)
    except click.exceptions.Exit as done:
        status = done.exit_code
    except click.ClickException as error:
        _say(f"error: {error.format_message()}")
        return 2
    except TensiolyteError as error:
        _say(f"error: {error}")
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        _say("error: out of memory; split the job into smaller ones")
        return 1
    except OSError as error:
        if sys.__stdout__:  # or Python would try to flush it again at exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno())
        if isinstance(error, BrokenPipeError):
            return 141
        _say(f"error: {error.filename or 'cannot write the output'}: {error.strerror or error}")
        return 1
    for line in held:
        _say(line)
    return status


def _require_same_command(arguments: list[str], comm: Any) -> None:
    if comm is not None:
        job = {"command": repr(shlex.join(arguments)), "folder": os.path.realpath("."), "version": __version__}
        require_same_job(comm, job, f"To run a separate job on each rank, set {ALONE}=1")


def _unraisable(failure: "sys.UnraisableHookArgs") -> None:
    """Hide the repeats of a full-disk error that openpyxl's abandoned writers raise as they are collected."""
    if not isinstance(failure.exc_value, OSError):
        sys.__unraisablehook__(failure)


def _say(message: str) -> None:
    with suppress(OSError):
        click.echo(message, err=True)

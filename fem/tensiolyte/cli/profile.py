import math
from typing import Any

import click

from tensiolyte.chemistry.request import make_request
from tensiolyte.cli import options
from tensiolyte.cli.model_options import model_options, numerics_options, settings_of
from tensiolyte.cli.output import Output, note, output_options, plot_option
from tensiolyte.mesh_files.meshes import mesh_format, read_mesh, write_mesh
from tensiolyte.parallel.ranks import is_root, on_root, together
from tensiolyte.tension.columns import profile_table
from tensiolyte.tension.profile_result import Profile, summary_of
from tensiolyte.tension.profiles import solve_profile

READABLE_ROWS = 25


@click.command("profile")
@click.argument("solute")
@options.concentration_options
@model_options
@numerics_options
@options.strict_option
@click.option("--mesh", metavar="FILE", help="Solve on your own 1D mesh; under mpiexec it is split over the ranks.")
@click.option("--mesh-unit", default="angstrom", metavar="UNIT", help="Of mesh files; by default angstrom.")
@click.option("--write-mesh", metavar="FILE", help="With layer tags: .xdmf, .vtu, .msh or .mphtxt.")
@click.option("--write-solution", metavar="FILE", help="As .xdmf, .vtu or .msh.")
@output_options
@plot_option
@click.pass_obj
def command(comm: Any, /, **given: Any) -> None:
    """Potential and ion concentrations below the surface of one solution."""
    solution, files = options.one_solution(given), {False: given["write_mesh"], True: given["write_solution"]}
    settings = together(comm, lambda: settings_of(given, solution["solute"]))
    output = on_root(comm, lambda: Output.of(given, [given["mesh"]], files.values()))
    files = {with_solution: path for with_solution, path in files.items() if path and mesh_format(path, with_solution)}
    nodes = on_root(comm, lambda: read_mesh(given["mesh"], given["mesh_unit"])) if given["mesh"] else None
    request = make_request(**solution)
    profile, notes = solve_profile(request, settings, nodes, None if nodes is None else comm)
    if not is_root(comm):
        return
    notes.announce(given["strict"])
    note(text for text in profile.notes if text not in notes.exceeded)
    for with_solution, path in files.items():
        write_mesh(path, profile, solution=with_solution, unit=given["mesh_unit"])
    if given["plot"]:
        profile.plot(given["plot"])
    if output.form == "table":
        output.text(_summary(profile))
    else:
        output.table(profile_table(profile))


def _summary(profile: Profile) -> str:
    ions, title = summary_of(profile)
    shown = profile.at(profile.x[:: math.ceil(len(profile.x) / READABLE_ROWS)])
    return f"{title}\n\n{ions}\n\n{profile_table(shown)}\n"

"""Reads and writes 1D meshes and solutions, choosing the format by the file's suffix."""

import re

import numpy as np

from tensiolyte.chemistry.arrays import Floats, Ints
from tensiolyte.chemistry.units import angstroms_in
from tensiolyte.errors import InputError, quote
from tensiolyte.files.access import PathLike, as_path, read_bytes, text_lines, whole_file, write_text
from tensiolyte.mesh_files import gmsh, mphtxt, vtu, xdmf
from tensiolyte.mesh_files.lines import Lines, ascending_nodes
from tensiolyte.tension.profile_result import Profile, breaks_of

SOLUTION_FORMATS = (".xdmf", ".vtu", ".msh")
MESH_FORMATS = (*SOLUTION_FORMATS, ".mphtxt")
MAX_MESH_BYTES = 50_000_000


def mesh_format(path: PathLike, solution: bool = False) -> str:
    suffix = as_path(path).suffix.lower()
    allowed = SOLUTION_FORMATS if solution else MESH_FORMATS
    if suffix not in allowed:
        raise InputError(f"cannot tell the mesh format of {path}; end it in {', '.join(allowed)}")
    return suffix


def layer_tags(profile: Profile, x: Floats) -> Ints:
    """The layer of each cell between the points `x`, counted from 1 at the surface."""
    midpoints = (x[1:] + x[:-1]) / 2
    return np.searchsorted(breaks_of(profile), midpoints) + 1


def write_mesh(path: PathLike, profile: Profile, *, solution: bool = False, unit: str = "angstrom") -> None:
    """Write a profile's mesh, with each cell tagged by its layer, counted from 1 at the surface.

    Args:
        path: A file that ends in .xdmf, .vtu, .msh (Gmsh) or .mphtxt (COMSOL). An .xdmf gets an empty .h5
            beside it if there is none, as DOLFINx opens the two together.
        profile: A result of `profile`.
        solution: Whether to write the potential (mV) and the concentrations (mol/L) too, on the finer points
            `profile.x`. An .mphtxt cannot hold them.
        unit: The unit of the coordinates in the file: m, mm, um, nm or angstrom.

    Returns:
        None. The file is written whole or not at all.

    Raises:
        InputError: If the suffix or the unit is unknown, or the file cannot be written.
    """
    if not isinstance(profile, Profile):
        raise InputError(f"write_mesh needs a result of profile(), not {quote(profile)}")
    suffix = mesh_format(path, solution)
    depths = profile.x if solution else profile.nodes
    if len(depths) < 2:
        raise InputError(f"a mesh needs at least two points, and this profile has {len(depths)}")
    layer = layer_tags(profile, depths)
    points = np.zeros((len(depths), 3))
    points[:, 0] = depths / angstroms_in(unit)
    lines = Lines(points, np.column_stack([np.arange(len(layer)), np.arange(len(layer)) + 1]))
    fields = {}
    if solution:
        fields["potential_mV"] = profile.potential
        fields |= {f"{ion}_mol_L": values for ion, values in profile.concentration.items()}

    if suffix == ".mphtxt":
        write_text(path, mphtxt.format_mphtxt(points[:, 0], layer))
    elif suffix == ".xdmf":
        xdmf.write_xdmf(path, lines, layer, fields)
    else:
        _write_with_meshio(path, suffix, lines, layer, fields)


def _write_with_meshio(path: PathLike, suffix: str, lines: Lines, layer: Ints, fields: dict[str, Floats]) -> None:
    import meshio

    tags = ["gmsh:physical", "gmsh:geometrical"] if suffix == ".msh" else ["layer"]
    mesh = meshio.Mesh(lines.points, [("line", lines.cells)], fields, {tag: [layer] for tag in tags})
    with whole_file(path) as partial:
        if suffix == ".vtu":
            meshio.vtu.write(partial, mesh)
        else:
            # Under NumPy 2, meshio writes fields as text that nothing can read.
            meshio.gmsh.write(partial, mesh, fmt_version="2.2", binary=bool(fields))


def read_mesh(path: PathLike, unit: str = "angstrom") -> Floats:
    """Read the nodes of a 1D mesh that lies along x, to solve on with `profile(mesh=...)`.

    Args:
        path: A file that ends in .xdmf, .vtu, .msh (Gmsh), or .mphtxt or .txt (COMSOL), of at most 50 MB
            and 100,000 cells. Its tags, groups and fields are ignored.
        unit: The unit of the coordinates in the file: m, mm, um, nm or angstrom.

    Returns:
        The ends of the cells, ascending, in angstrom.

    Raises:
        InputError: If the file cannot be read, is not 1D, or has cells that overlap or leave a gap.
    """
    angstroms = angstroms_in(unit)
    content = read_bytes(path, MAX_MESH_BYTES)
    suffix = ".mphtxt" if as_path(path).suffix.lower() == ".txt" else mesh_format(path)
    try:
        return ascending_nodes(_parse(content, path, suffix)) * angstroms
    except InputError as error:
        raise InputError(f"cannot use the mesh {path}: {error}") from None


def _parse(content: bytes, path: PathLike, suffix: str) -> list[Lines]:
    if suffix == ".mphtxt":
        return [mphtxt.parse_mphtxt(text_lines(content, path)[0])]
    if suffix == ".xdmf":
        return xdmf.parse_xdmf(_plain_text(content, path), as_path(path).resolve().parent)
    if suffix == ".msh":
        return [gmsh.parse_gmsh(content if gmsh.is_binary(content) else _plain_text(content, path).encode())]
    return vtu.parse_vtu(content if vtu.is_binary(content) else _plain_text(content, path).encode())


def _plain_text(content: bytes, path: PathLike) -> str:
    """The decoded text, without an XML declaration, whose encoding no longer holds."""
    text = "\n".join(text_lines(content, path)[0])
    return re.sub(r"^\s*<\?xml[^>]*>", "", text)

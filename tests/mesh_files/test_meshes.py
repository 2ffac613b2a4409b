import meshio
import numpy as np
import pytest

import tensiolyte as tl
from support import ROOT

FORMATS = ["xdmf", "vtu", "msh", "mphtxt"]


def solved(salt="NaCl", **options):
    return tl.profile(salt, 1.0, model="leroy2010", **options)


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_mesh_round_trips_and_gives_the_same_solution(suffix, tmp_path):
    tl.write_mesh(tmp_path / f"mesh.{suffix}", found := solved(), unit="m")
    nodes = tl.read_mesh(tmp_path / f"mesh.{suffix}", unit="m")
    assert nodes == pytest.approx(found.nodes, rel=1e-14)
    assert solved(mesh=nodes).excess == pytest.approx(found.excess, rel=1e-10, abs=0)


@pytest.mark.parametrize("suffix", FORMATS[:3])
def test_meshio_reads_the_solution_and_layer_tags(suffix, tmp_path):
    tl.write_mesh(tmp_path / f"solution.{suffix}", found := solved(), solution=True)
    mesh = meshio.read(tmp_path / f"solution.{suffix}", "gmsh" if suffix == "msh" else None)
    assert mesh.point_data["potential_mV"] == pytest.approx(found.potential)
    tags = mesh.cell_data["gmsh:physical" if suffix == "msh" else "layer"][0]
    assert mesh.points[1:, 0][np.flatnonzero(np.diff(tags)), ...] == pytest.approx([1.0, 4.25])


@pytest.mark.parametrize("suffix", FORMATS)
def test_the_mesh_of_mpb2_has_one_layer_and_serves_other_concentrations(suffix, tmp_path):
    path, found = tmp_path / f"mesh.{suffix}", tl.profile("CaCl2", 1)
    tl.write_mesh(path, found)
    for molality in (1, 1.5):
        on_file = tl.profile("CaCl2", molality, mesh=tl.read_mesh(path))
        assert on_file.model == "mpb2"
        assert on_file.excess == pytest.approx(tl.profile("CaCl2", molality).excess, rel=1e-6, abs=0)
    if suffix in ("xdmf", "vtu"):
        in_layer = found.nodes[:-1] < found.steps["Cl-"].d
        assert meshio.read(path).cell_data["layer"][0].tolist() == np.where(in_layer, 1, 2).tolist()


@pytest.mark.parametrize("salt", ["NaCl", "KCl", "HCl", "NaNO3", "KNO3", "HNO3"])
def test_the_reference_meshes_are_current(salt):
    for suffix in FORMATS:
        assert tl.read_mesh(ROOT / "meshes" / f"{salt}.{suffix}") == pytest.approx(solved(salt).nodes)


def test_unusable_meshes_are_refused_by_name(tmp_path):
    with pytest.raises(tl.InputError, match=r"no node on the layer boundary of Na\+"):
        solved(mesh=np.arange(30.0))
    meshio.write_points_cells(tmp_path / "flat.vtu", np.eye(3), [("triangle", [[0, 1, 2]])])
    with pytest.raises(tl.InputError, match="2D cells"):
        tl.read_mesh(tmp_path / "flat.vtu")
    for suffix in FORMATS:
        (tmp_path / f"cut.{suffix}").write_bytes((ROOT / "meshes" / f"NaCl.{suffix}").read_bytes()[:300])
        with pytest.raises(tl.InputError, match="cannot use the mesh"):
            tl.read_mesh(tmp_path / f"cut.{suffix}")


def test_a_poor_mesh_is_used_but_noted():
    assert "short" in " ".join(solved(mesh=[0, 1, 4.25, 6]).notes)
    assert "coarse" in " ".join(solved(mesh=[0, 1, 4.25, 90]).notes)


def test_an_xdmf_is_whole_by_itself_and_replaces_no_h5(tmp_path):
    (tmp_path / "mesh.h5").write_text("a user's own")
    tl.write_mesh(tmp_path / "mesh.xdmf", found := solved())
    assert (tmp_path / "mesh.h5").read_text() == "a user's own"
    (tmp_path / "mesh.h5").unlink()
    assert tl.read_mesh(tmp_path / "mesh.xdmf").tolist() == found.nodes.tolist()


def test_a_failed_write_leaves_nothing(tmp_path):
    (tmp_path / "mesh.xdmf").mkdir()
    with pytest.raises(tl.InputError, match="cannot write"):
        tl.write_mesh(tmp_path / "mesh.xdmf", solved())
    assert [path.name for path in tmp_path.iterdir()] == ["mesh.xdmf"]


@pytest.mark.parametrize("salt", ["NaCl", "CaCl2", "MgSO4"])
def test_the_default_model_has_meshes_of_its_own(salt):
    found = tl.profile(salt, 1, mesh=tl.read_mesh(ROOT / "meshes" / f"{salt}-mpb2.xdmf"))
    assert (found.model, found.notes) == ("mpb2", tl.profile(salt, 1).notes)
    assert found.excess == pytest.approx(tl.profile(salt, 1).excess, rel=1e-8, abs=0)


@pytest.mark.parametrize(("mesh", "flags", "suited"), [("NaCl", "", "leroy2010"), ("NaCl-mpb2", "--model mpb", "mpb2")])
def test_a_mesh_of_another_model_is_refused_with_that_models_name(mesh, flags, suited, cli):
    done = cli(f"profile NaCl --molality 1 {flags} --mesh", ROOT / "meshes" / f"{mesh}.xdmf")
    assert (done.status, f"--model {suited})" in done.err) == (2, True)

import base64
import json
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure

import tensiolyte as tl
from support import ROOT

TOUR = ROOT / "docs" / "tour.ipynb"


def test_the_tour_is_stored_without_outputs():
    cells = [cell for cell in json.loads(TOUR.read_text(encoding="utf-8"))["cells"] if cell["cell_type"] == "code"]
    assert {(len(cell["outputs"]), cell["execution_count"]) for cell in cells} == {(0, None)}


def test_the_tour_runs_in_a_kernel_and_shows_its_figures(tmp_path):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    for needed in ("ipykernel", "pandas", "pint", "xarray"):
        pytest.importorskip(needed)
    notebook = nbformat.read(TOUR, as_version=4)
    kernel = pytest.importorskip("jupyter_client").AsyncKernelManager()
    kernel.kernel_spec.argv[0] = sys.executable  # a system's own kernel would miss this environment's packages
    nbclient.NotebookClient(notebook, km=kernel, timeout=300).execute(cwd=str(tmp_path), cleanup_kc=True)
    plotting = [cell for cell in notebook.cells if cell.cell_type == "code" and ".plot(" in cell.source]
    assert len(plotting) >= 4
    for cell in plotting:
        (picture,) = (output.data["image/png"] for output in cell.outputs if "image/png" in output.get("data", {}))
        assert base64.b64decode(picture).startswith(b"\x89PNG")


@pytest.fixture(scope="module")
def results():
    measured = tl.Measurements("NaCl", [1, 2, 3], delta_sigma=[1.6, 3.3, 4.9])
    return {
        "result": tl.surface_tension("NaCl", np.linspace(0, 5, 1000), model="marcus"),
        "bulk": tl.bulk_properties("seawater", salinity=np.linspace(0, 50, 1000)),
        "profile": tl.profile("NaCl", 1),
        "fit": tl.fit(measured, "Na+.increment"),
        "table": tl.compare("NaCl", 0.1),
    }


@pytest.mark.parametrize("kind", ["result", "bulk", "profile", "fit", "table"])
def test_a_result_prints_in_a_few_lines_and_is_no_array_of_objects(kind, results):
    assert len(repr(results[kind]).splitlines()) <= 15
    assert len(repr(results[kind])) < 2000
    if kind == "result":
        assert np.array_equal(np.asarray(results[kind]), results[kind].sigma)
    else:
        with pytest.raises(TypeError, match="array"):
            np.asarray(results[kind])


@pytest.mark.parametrize("kind", ["result", "profile", "fit"])
def test_plot_returns_a_figure_and_takes_a_path_or_axes(kind, results, tmp_path):
    assert isinstance(results[kind].plot(tmp_path / "saved.svg"), Figure)
    assert "<svg" in (tmp_path / "saved.svg").read_text()
    ax = Figure().add_subplot()
    assert results[kind].plot(ax=ax) is ax.figure
    assert (ax.figure.axes, bool(ax.lines), "(" in ax.get_xlabel()) == ([ax], True, True)
    with pytest.raises(tl.InputError, match="ax must be"):
        results[kind].plot(ax="left")


def test_results_that_share_axes_keep_their_colours_and_names():
    ax = Figure().add_subplot()
    for salt in ("NaCl", "KCl"):
        tl.surface_tension(salt, [1, 2], model="marcus").plot(ax=ax)
    assert [line.get_color() for line in ax.lines] == ["C0", "C1"]
    assert [text.get_text() for text in ax.get_legend().texts] == ["NaCl, 298.15 K", "± uncertainty", "KCl, 298.15 K"]


@pytest.mark.parametrize(
    ("solute", "arguments", "axis", "styles"),
    [
        ("NaCl", {"molality": [[1], [2], [3]], "temperature": [280, 300]}, "Molality", "--"),
        ("NaCl", {"molality": [[1], [2]], "temperature": np.linspace(280, 330, 30)}, "Temperature", "--"),
        ("NaCl", {"molality": [1, 2, 3], "temperature": [280, 290, 300]}, "Molality", "o"),
        ("NaCl", {"molality": [1, np.nan, 3], "nan_policy": "propagate"}, "Molality", "-"),
        ("NaCl", {"molality": 1, "gas": "H2", "pressure": [5, 10]}, "Pressure", "-"),
        ("seawater", {"salinity": [10, 35]}, "Salinity", "-"),
        ({"NaCl": 1, "KCl": 1}, {"water_activity": [0.99, 0.9]}, "Water activity", "-"),
        ({"NaCl": [1, 2], "KCl": [1, 0.5]}, {}, "Molarity", "o"),
    ],
)
def test_the_axis_is_what_varies_and_only_curves_are_joined(solute, arguments, axis, styles):
    result = tl.surface_tension(solute, **arguments, model="marcus")
    (ax,) = result.plot().axes
    assert ax.get_xlabel().startswith(axis)
    assert "".join("o" if line.get_marker() == "o" else line.get_linestyle() for line in ax.lines) == styles
    shown = np.ravel(result.sigma if "gas" in arguments else result.delta_sigma)
    assert sorted(np.concatenate([line.get_ydata() for line in ax.lines])) == sorted(shown[~np.isnan(shown)])

from contextlib import suppress
from functools import cache

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tensiolyte as tl
from support import EXAMPLES

M, _, SIGMA = np.loadtxt(EXAMPLES / "nacl.csv", delimiter=",", skiprows=3).T
MASS = M * 0.0584428
SOLVED = tl.bulk_properties("NaCl", M)


def table(header, *columns, separator=","):
    rows = zip(*(np.broadcast_to(column, M.shape).tolist() for column in columns), strict=True)
    return "\n".join([separator.join(header), *(separator.join(map(str, row)) for row in rows)]) + "\n"


HEADER = ["molality (mol/kg)", "T (°C)", "Surface tension (mN/m)"]
PLAIN = table(HEADER, M, 25, SIGMA)
FORMS = {
    "tabs": table(HEADER, M, 25, SIGMA, separator="\t").encode(),
    "spaces": table(["m(mol/kg)", "sigma(mN/m)"], M, SIGMA, separator=" ").encode(),
    "mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.replace("\n", "\r\n").encode("utf-16"),
    "code page": PLAIN.encode("cp1252"),
    "decimal commas": table(HEADER, M, 25, SIGMA, separator=";").replace(".", ",").encode(),
    "title and gaps": ("Run 7, June\n\n# a comment\n" + PLAIN.replace("\n0.9", "\n,,\n\n0.9")).encode(),
    "capitals and extras": table(["ID", "MOLALITY (MOL/KG)", "SIGMA (DYN/CM)", "pH"], "a", M, SIGMA, 7).encode(),
    "weight percent": table(["NaCl (wt %)", "sigma (N/m)"], 100 * MASS / (1 + MASS), SIGMA / 1000).encode(),
    "mole fraction": table(["mole fraction", "sigma_mN_m"], M / (M + 1 / 0.0180153), SIGMA).encode(),
    "molar": table(["c (M)", "T [K]", "γ (mN/m)"], M * SOLVED.density / (1 + MASS), 298.15, SIGMA).encode(),
    "increment": table(
        ["molality_mol_kg", "delta_sigma_mN_m"], M, SIGMA - tl.surface_tension("NaCl", 0).sigma
    ).encode(),
}


@cache
def fitted(path):
    return tl.fit(path, "Na+.d", solute="NaCl").values["Na+.d"]


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_fit(form, tmp_path):
    (tmp_path / "data.csv").write_bytes(FORMS[form])
    assert fitted(tmp_path / "data.csv") == pytest.approx(fitted(EXAMPLES / "nacl.csv"), rel=1e-6)


@pytest.mark.parametrize("cell", [float, str])
def test_a_workbook_gives_the_same_fit(cell, tmp_path):
    book = openpyxl.Workbook()
    for row in (["Run 7"], [], HEADER, *([cell(m), 25, cell(sigma)] for m, sigma in zip(M, SIGMA, strict=True))):
        book.active.append(row)
    book.save(tmp_path / "data.xlsx")
    assert fitted(tmp_path / "data.xlsx") == pytest.approx(fitted(EXAMPLES / "nacl.csv"), rel=1e-9)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("concentration,sigma (mN/m)\n1,73\n", "'concentration'"),
        ("molality,sigma (mN/m)\n1,73\n2,oops\n3,76\n", "row 3"),
        ("molality,sigma (mN/m)\n1,73\n,75\n3,76\n", "row 3"),
        ("molality,sigma (mN/m)\n1,73\n2,5,75,1\n", "row 3"),
        ("molality,sigma (mN/m)\n1,73\n#DIV/0!,75\n3,76\n", "row 3"),
        ("molality,sigma (mN/m)\n1,0.073\n", "unit"),
        ("molality,sigma (mN/m)\n-1,73\n", "row 2"),
        ("molality,T (K),sigma (mN/m)\n1,25,73\n", "298.15"),
        ("molality,sigma (mN/m)\n", "no "),
        ("", "empty"),
        ("PK\x03\x04broken", "data.csv"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_by_column_or_row(content, cause, tmp_path):
    (tmp_path / "data.csv").write_text(content)
    with pytest.raises(tl.InputError, match=cause):
        tl.read_measurements(tmp_path / "data.csv", "NaCl")


@pytest.mark.parametrize("gap", ["", "NaN", "n/a", "-", "-9999"])
def test_a_row_with_no_tension_is_skipped_and_listed(gap, saved):
    (series,) = tl.read_measurements(saved(f"molality,sigma (mN/m)\n1,73\n2,{gap}\n3,76\n"), "NaCl")
    assert (series.request.concentration.tolist(), series.tension.tolist()) == ([1, 3], [73, 76])
    assert "skipped for having no tension: row 3" in series.notes


def test_flags_supply_what_the_header_lacks(tmp_path):
    (tmp_path / "data.csv").write_text(table(["concentration", "temp", "reading"], M, 25, SIGMA))
    flags = {"unit": "mol/kg", "temperature_unit": "C", "tension_unit": "mN/m", "columns": {"sigma": 3}}
    (found,) = tl.read_measurements(tmp_path / "data.csv", "NaCl", **flags)
    assert (found.tension.tolist(), found.request.temperature[0]) == (SIGMA.tolist(), 298.15)


@given(st.integers(0, len(PLAIN)), st.integers(0, 6), st.text('0123456789.,;\t\n "#e-x(', max_size=4))
def test_a_damaged_table_is_read_as_finite_numbers_or_refused(tmp_path, place, cut, inserted):
    (tmp_path / "data.csv").write_text(PLAIN[:place] + inserted + PLAIN[place + cut :], encoding="utf-8")
    with suppress(tl.InputError):
        (found,) = tl.read_measurements(tmp_path / "data.csv", "NaCl")
        assert np.isfinite(found.tension).all()
        assert len(found) >= len(M) - 1  # one row may have become a comment

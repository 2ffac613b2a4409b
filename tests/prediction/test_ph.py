"""What the pH gives, against PHREEQC itself."""

import pytest

import tensiolyte as tl

SPECIES = {
    "H+": {"H+": 1, "HSO4-": 1},
    "OH-": {"OH-": 1, "NaOH": 1},
    "HCO3-": {"HCO3-": 1, "NaHCO3": 1},
    "CO3-2": {"CO3-2": 1, "NaCO3-": 1},
}
TOTALS = {"Na": "Na+", "K": "K+", "Cl": "Cl-", "S(6)": "SO4-2"}
SOLUTIONS = [
    "pH 1 charge; Cl 2000",
    "pH 7 charge; S(6) 500; temp 60",
    "pH 1 charge; Na 4000; Cl 4500",
    "pH 12 charge; Na 1500; Cl 500",
    "pH 0.5; Cl 1 charge",
    "pH 0.7; S(6) 1 charge",
    "pH 13; K 1 charge; temp 10",
    "pH 10; Na 1 charge; C(4) 500",
    "pH 9; Na 600; C 1 charge",
    "pH 7 charge; Na 1500; C 1000",
    "pH 6; Na 1 charge; Cl 500; C 400; temp 80",
    "pH 6.2; Na 1 charge; C 1000",
    "pH 10; Na 1000; Cl 200; Alkalinity 800",
    "pH 7; Na 900; Alkalinity 900; C(4) 500",
    "Na 1030 charge; Cl 1000",
    "units mg/kgw; Na 69 g/kg water; Cl 106.4 g/kg H2O",
]


def run(solution, database):
    """The selected output, and the same solution as a composition of ours."""
    phreeqc = pytest.importorskip("phreeqc").Phreeqc()
    phreeqc.LoadBuiltInDatabase(database)
    species = " ".join(name for parts in SPECIES.values() for name in parts)
    output = f"SELECTED_OUTPUT\n-temperature\n-totals {' '.join(TOTALS)} C(4)\n-molalities {species}\n"
    assert phreeqc.RunString(f"SOLUTION 1; {solution}\n{output}END\n") == 0, phreeqc.GetErrorString()
    columns = {name: values[0] for name, values in phreeqc.GetSelectedOutput().items()}
    ions = {ion: columns[f"{element}(mol/kgw)"] for element, ion in TOTALS.items()}
    ions |= {ion: sum(columns[f"m_{name}(mol/kgw)"] for name in parts) for ion, parts in SPECIES.items()}
    ions = {ion: molality for ion, molality in ions.items() if molality > 1e-5}
    return columns, tl.surface_tension(ions, temperature=273.15 + columns["temp(C)"]).sigma


@pytest.mark.filterwarnings("ignore::tensiolyte.RangeWarning")
@pytest.mark.parametrize("solution", SOLUTIONS)
def test_an_input_means_what_phreeqc_makes_of_it(solution, tmp_path):
    (tmp_path / "input.pqi").write_text(f"SOLUTION 1; {solution}\nEND\n")
    assert tl.predict(tmp_path / "input.pqi")["sigma_mN_m"] == pytest.approx(
        [run(solution, "phreeqc.dat")[1]], abs=0.03
    )


@pytest.mark.filterwarnings("ignore::tensiolyte.RangeWarning")
@pytest.mark.parametrize("database", ["phreeqc.dat", "pitzer.dat"])
@pytest.mark.parametrize("solution", SOLUTIONS[:-2])
def test_the_totals_and_the_ph_give_the_species(solution, database):
    columns, sigma = run(solution, database)
    totals = {name: [value] for name, value in columns.items() if not name.startswith("m_")}
    assert tl.predict(totals)["sigma_mN_m"] == pytest.approx([sigma], abs=0.03)


def test_bisulfate_is_counted_once_where_there_is_no_ph():
    table = tl.predict({"S(6)": [1.0], "m_H+": [1.2321], "m_HSO4-": [0.76787]})
    assert table["sigma_mN_m"] == pytest.approx([tl.surface_tension("H2SO4", 1).sigma], abs=1e-3)


def test_a_total_that_we_do_not_know_is_not_passed_over():
    table = tl.predict({"sim": [1], "state": ["react"], "Na": [1.0], "Cl": [1.0], "Mtg": [0.1]})
    assert table["notes"][0].startswith("estimated because of unknown species")


def test_a_model_without_the_acid_fails_only_the_acid_sample():
    surface = tl.Surface({"Na+": tl.Step(3), "Cl-": 0})
    table = tl.predict({"Na": [1, 1], "Cl": [1, 1.1], "pH": [7, 1]}, unit="mol/kg", model=surface)
    assert table["status"] == ["ok", "bad input"]


@pytest.mark.parametrize("ph", [5, 7, 8.5, 0, 99, None])
def test_an_ordinary_ph_or_a_placeholder_changes_nothing(ph):
    water = {"Na": [500], "Ca": [80], "Cl": [770], "HCO3": [245]}
    with_ph, without = tl.predict(water | {"pH": [ph]}, unit="mg/L"), tl.predict(water, unit="mg/L")
    assert (with_ph["status"], with_ph["sigma_mN_m"]) == (["ok"], without["sigma_mN_m"])


@pytest.mark.parametrize(
    "cells",
    [{"Na": 0.2, "HCO3": 0.2, "pH": 3.5}, {"HCl": 0.2, "pH": 7}, {"Na2CO3": 0.2, "pH": 6}, {"NaOH": 0.2, "pH": 8}],
)
def test_a_ph_that_does_not_suit_the_ions_is_named(cells):
    (row,) = tl.predict({heading: [cell] for heading, cell in cells.items()}, unit="mol/kg")
    assert row["notes"].startswith("estimated because of a pH that does not suit the ions")

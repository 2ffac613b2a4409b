"""Flawed analyses: each is computed with a wider uncertainty, or refused if the flaw could matter."""

import numpy as np
import pytest

import tensiolyte as tl
from support import rows_of

CHARGES = {"Na": 1, "K": 1, "Ca": 2, "Mg": 2, "Cl": -1, "SO4": -2, "HCO3": -1}


def predicted(unit="mg/L", strict=False, **ions):
    (row,) = tl.predict({name: [amount] for name, amount in ions.items()}, unit=unit, strict=strict)
    return row


def test_a_spring_water_with_no_anions_is_estimated():
    row = predicted(Na=12, Ca=80, Mg=20)
    assert (row["status"], row["error"], row["charge_imbalance"]) == ("estimated", None, 1)
    assert "estimated because of missing Cl-" in row["notes"]
    true = tl.surface_tension({"Na": 12, "Ca": 80, "Mg": 20, "HCO3": 375.9}, unit="mg/L").delta_sigma
    assert abs(row["delta_sigma_mN_m"] - true) < row["uncertainty_mN_m"] < 0.05


def test_a_soda_lake_needs_no_estimate():
    row = predicted("mol/kg", Na=1.5, K=0.05, Cl=0.55, SO4=0.1, CO3=0.35, HCO3=0.1)
    assert row["status"] == "ok"
    assert 2 < row["delta_sigma_mN_m"] < 3.5


def test_a_missing_sulfate_column_is_made_up():
    whole = {"Na": 0.03, "Ca": 0.005, "Cl": 0.02, "HCO3": 0.004}
    row, complete = predicted("mol/kg", **whole), predicted("mol/kg", **whole, SO4=0.008)
    assert (row["status"], complete["status"]) == ("estimated", "ok")
    assert row["delta_sigma_mN_m"] == pytest.approx(complete["delta_sigma_mN_m"], rel=1e-9)
    assert row["uncertainty_mN_m"] > complete["uncertainty_mN_m"]


@pytest.mark.parametrize("sodium", [{}, {"Na": None}])
def test_a_strong_brine_without_its_sodium_is_refused(sodium):
    row = predicted(**sodium, Ca=12000, Mg=2000, Cl=120000)
    assert (row["status"], row["sigma_mN_m"]) == ("bad input", None)
    assert "Na+ (sodium) is missing" in row["error"]


@pytest.mark.parametrize(
    ("flaw", "cause"),
    [
        ({"Na": 1, "Cl": 0.5, "SO4": 0, "HCO3": 0}, "charge imbalance"),
        ({"Na": 1, "Fe": 0.5, "Cl": 2}, "unmodelled species"),
        ({"Na": 2, "Cl": 1, "SO4": 0.5, "Xyzzy (mol/kg)": 1}, "unknown species"),
        ({"Cs": 4, "SCN": 4}, "missing Pitzer parameters"),
    ],
)
def test_a_flaw_is_judged_by_its_effect_and_not_its_share(flaw, cause, past_range):
    dilute = {name: amount / 100 for name, amount in flaw.items()}
    assert predicted("mol/kg", **dilute)["notes"].startswith(f"estimated because of {cause}")
    assert "could move the tension by" in predicted("mol/kg", **flaw)["error"]
    assert predicted("mol/kg", strict=True, **dilute)["status"] == "bad input"


def test_typed_compositions_keep_their_limits():
    with pytest.raises(tl.InputError, match="do not balance"):
        tl.surface_tension({"Na": 0.01, "Cl": 0.005})


def test_a_flaw_within_its_limit_widens_the_uncertainty():
    clean, flawed = predicted("mol/kg", Na=3, Cl=3), predicted("mol/kg", Na=3.1, Cl=2.9)
    assert flawed["status"] == "ok"
    assert flawed["uncertainty_mN_m"] > 1.1 * clean["uncertainty_mN_m"]


def test_other_models_estimate_too():
    table = tl.predict({"Na (mol/kg)": [0.01, 0.0], "Cl (mol/kg)": [None, 0.0]}, model="leroy2010")
    assert table["status"] == ["estimated", "ok"]
    assert table["delta_sigma_mN_m"] == pytest.approx(
        [tl.surface_tension("NaCl", 0.01, model="leroy2010").delta_sigma, 0]
    )


def complete_analyses(random, count):
    """Neutral waters from 1 mmol/kg to 3 mol/kg of charge, in which any ion may lead."""
    charge = 10 ** random.uniform(-3, 0.5, (count, 1))
    cations, anions = random.dirichlet([2, 0.3, 1, 0.7], count), random.dirichlet([2, 0.7, 0.7], count)
    return charge * np.hstack([cations, anions]) / np.abs(list(CHARGES.values()))


@pytest.mark.parametrize("damage", ["dropped", "perturbed"])
def test_the_uncertainty_covers_a_damaged_analysis(damage):
    random = np.random.default_rng(11)
    true = complete_analyses(random, 400)
    damaged, chosen = true.copy(), (np.arange(len(true)), random.integers(len(CHARGES), size=len(true)))
    damaged[chosen] *= np.nan if damage == "dropped" else random.lognormal(0, 1, len(true))
    reference, table = (tl.predict(dict(zip(CHARGES, m.T, strict=True)), unit="mol/kg") for m in (true, damaged))
    truth, increment, uncertainty = (
        np.array(column, dtype=float)
        for column in (reference["delta_sigma_mN_m"], table["delta_sigma_mN_m"], table["uncertainty_mN_m"])
    )
    computed = np.isfinite(increment + truth)
    assert computed.mean() > 0.85
    assert table["status"].count("estimated") > 100
    assert (np.abs(increment - truth)[computed] <= 2 * uncertainty[computed]).mean() >= 0.95
    if damage == "perturbed":  # here the model's own uncertainty would not do, and the flaw's allowance is needed
        needs_allowance = np.abs(increment - truth) > 2 * np.array(reference["uncertainty_mN_m"], dtype=float)
        assert needs_allowance.sum() >= 3
        assert (np.abs(increment - truth) <= 2 * uncertainty)[needs_allowance].mean() >= 0.95


@pytest.fixture
def survey(tmp_path):
    lines = ["Well,County,Operator's remarks,Na (mg/L),Ca (mg/L),Cl (mg/L),SO4 (mg/L)"]
    for index in range(30):
        remark = "sampled after a long purge " * 3
        lines.append(f"Deep well number {index},Kent,{remark},{230 * (index + 1)},0,{355 * (index + 1)},0")
        lines.append(f"Spring {index},Kent,,{10 + index},40,5,")
        lines.append(f"Brine {index},Kent,,,{9000 + index},100000,0")
        lines.append(f"Typo {index},Kent,,x{index},4,5,6")
    (tmp_path / "survey.csv").write_text("\n".join(lines))


def test_a_large_run_ends_with_counts(survey, cli):
    done = cli("predict survey.csv -o out.csv --plot survey.png")
    ending = [" ".join(line.split()) for line in done.err.splitlines() if not line.startswith(("note:", "predicting:"))]
    assert done.status == 2
    assert ending[:5] == [
        "30 ok",
        "30 estimated",
        "30 missing SO4-2 (first in row 3)",
        "60 bad input",
        "30 missing Na+ (first in row 4)",
    ]
    assert len(ending) == 7
    assert "\nrow " not in cli("predict survey.csv --strict -o out.csv").err


def test_estimates_alone_are_a_success(cli, tmp_path):
    (tmp_path / "spring.csv").write_text("Na (mg/L),Ca (mg/L)\n10,40\n")
    assert cli("predict spring.csv").status == 0
    assert cli("predict spring.csv --strict").status == 2


@pytest.mark.parametrize("width", [80, 120])
def test_the_readable_table_fits_a_terminal(survey, cli, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    lines = cli("predict survey.csv").out.splitlines()
    assert max(map(len, lines)) <= width
    assert lines[0].split()[0] == "Well"
    assert sum("estimated because of missing SO4-2" in line for line in lines) == 1


def test_the_pressure_comes_from_a_column_or_the_flag(cli, tmp_path):
    (tmp_path / "wells.csv").write_text(
        "Na (mol/kg),Cl (mol/kg),T (C),Pressure (bar)\n1,1,50,100\n1,1,50,\n1,1,150,1\n"
    )
    rows = rows_of(cli("predict wells.csv --gas H2 --pressure 20 --format csv").out)
    expected = tl.surface_tension("NaCl", 1, temperature=323.15, gas="H2", pressure=[10, 20])
    assert [float(row["sigma_mN_m"]) for row in rows[:2]] == pytest.approx(expected.sigma, abs=1e-3)
    assert "20 MPa is assumed" in rows[1]["notes"]
    assert "would boil" in rows[2]["error"]
    assert "no pressure" in tl.predict("wells.csv", gas="H2")["error"][1]
    assert "pressure_MPa" not in tl.predict("wells.csv").columns
    with pytest.raises(tl.InputError, match="needs a pressure"):
        tl.predict({"NaCl (mol/kg)": [1]}, gas="CO2")
    with pytest.raises(tl.InputError, match="a pressure needs a gas"):
        tl.predict("wells.csv", pressure=10)

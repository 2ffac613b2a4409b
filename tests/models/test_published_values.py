"""A few published values, which the regression table cannot replace: they are not our own output.

They are quoted from compilations and transcriptions, which docs/accuracy.md names. Most were among the fitted rows.
"""

import pytest

import tensiolyte as tl
from tensiolyte.chemistry.tables import shipped_csv
from tensiolyte.tension.registry import MODELS

BELTON = "Belton (1936), Trans. Faraday Soc. 32, 1717"
CHEN = "Chen et al. (2017), J. Chem. Eng. Data 62, 3783"
FAKTOR = "Faktor, Popov and Rusanov (1974), Vestn. Leningr. Univ., Ser. 4, 4(1), 120"
GUROVICH = "Gurovich, Frolova and Mezheritskii (1983), Zh. Prikl. Khim. 11, 2612"
JONES_AND_RAY = "Jones and Ray, by capillary rise"

MEASURED_INCREMENTS = [
    ("SrCl2", 1.9181, 298.15, 6.71, BELTON),
    ("NaClO4", 1.029, 298.15, 0.68, BELTON),
    ("NaBr", 6.4782, 293.15, 10.76, CHEN),
    ("NaI", 5.4575, 298.15, 5.66, CHEN),
    ("RbCl", 5.4229, 298.15, 7.24, FAKTOR),
    ("KOH", 13.275, 313.15, 21.60, GUROVICH),
    ("MgSO4", 0.10029, 298.15, 0.248, JONES_AND_RAY),
    ("MgSO4", 1.0094, 298.15, 2.041, JONES_AND_RAY),
]


@pytest.mark.parametrize(("salt", "molality", "kelvin", "measured", "source"), MEASURED_INCREMENTS)
def test_measured_increments(salt, molality, kelvin, measured, source):
    """Within 12 %, as every increment of Jones and Ray is."""
    assert tl.surface_tension(salt, molality, temperature=kelvin).delta_sigma == pytest.approx(measured, rel=0.12)


@pytest.mark.parametrize("model", ["mpb2", "marcus"])
@pytest.mark.parametrize(
    ("salt", "slope", "error"), [("NaCl", 1.73, 0.17), ("KCl", 1.59, 0.13), ("NaI", 1.14, 0.09), ("NaSCN", 0.5, 0.11)]
)
def test_the_slopes_of_pegram_and_record(model, salt, slope, error):
    """Pegram and Record (2007), in mN/m per mol/kg, within twice the error that they state."""
    assert tl.surface_tension(salt, 1, model=model).delta_sigma == pytest.approx(slope, abs=2 * error)


@pytest.mark.parametrize(
    ("pressure", "kelvin", "sigma"), [(2.96, 298.6, 54.98), (19.9, 298.6, 33.61), (7.86, 333.2, 42.14)]
)
def test_the_tensions_of_pereira_against_co2(pressure, kelvin, sigma):
    """Pereira et al. (2017), for 1.98 mol/kg of NaCl."""
    found = tl.surface_tension("NaCl", 1.98, temperature=kelvin, gas="CO2", pressure=pressure)
    assert found.sigma == pytest.approx(sigma, abs=found.uncertainty)


@pytest.mark.parametrize(("pressure", "water", "brine"), [(2.76, 58.3, 66.5), (34.47, 55.49, 63.22)])
def test_the_increments_of_hosseini_against_hydrogen(pressure, water, brine):
    """Hosseini et al. (2022), at 100 C."""
    found = tl.surface_tension({"NaCl": 4.2768, "KCl": 0.6732}, temperature=373.15, gas="H2", pressure=pressure)
    assert found.delta_sigma == pytest.approx(brine - water, rel=0.1)


def test_the_constants_of_ethanol_are_those_of_phan():
    """Phan, Fig. 1. This B is too small to show in any tension."""
    assert [MODELS["phan"].parameter(f"ethanol.{name}").default for name in "AB"] == [-1.46e-2, 5e-7]


def test_sea_salt_is_whole_but_for_its_hydroxide():
    """Millero et al. (2008) give it 4 ppm of hydroxide."""
    missing = 1 - sum(float(row["mass_fraction"]) for row in shipped_csv("seawater.csv"))
    assert missing == pytest.approx(4e-6, abs=5e-7)

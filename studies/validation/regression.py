"""The stored table of every model's results, by which the tests notice any change to a model or a parameter.

The table is the package's own output, so it shows that a result has not moved, and not that it is right. Run alone,
this lists the results that have moved. After a deliberate change, `--ship` rewrites the table.
"""

import tomllib
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

import tensiolyte as tl
from common import ROOM, arguments
from tensiolyte.chemistry.acids import AcidsAndBases
from tensiolyte.chemistry.species import Species, all_species, parse_ion
from tensiolyte.chemistry.tables import shipped_csv, shipped_toml
from tensiolyte.models.coverage import Coverage
from tensiolyte.models.fitted_ions import FittedIons
from tensiolyte.tension.registry import MODELS

type Results = dict[str, Any]
"""A list of numbers for each quantity."""
type Case = Callable[[], Results]

TABLE = Path(__file__).parents[2] / "tests" / "models" / "regression.toml"
HEADER = """\
# A regression check: the package's own results, not measurements. studies/validation/regression.py defines the
# points of each line, and rewrites this file when it is run with --ship. Tensions are in mN/m.
"""
NUMERICS = tl.Numerics(tolerance=1e-6)
TOLERANCE = 2e-5
"""Relative. It is well above the error of `NUMERICS`, so that any converged solver passes."""
PDE_MODELS = ("mpb2", "mpb", "leroy2010")
MIXTURES = {
    "chlorides": {"NaCl": 2.0, "KCl": 0.3, "CaCl2": 0.5, "MgCl2": 0.4},
    "nitrates": {"NaCl": 1.0, "KNO3": 0.5, "HNO3": 0.3},
}
KELVIN = np.arange(265, 470, 5.0)
MEGAPASCAL = np.array([0.7, 1.1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 40, 49, 51, 60, 80, 100])


def tensions(solute: Any, model: str, *quantities: str, **conditions: Any) -> Results:
    numerics = NUMERICS if model in PDE_MODELS else None
    result = tl.surface_tension(solute, model=model, numerics=numerics, **conditions)
    found = {name: getattr(result, name) for name in ("delta_sigma", "uncertainty", "in_range", *quantities)}
    return {name: values for name, values in found.items() if values is not None}


def curve(covered: Coverage, variant: str | None = None) -> Results:
    """The range, and points that are dilute, cold, hot, at the top of the range, and a quarter past it."""
    amounts = covered.maximum * np.array([0.02, 0.4, 0.7, 1.0, 1.25])
    kelvin = [ROOM, covered.min_temperature, covered.max_temperature, ROOM, ROOM]
    extras: tuple[str, ...] = ()
    if covered.scale == "mole_fraction":
        amounts[-1], kelvin[-1], extras = 0.002, 320, ("sigma", "molarity")
    conditions = {covered.scale: amounts, "temperature": kelvin, "variant": variant}
    limits = [covered.maximum, covered.min_temperature, covered.max_temperature]
    return {"range": limits} | tensions(covered.solute, covered.model, *extras, **conditions)


def limits_of_yu2000(salt: str) -> Results:
    """Those of beta and of the cation's diameter. The range shows only the lower."""
    rows = (row for table in ("yu2000.csv", "cation_diameters.csv") for row in shipped_csv(table))
    return {"limit": [float(row["max_molality"]) for row in rows if row["salt"] == salt]}


def model_cases(model: str) -> dict[str, Case]:
    covered = tl.coverage(model)
    cases: dict[str, Case] = {one.solute: partial(curve, one) for one in covered}
    cases |= {f"{covered[0].solute}, {name}": partial(curve, covered[0], name) for name in MODELS[model].variants[1:]}
    if model in ("mpb2", "marcus", "mpb", "yu2000"):
        cases |= {name: partial(tensions, brine, model, temperature=[280, 330]) for name, brine in MIXTURES.items()}
    if isinstance(fitted := MODELS[model], FittedIons):
        cases |= {ion: partial(dict, limit=[limit]) for ion, limit in fitted.ion_limits.items()}
    if model == "yu2000":
        cases |= {f"{one.solute}, limits": partial(limits_of_yu2000, one.solute) for one in covered}
    if model == "leroy2010":  # the energy of a step with no width acts only once it is given one
        cases["NO3-"] = partial(tensions, "KNO3", model, molality=[1.0], parameters={"NO3-.d": 2.0})
    if model == "phan":
        by_mass = partial(tensions, model=model, mass_fraction=[0.1])
        cases |= {f"{one.solute}, by mass": partial(by_mass, one.solute) for one in covered}
    return cases


def against_gas(gas: str, solute: Any, **amount: Any) -> Results:
    """The states include vapour, liquid and supercritical CO2."""
    states = {"pressure": [0.5, 3, 8, 10, 25, 50], "temperature": [275, 290, 295, 323.15, 373.15, 423.15]}
    return tensions(solute, "mpb2", "sigma", "density_difference", gas=gas, **states, **amount)


def gas_limits(gas: str) -> Results:
    """At each pressure, the number of temperatures that are in range, and of those with a note of hydrate."""
    kelvin = np.arange(265, 430, 0.5)[:, None]
    result = tl.surface_tension("NaCl", 0.1, model="marcus", gas=gas, pressure=MEGAPASCAL, temperature=kelvin)
    hydrate = sum((where for text, where in result.notes.items() if "hydrate" in text), np.zeros_like(result.in_range))
    return {"in_range": result.in_range.sum(axis=0), "hydrate": hydrate.sum(axis=0)}


def column_uncertainty(gas: str) -> Results:
    table = tl.capillary("NaCl", 1, temperature=333.15, gas=gas, pressure=15, radius="50nm", contact_angle=30)
    return {name: table[name] for name in ("column_height_m", "column_height_uncertainty_m")}


def gas_cases() -> Iterator[tuple[str, Case]]:
    for gas in ("CO2", "H2"):
        yield f"{gas}, NaCl", partial(against_gas, gas, "NaCl", molality=3.0)
        yield f"{gas}, chlorides", partial(against_gas, gas, MIXTURES["chlorides"])
        yield f"{gas}, limits", partial(gas_limits, gas)
        yield f"{gas}, column", partial(column_uncertainty, gas)


def coalescence(solute: Any, **conditions: Any) -> Results:
    table = tl.coalescence(solute, numerics=NUMERICS, **conditions)
    return {name: table[name] for name in ("gibbs_marangoni_Pa", "coalescence_percent", "in_range")}


def excess(model: str) -> Results:
    """In nmol/m2."""
    table = tl.surface_excess("KNO3", [0.01, 2], model=model, numerics=NUMERICS)
    return {"excess": 1e9 * np.array(table["excess_K+_mol_m2"])}


def excess_cases() -> Iterator[tuple[str, Case]]:
    kelvin = [298.15, 293.15, 298.15, 298.15, 293, 299]
    yield "NaCl", partial(coalescence, "NaCl", molarity=[0.05, 0.1, 0.399, 0.401, 0.1, 0.1], temperature=kelvin)
    yield "NaCl and HClO4", partial(coalescence, {"NaCl": [0.02, 0.05], "HClO4": [0.02, 0.05]})
    for model in PDE_MODELS:
        yield f"excess by {model}", partial(excess, model)


def salt_properties(salt: str, top: float) -> Results:
    """The ranges are held by the number of temperatures and of pressures that are in range."""
    molality = [0.005, 0.05 * top, 0.5 * top, top, 1.25 * top]
    bulk = tl.bulk_properties(salt, molality, temperature=[423.15, ROOM, 273.15, 423.15, ROOM])
    by_temperature = tl.bulk_properties(salt, top / 100, temperature=KELVIN, pressure=1).in_range
    by_pressure = tl.bulk_properties(salt, top / 100, pressure=MEGAPASCAL).in_range
    return {
        "mean_activity_coefficient": bulk.mean_activity_coefficient,
        "density": bulk.density,
        "in_range": [by_temperature.sum(), by_pressure.sum()],
    }


def mixing_properties(ions: list[str]) -> Results:
    """Of a solution of these ions, with sodium or chloride if they all have one sign."""
    charges = {ion: parse_ion(ion).charge for ion in ions}
    if max(charges.values()) < 0 or min(charges.values()) > 0:
        charges |= {"Na+": 1} if max(charges.values()) < 0 else {"Cl-": -1}
    brine = {ion: 2 / abs(z) / sum(z * other > 0 for other in charges.values()) for ion, z in charges.items()}
    return {"mean_activity_coefficient": tl.bulk_properties(brine, temperature=[ROOM, 350]).mean_activity_coefficient}


def trace_in_brine(species: Species) -> Results:
    """A mass of each species, so that its molar mass and its charge take part."""
    brine = {
        "LiBr" if species.name in ("Na+", "Cl-") else "NaCl": 60_000.0,
        species.name: 40.0 if species.charge else 1000.0,
    }
    result = tl.surface_tension(brine, unit="mg/kg", model="marcus")
    return {name: [getattr(result, name)] for name in ("delta_sigma", "uncertainty", "imbalance")}


def unless_refused(case: Case) -> Results:
    """Some ions with parameters cannot share a solution, and some only as traces."""
    try:
        return case()
    except tl.InputError:
        return {"refused": [True]}


def molarities(fit: dict[str, str]) -> Results:
    """Past both ends of the temperatures of a density's fit, and past its strongest solution."""
    mass_fraction = np.minimum(float(fit["max_mass_fraction"]) * np.array([0.8, 1.2]), 0.78)
    found = tl.surface_tension(fit["salt"], mass_fraction=mass_fraction, temperature=[250, 420], model="marcus")
    return {"molarity": found.molarity}


def bulk_cases() -> Iterator[tuple[str, Case]]:
    pitzer = shipped_toml("pitzer.toml")
    for salt, entry in pitzer["salts"].items():
        yield salt, partial(unless_refused, partial(salt_properties, salt, entry["max_molality"]))
    for ions in pitzer["mixing"]:
        yield ions, partial(unless_refused, partial(mixing_properties, ions.split()))
    for species in all_species():
        yield species.name, partial(trace_in_brine, species)


def speciation() -> Results:
    """Of acid, neutral and basic brines, as logarithms."""
    kelvin, molality = np.array([280.0, ROOM, 360.0]), np.full(3, 0.5)
    found = AcidsAndBases(kelvin, 2 * molality, sulfate=molality / 5, sodium=molality).at(np.array([2.0, 7.0, 10.0]))
    return {name: np.log10(values) for name, values in found._asdict().items()}


def diffusion_coefficients() -> Results:
    """In 1e-9 m2/s. They serve only to doubt an analysis by its conductivity, so no result shows them."""
    return {"diffusion": [1e9 * value for value in shipped_toml("phreeqc_constants.toml")["diffusion"].values()]}


SECTIONS: dict[str, Callable[[], dict[str, Case]]] = {model: partial(model_cases, model) for model in MODELS}
SECTIONS |= {
    "coalescence": lambda: dict(excess_cases()),
    "gases": lambda: dict(gas_cases()),
    "bulk": lambda: dict(bulk_cases()),
    "phreeqc_constants": lambda: {"speciation": speciation, "diffusion": diffusion_coefficients},
    "density": lambda: {fit["salt"]: partial(molarities, fit) for fit in shipped_csv("density.csv")},
}


@cache
def stored() -> dict[str, dict[str, Results]]:
    return tomllib.loads(TABLE.read_text(encoding="utf-8"))


def agrees(found: Results, expected: Results) -> bool:
    return found.keys() == expected.keys() and all(
        np.shape(found[name]) == np.shape(values) and np.allclose(found[name], values, rtol=TOLERANCE, atol=1e-7)
        for name, values in expected.items()
    )


def changes(section: str) -> Iterator[str]:
    """A line for each case that differs from the table, or that only one of the two has."""
    cases, expected = SECTIONS[section](), stored().get(section, {})
    for name in cases | expected:
        found = cases[name]() if name in cases else {}
        if not agrees(found, expected.get(name, {})):
            yield f"{section}, {name}:\n  stored {inline_table(expected.get(name, {}))}\n  now    {inline_table(found)}"


def inline_table(results: Results) -> str:
    lists = (f"{name} = [{', '.join(f'{float(value):.7g}' for value in values)}]" for name, values in results.items())
    return f"{{ {', '.join(lists)} }}"


def main() -> None:
    chosen = arguments(__doc__, ship="rewrite the stored table with today's results")
    if not chosen.ship:
        print("\n".join(line for section in SECTIONS for line in changes(section)) or "No result has moved.")
        return
    lines = [HEADER]
    for section, cases in SECTIONS.items():
        lines += [f"\n[{section}]\n", *(f'"{name}" = {inline_table(case())}\n' for name, case in cases().items())]
    TABLE.write_text("".join(lines), encoding="utf-8")
    print(f"wrote {TABLE}")


if __name__ == "__main__":
    main()

"""Users' surfaces against collocation and against exact relations."""

import math
from pathlib import Path

import numpy as np
import pytest
from scipy import constants
from scipy.integrate import simpson

import tensiolyte as tl
from collocation import BJERRUM, PER_CUBIC_ANGSTROM, ROOM, collocate, increments
from support import rows_of


def sodium(x):
    return 6 * np.exp(-x / 1.5)


def iodide(x, depth=1.5):
    return 8 * np.exp(-x) - depth * np.exp(-(((x - 3) / 1.2) ** 2))


def permittivity(x):
    return 1 - 0.8 * np.exp(-x / 2)


SMOOTH = {"Na+": sodium, "I-": iodide}
SURFACES = {
    "smooth": tl.Surface(SMOOTH),
    "permittivity": tl.Surface(SMOOTH, permittivity=permittivity),
    "crowded": tl.Surface(SMOOTH, ion_diameter=6),
    "dispersion": tl.Surface({"Na+": tl.Step(2.5) + (lambda x: 2 / x**3), "I-": tl.Step(2) + (lambda x: -8 / x**3)}),
    "charged": tl.Surface({"Na+": tl.Step(3), "I-": tl.Step(2)}, charge=-150, ion_diameter=7),
}
EDGES = [0, 1.5, 3, 4.5, 6, 9, 14, 20, 30, 45]


def both_ways(surface, solute="NaI", **solution):
    """The surface potential and the excesses, from `profile` and from `surface_excess`."""
    found, table = tl.profile(solute, model=surface, **solution), tl.surface_excess(solute, model=surface, **solution)
    return [
        [found.potential[0], *found.excess.values()],
        [table["potential_mV"][0], *(table[f"excess_{ion}_mol_m2"][0] for ion in found.excess)],
    ]


def close_to(potential, excesses, rel=1e-6):
    return [pytest.approx([potential, *excesses], rel=rel, abs=0)] * 2


@pytest.mark.parametrize("row", rows_of(Path(__file__).with_name("surfaces.csv").read_text()), ids=lambda r: r["case"])
def test_the_stored_collocation(row):
    case, molarity, potential, *excesses = row.values()
    assert both_ways(SURFACES[case], molarity=float(molarity)) == close_to(float(potential), map(float, excesses))


def gaussian(centre, width, depth):
    return lambda x: -depth * np.exp(-(((x - centre) / width) ** 2))


def around(centre, width):
    return sorted({*EDGES, *(centre + width * np.array([-6, -3, -1.5, 0, 1.5, 3, 6]))})


HARD = {
    "a narrow well": (gaussian(7.3, 0.01, 5), around(7.3, 0.01)),
    "a narrow well far out": (gaussian(100, 0.1, 4), sorted([*around(100, 0.1), 70, 85, 94, 106, 115])),
    "a deep well": (gaussian(4, 0.7, 12), around(4, 0.35)),
    "an undeclared jump": (lambda x: np.where(x < math.e, -2.0, 0.0), sorted([*EDGES, math.e])),
    "an undeclared wall": (lambda x: np.where(x < 2.2, np.inf, -np.exp(-x / 3)), sorted([*EDGES, 2.2])),
    "a thin box": (lambda x: np.where(abs(x - 5.11) < 0.004, -4.0, 0.0), sorted([*EDGES, 5.106, 5.114])),
    "undeclared kinks": (lambda x: np.interp(x, [0, 2.7, 5.3], [4, -2, 0]), sorted([*EDGES, 2.7, 5.3])),
    "ripples": (lambda x: np.cos(4 * x) * np.exp(-x / 2), [*range(20), 24, 30, 38, 45]),
    "an inverse square": (lambda x: -3 / (x + 2) ** 2, [*EDGES, *np.geomspace(70, 1e8, 16)]),
}


@pytest.mark.parametrize("molarity", [1e-3, 1.0])
@pytest.mark.parametrize("case", HARD)
def test_energies_that_a_mesh_could_miss(case, molarity):
    energy, edges = HARD[case]
    exact = collocate([(1, molarity, sodium), (-1, molarity, energy)], edges)
    assert both_ways(tl.Surface({"Na+": sodium, "I-": energy}), molarity=molarity) == close_to(*exact, rel=2e-6)


@pytest.mark.parametrize("seed", range(4))
def test_random_mixtures_with_everything_at_once(seed):
    rng = np.random.default_rng(seed)
    scale, jump = 10 ** rng.uniform(-3, -0.3), rng.uniform(1, 4)
    molarity = {"Na+": scale, "Ca+2": 0.3 * scale, "Cl-": 1.2 * scale, "SO4-2": 0.2 * scale}
    energies = {ion: gaussian(rng.uniform(0, 8), rng.uniform(0.7, 2), rng.uniform(-4, 4)) for ion in molarity}
    extras = {"permittivity": lambda x: np.where(x < jump, 0.3, permittivity(x)), "charge": rng.uniform(-100, 100)}
    ions = [(z, molarity[ion], energies[ion]) for z, ion in zip((1, 2, -1, -2), molarity, strict=True)]
    exact = collocate(ions, sorted([*EDGES, jump, 0.4, 7.5, 11]), diameter=5.0, **extras)
    assert both_ways(tl.Surface(energies, ion_diameter=5, **extras), molarity, unit="mol/L") == close_to(*exact, 1e-5)


@pytest.mark.parametrize("width", [0.02, 0], ids=["well", "jump"])
def test_a_feature_that_moves_with_the_solution_is_found_in_every_one(width):
    def moving(x, kappa):
        return -3.0 * (x < 1 / kappa) if width == 0 else -4 * np.exp(-(((x - 1 / kappa) / width) ** 2))

    surface, molarity = tl.Surface({"Na+": 0, "I-": moving}), np.geomspace(0.05, 1, 24)
    batch = tl.surface_excess("NaI", molarity=molarity, model=surface)["excess_I-_mol_m2"]
    for row in (2, 9, 17):
        c = molarity[row]
        kappa = math.sqrt(8 * math.pi * BJERRUM * c * PER_CUBIC_ANGSTROM)
        ions = [(1, c, np.zeros_like), (-1, c, lambda x, kappa=kappa: moving(x, kappa))]
        assert batch[row] == pytest.approx(collocate(ions, around(1 / kappa, width))[1][1], rel=1e-6)


@pytest.mark.parametrize("diameter", [0, 4, 9])
@pytest.mark.parametrize(("charge", "molarity"), [(-20, 1e-4), (100, 0.1), (-900, 1.0)])
def test_grahames_relation(charge, molarity, diameter):
    """The field's pressure at the surface is the ions' osmotic pressure there, over the bulk's."""
    found = tl.profile(
        "NaCl", molarity=molarity, model=tl.Surface({"Na": 0, "Cl": 0}, charge=charge, ion_diameter=diameter)
    )
    ideal = 2 * molarity * PER_CUBIC_ANGSTROM * (math.cosh(found.potential[0] / found.thermal_voltage) - 1)
    pressure = math.log1p(diameter**3 * ideal) / diameter**3 if diameter else ideal
    assert pressure == pytest.approx(2 * math.pi * BJERRUM * (charge * 1e-23 / constants.e) ** 2, rel=1e-6)
    assert (found.excess["Cl-"] - found.excess["Na+"]) * constants.N_A * constants.e == pytest.approx(charge / 1000)


@pytest.mark.parametrize("diameter", [0, 6])
def test_the_summed_excess_is_the_slope_of_the_least_energy(diameter):
    surface = tl.Surface(SMOOTH, permittivity=permittivity, ion_diameter=diameter, charge=30)
    x = np.linspace(0, 120, 24_001)

    def least_energy(molarity):
        found, n = tl.profile("NaI", molarity=molarity, model=surface).at(x), molarity * PER_CUBIC_ANGSTROM
        u = found.potential / found.thermal_voltage
        ideal = n * (np.expm1(-u - sodium(x)) + np.expm1(u - iodide(x)))
        ions = np.log1p(diameter**3 * ideal) / diameter**3 if diameter else ideal
        field = permittivity(x) * np.gradient(u, x, edge_order=2) ** 2 / (8 * np.pi * BJERRUM)
        return simpson(field + ions, x=x) - 30e-23 / constants.e * u[0]

    slope = (least_energy(0.5 * math.exp(1e-3)) - least_energy(0.5 * math.exp(-1e-3))) / 2e-3
    summed = sum(tl.profile("NaI", molarity=0.5, model=surface).excess.values()) * constants.N_A * 1e-20
    # Crowded ions have the chemical potential ln(n / (1 - filled)), which rises faster than ln n.
    filled = 2 * 0.5 * PER_CUBIC_ANGSTROM * diameter**3
    assert slope == pytest.approx(summed / (1 - filled), rel=2e-5)


@pytest.mark.parametrize("case", ["permittivity", "charged"])
def test_a_smooth_surface_converges_at_the_optimal_order(case):
    table = tl.converge("NaI", 1, model=SURFACES[case], levels=5)
    finest = {row["degree"]: row for row in table}
    assert [(row["rate_l2"], row["rate_h1"]) for row in finest.values()] == [
        pytest.approx((p + 1, p), abs=0.1) for p in (1, 2, 3)
    ]
    assert ("error_tension" in table.columns) == (case != "charged")


def test_leroy2010_written_out():
    """Its bulk is ours outside the paper's six salts, and a profile at a given molarity needs no bulk."""
    steps = {"Na+": tl.Step(4.25), "H+": tl.Step(6.2, -0.3), "Cl-": tl.Step(1), "Br-": tl.Step(2, 0.5)}
    surface = tl.Surface(steps)
    for salt in ("NaCl", "HCl"):
        built_in = tl.profile(salt, molarity=2, model="leroy2010")
        assert both_ways(surface, salt, molarity=2) == close_to(built_in.potential[0], built_in.excess.values())
    built_in = tl.surface_tension("NaBr", [0.1, 1, 4], model="leroy2010", steps={"Br-": steps["Br-"]}).delta_sigma
    assert tl.surface_tension("NaBr", [0.1, 1, 4], model=surface).delta_sigma == pytest.approx(built_in, rel=1e-5)


def test_mpb2_written_out():
    """Its steps follow the solution, so for a curve they are given as functions of kappa."""
    brine = {"Na+": 1.0, "Ca+2": 0.4, "Cl-": 1.4, "SO4-2": 0.2}
    built_in = tl.profile(brine)
    surface = tl.Surface({ion: step + tl.Image(4.5) for ion, step in built_in.steps.items()})
    assert both_ways(surface, brine) == close_to(built_in.potential[0], built_in.excess.values())

    profiles = [tl.profile("KCl", m) for m in 2.2 * np.sin(np.linspace(0.01, math.pi / 2, 14)) ** 4]

    def energy(ion):
        kappas, steps = zip(*((1 / p.debye_length, p.steps[ion].w) for p in profiles), strict=True)
        step = np.polynomial.Chebyshev.fit(kappas, steps, 9)
        return tl.Energy(lambda x, kappa: (x < 13.5) * step(kappa), breaks=[13.5]) + tl.Image(4.5)

    written_out = tl.surface_tension("KCl", [0.1, 1, 2], model=tl.Surface({ion: energy(ion) for ion in ("K+", "Cl-")}))
    assert written_out.delta_sigma == pytest.approx(tl.surface_tension("KCl", [0.1, 1, 2]).delta_sigma, rel=1e-4)


def test_a_fit_recovers_the_well_behind_another_solvers_tensions():
    molality = [0.3, 1, 3]
    made = increments("NaI", molality, sodium, lambda x: iodide(x, 2.1), EDGES)
    given = tl.surface_tension("NaI", molality, model=SURFACES["smooth"], parameters={"I-.depth": 2.1})
    assert given.delta_sigma == pytest.approx(made, rel=1e-4)
    measured = tl.Measurements("NaI", molality, delta_sigma=made, temperature=ROOM)
    assert tl.fit(measured, ["I-.depth"], model=SURFACES["smooth"]).values == {"I-.depth": pytest.approx(2.1, abs=1e-4)}


def test_a_table_gives_the_function_that_it_samples():
    x = np.linspace(-2, 25, 1081)
    tabulated = tl.Surface({"Na+": sodium, "I-": tl.Energy.from_table(x[::-1], iodide(x)[::-1])})
    exact = tl.profile("NaI", 1, model=SURFACES["smooth"])
    assert both_ways(tabulated, molality=1) == close_to(exact.potential[0], exact.excess.values(), rel=1e-5)


def test_a_table_may_start_with_a_wall_and_be_shifted():
    wall = tl.Energy.from_table([0, 1, 2, 4], [np.inf, np.inf, 0, 0])
    surface = tl.Surface({"Na+": wall, "Cl-": tl.Step(3.25)})
    found = tl.profile("NaCl", molarity=2, model=surface, parameters={"Na+.shift": 1.25})
    assert list(found.excess.values()) == pytest.approx([-2000 * 3.25e-10] * 2, rel=1e-9, abs=0)

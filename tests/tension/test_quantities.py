"""Every public argument that has a unit takes a quantity in another, and refuses one of the wrong dimension."""

import inspect
import re
from dataclasses import fields, is_dataclass
from pathlib import Path

import numpy as np
import pytest

import tensiolyte as tl
from support import ROOT
from tensiolyte.models.base import SaltModel
from tensiolyte.tension import registry

Q = pytest.importorskip("pint").Quantity
xr = pytest.importorskip("xarray")

# For each argument: a value in the library's unit, and the same in another. A key "owner.argument" goes first.
ARGUMENTS = {
    "molality": (0.1, Q(100, "mmol/kg")),
    "molarity": (0.1, Q(100, "mol/m**3")),
    "mass_fraction": (0.005, Q(5, "g/kg")),
    "mole_fraction": (0.002, Q(2, "mmol/mol")),
    "salinity": (5.0, Q(0.5, "percent")),
    "water_activity": (0.995, Q(99.5, "percent")),
    "temperature": (293.15, Q(20, "degC")),
    "pressure": (4.0, Q(40, "bar")),
    "parameters": ({"layer.width": 8.0}, {"layer.width": Q(0.8, "nm")}),
    "cation_diameter": ([4.0, 1.0, 0.0], Q([0.4, 0.1, 0.0], "nm")),
    "radius": (5e-8, Q(50, "nm")),
    "contact_angle": (45.0, Q(np.pi / 4, "radian")),
    "depth": (1500.0, Q(1.5, "km")),
    "surface_temperature": (283.15, Q(50, "degF")),
    "temperature_gradient": (25.0, Q(0.025, "delta_degC/m")),
    "pressure_gradient": (11.0, Q(0.11, "bar/m")),
    "mesh": (np.arange(0, 80, 0.5), Q(np.arange(0, 8000, 50), "pm")),
    "x": ([1.0, 5.0], Q([0.1, 0.5], "nm")),
    "d": (4.0, Q(0.4, "nm")),
    "w": (0.5, Q(50, "percent")),
    "offset": (1.0, Q(0.1, "nm")),
    "breaks": ([2.5], Q([0.25], "nm")),
    "from_table.w": ([0.5, 0.0], Q([50, 0], "percent")),
    "with_parameters.values": ({"depth": 0.5}, {"depth": Q(50, "percent")}),
    "ion_diameter": (6.0, Q(0.6, "nm")),
    "charge": (2.0, Q(0.2, "uC/cm**2")),
    "bulk_permittivity": (78.0, Q(7800, "percent")),
    "resolution": (2.0, Q(200, "percent")),
    "tolerance": (0.01, Q(1, "percent")),
    "length": (8.0, Q(800, "percent")),
    "p50": (2000.0, Q(2, "kPa")),
    "q": (0.5, Q(50, "percent")),
    "sigma": (73.0, Q(0.073, "N/m")),
    "delta_sigma": (0.5, Q(5e-4, "J/m**2")),
    "uncertainty": (0.2, Q(2e-4, "N/m")),
    "weight": (0.5, Q(50, "percent")),
    "free": ({"layer.width": 8.0}, {"layer.width": Q(0.8, "nm")}),
    "bounds": ({"layer.width": (1.0, 3.0)}, {"layer.width": (Q(0.1, "nm"), Q(0.3, "nm"))}),
    "ranges": (
        {"layer.width": (5.0, 9.0), "Na+.energy": (0, 1)},
        {"layer.width": (Q(0.5, "nm"), Q(0.9, "nm")), "Na+.energy": (0, 1)},
    ),
    "stacked": ({"c0": [100.0]}, {"c0": Q([0.1], "mol/L")}),
}
RETURNED = ("Fit", "Profile", "Result", "Table")
"""Classes that the library builds, and whose methods alone take a user's numbers."""
SLOW = ("converge", "comsol_compare")
SCALES = {"molality", "molarity", "mass_fraction", "mole_fraction", "salinity", "water_activity"}


def numeric_arguments():
    """Each (owner, argument) of the public interface whose annotation admits a number that need not be whole."""
    for name in tl.__all__:
        member = getattr(tl, name)
        if not callable(member) or (inspect.isclass(member) and issubclass(member, Exception)):
            continue
        owners = {} if name in RETURNED else {name: member}
        if inspect.isclass(member):
            methods = (one for one in vars(member) if one[0] != "_" and inspect.isroutine(getattr(member, one)))
            owners |= {f"{name}.{method}": getattr(member, method) for method in methods}
        for owner, function in owners.items():
            for argument in inspect.signature(function).parameters.values():
                kind = str(argument.annotation)
                is_numeric = re.search(r"float|ArrayLike|_SupportsArray|Parameters", kind) and "Callable" not in kind
                if is_numeric and argument.name[0] != "_":
                    yield owner, argument.name


def measurements(**more):
    return tl.Measurements("NaCl", [0.5, 1, 2], delta_sigma=[0.9, 1.7, 3.3], **more)


def needs(owner, argument):
    """The function, and the other arguments that make a call in which `argument` matters."""
    instances = {"Profile": lambda: tl.profile("NaCl", 0.1), "Fit": lambda: tl.fit(measurements(), "Na+.energy")}
    if owner == "Energy.with_parameters":
        return lambda values: tl.Energy(lambda x, depth=1.0: depth + 0 * x).with_parameters(values).parameters, {}
    name, _, method = owner.partition(".")
    function = (
        getattr(instances[name]() if name in instances else getattr(tl, name), method) if method else getattr(tl, name)
    )
    takes, given = inspect.signature(function).parameters, {}
    if "molality" in takes:
        given = {"solute": "seawater" if argument == "salinity" else "NaCl"}
        given |= {} if argument in SCALES else {"molality": 0.1}
    if argument == "pressure" or name == "capillary":
        given["gas"] = "CO2"
    by_depth = "depth" in argument or "gradient" in argument or argument == "surface_temperature"
    Path("tensions.csv").write_text("NaCl (mol/kg),delta sigma (mN/m)\n0.5,0.9\n1,1.7\n2,3.3\n")
    own = {
        "capillary": {"radius": 1e-7} | ({"depth": 1000} if by_depth else {"pressure": 10}),
        "bulk_properties": {"model": "yu2000"} if argument == "cation_diameter" else {},
        "profile": {"model": "leroy2010", "steps": {"Na+": tl.Step(4), "Cl-": tl.Step(2)}}
        if argument == "mesh"
        else {},
        "comsol_export": {"folder": "export"},
        "fit": {"data": "tensions.csv", "solute": "NaCl", "free": "layer.width"},
        "predict": {"path": ROOT / "studies/examples/samples.csv"},
        "read_measurements": {"path": "tensions.csv", "solute": "NaCl"},
        "Measurements": {} if argument == "sigma" else {"delta_sigma": 0.2},
        "Step": {"d": 3},
        "Energy": {"function": lambda x: 0 * x},
        "Energy.from_table": {"x": [0, 5], "w": [1, 0]},
        "Surface": {"energies": {"Na+": 0, "Cl-": 0}},
        "Fit.cost_map": {"points": 2},
    }.get(owner, {})
    if owner == "comsol_compare":
        given = given if argument in SCALES else {"solute": "NaCl", "molarity": 0.1}
        tl.comsol_export("compared", "NaCl", molarity=0.1)
        own = {"path": "compared/solution.txt"}
    return function, given | own


class ReachedError(Exception):
    pass


def up_to_the_model(function, monkeypatch):
    """`function`, cut short where the model gets the request. It returns that, and the checked parameters."""
    check, parameters = registry.checked_parameters, []

    def recorded(*arguments):
        parameters[:] = [check(*arguments)]
        return parameters[0]

    def stop(model, request):
        raise ReachedError(request)

    def shortened(**arguments):
        try:
            function(**arguments)
        except ReachedError as reached:
            return [reached.args[0], *parameters]

    monkeypatch.setattr(registry, "checked_parameters", recorded)
    monkeypatch.setattr(SaltModel, "dissolve", stop)
    return shortened


def numbers_in(value):
    """Every number that a result holds, in order. A path stands for the numbers in its file."""
    if isinstance(value, float | int | np.number | np.ndarray):
        return np.ravel(value).astype(float).tolist()
    if isinstance(value, Path):
        return [float(number) for number in re.findall(r"\d+\.\d+(?:e-?\d+)?", value.read_text())]
    assert not isinstance(value, Q), "a quantity was kept as it came"
    if is_dataclass(value):
        value = [getattr(value, field.name) for field in fields(value) if field.name[0] != "_"]
    elif type(value).__module__.startswith("tensiolyte") and hasattr(value, "__dict__"):
        value = vars(value)
    if isinstance(value, dict):
        value = list(value.values())
    return [number for item in value for number in numbers_in(item)] if isinstance(value, list | tuple) else []


def in_seconds(value):
    if isinstance(value, dict | tuple):
        return (
            {key: in_seconds(item) for key, item in value.items()}
            if isinstance(value, dict)
            else tuple(map(in_seconds, value))
        )
    return Q(value.magnitude, "s") if isinstance(value, Q) else value


@pytest.mark.parametrize(("owner", "argument"), list(numeric_arguments()))
def test_a_quantity_is_converted_or_refused(owner, argument, tmp_path, monkeypatch, past_range):
    monkeypatch.chdir(tmp_path)
    key = f"{owner.rpartition('.')[2]}.{argument}"
    assert key in ARGUMENTS or argument in ARGUMENTS, "give this new argument a value in ARGUMENTS"
    plain, quantity = ARGUMENTS.get(key) or ARGUMENTS[argument]
    function, others = needs(owner, argument)
    if owner in SLOW and argument in (*SCALES, "temperature", "parameters"):
        function = up_to_the_model(function, monkeypatch)
    expected = numbers_in(function(**others | {argument: plain}))
    assert expected
    assert numbers_in(function(**others | {argument: quantity})) == pytest.approx(
        expected, rel=1e-6, abs=1e-9, nan_ok=True
    )
    with pytest.raises(tl.InputError, match="'second', which cannot be converted"):
        function(**others | {argument: in_seconds(quantity)})


def tension(*arguments, **keywords):
    return tl.surface_tension(*arguments, **keywords).sigma


def with_units(value, units):
    return xr.DataArray(value, attrs={"units": units})


def test_millimoles_and_bars_are_not_taken_for_moles_and_megapascals():
    for millimoles in (Q(5, "mmol/kg"), with_units(5, "mmol/kg"), xr.DataArray(Q([5.0], "mmol/kg"))):
        assert tension("NaCl", millimoles) == pytest.approx(72.0, abs=0.05)
    assert tension("NaCl", 1, gas="CO2", pressure=Q(40, "bar")) == tension("NaCl", 1, gas="CO2", pressure=4)


@pytest.mark.parametrize(
    ("argument", "plain", "value", "units"),
    [
        ("molality", 0.005, 5, "mmol kg-1"),
        ("molality", 0.005, 5, "millimole / kilogram"),
        ("molarity", 0.005, 5, "mol m-3"),
        ("mass_fraction", 0.05, 5, "%"),
        ("salinity", 35, 35, "1e-3"),
        ("salinity", 35, 35, "psu"),
        ("salinity", 35, 0.035, "kg kg-1"),
        ("water_activity", 0.9, 90, "%"),
        ("temperature", 293.15, 20, "degrees_C"),
        ("temperature", 293.15, 20, "degree_Celsius"),
        ("temperature", 293.15, 68, "degF"),
    ],
)
def test_a_units_attribute_is_read_as_netcdf_files_spell_it(argument, plain, value, units):
    others = {"solute": "seawater" if argument == "salinity" else "NaCl", "model": "marcus"}
    others |= {"molality": 1} if argument == "temperature" else {}
    expected = tension(**others, **{argument: plain})
    assert tension(**others, **{argument: with_units([value], units)}) == pytest.approx([expected], rel=1e-12)


def test_each_ion_of_a_composition_may_have_its_own_unit():
    expected = tl.bulk_properties({"Na+": 2.3, "Cl-": 3.545}, unit="g/L").molality
    for sodium in (Q(2300, "mg/L"), with_units(2300, "mg/L"), [Q(2.3, "kg/m**3")]):
        assert tl.bulk_properties({"Na+": sodium, "Cl-": 3.545}, unit="g/L").molality == pytest.approx(expected)
    assert tension({"NaCl": Q(5000, "ppm")}) == pytest.approx(tension("NaCl", mass_fraction=0.005), rel=1e-12)


@pytest.mark.parametrize(
    ("solute", "arguments", "cause"),
    [
        ("NaCl", {"molality": Q(1, "mol/L")}, "cannot be converted to mol/kg"),
        ("NaCl", {"mole_fraction": Q(5, "g/kg")}, "cannot be converted to mole fraction"),
        ("NaCl", {"mass_fraction": Q(5, "mmol/mol")}, "cannot be converted to mass fraction"),
        ("NaCl", {"molality": with_units(1, "furlongs")}, "is in 'furlongs'"),
        ("NaCl", {"molality": [Q(1, "mol/kg"), 2]}, "mixes plain numbers with quantities"),
        ("NaCl", {"molality": 1, "parameters": {"Na+.energy": Q(1, "kJ/mol")}}, "cannot be converted to kT"),
        ({"NaCl": Q(1, "percent")}, {}, "cannot be converted to mol/kg"),
        ({"NaCl": Q(1, "m")}, {}, "no unit of concentration"),
        ({"NaCl": Q(1, "mol/L"), "KCl": 1}, {"water_activity": 0.9}, "per the same kg or litre"),
    ],
)
def test_what_cannot_be_converted_is_refused(solute, arguments, cause):
    with pytest.raises(tl.InputError, match=cause):
        tl.surface_tension(solute, **arguments)

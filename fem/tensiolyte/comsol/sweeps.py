"""The values at which each curve of a swept or time-dependent export was solved."""

from collections.abc import Mapping, Sequence

from tensiolyte.chemistry.arrays import finite_array, number_between
from tensiolyte.chemistry.units import angstroms_in, find_temperature_unit, to_kelvin
from tensiolyte.comsol.export import salt_molarity
from tensiolyte.comsol.exported_data import Exported
from tensiolyte.comsol.labels import Swept
from tensiolyte.comsol.problem import Problem
from tensiolyte.comsol.quantities import ion_named, molar_scale
from tensiolyte.errors import InputError, quote

TIME = "t"
IGNORE = "ignore"
"""Our name for a swept parameter that does not change the problem, such as a mesh size."""

type Sweep = dict[str, Swept]


def sweeps_of(
    curves: Sequence[Exported], renamed: Mapping[str, str], stacked: Mapping[str, Sequence[float]]
) -> dict[Exported, Sweep]:
    """Each curve's swept values, by our names."""
    count = 1 + max(curve.stacked or 0 for curve in curves)
    if count > 1 and not stacked:
        raise InputError(
            f"{count} curves follow one another in a column; give their values, as in --stacked c0=500,1000 "
            "or, for times, --stacked t=0,10"
        )
    stacked_values = {
        name: finite_array(given, f"stacked {name}", _si_unit(_our_name(name, renamed)))
        for name, given in stacked.items()
    }
    for name, values in stacked_values.items():
        if values.shape != (count,):
            raise InputError(f"stacked gives {values.size} values of {name} for {count} curves")
    sweeps = {}
    for curve in curves:
        sweep = curve.label.sweep | {
            name: Swept(float(values[curve.stacked or 0])) for name, values in stacked_values.items()
        }
        by_our_names = {_our_name(name, renamed): value for name, value in sweep.items()}
        by_our_names.pop(IGNORE, None)
        sweeps[curve] = by_our_names
    return sweeps


def _si_unit(name: str) -> str:
    return {"c0": "mol/m3", "T0": "K", TIME: "s"}.get(name, "m" if name.startswith("d_") else "")


def _our_name(name: str, renamed: Mapping[str, str]) -> str:
    our_name = str(renamed.get(name, name))
    return TIME if our_name.lower() == "time" else our_name


def at_last_time(sweeps: dict[Exported, Sweep], quantities: Mapping[Exported, str]) -> dict[Exported, Sweep]:
    """The sweeps without their times, and only of the last curve of each series, as our solution is steady."""
    steady = {curve: {name: sweep[name] for name in sweep if name != TIME} for curve, sweep in sweeps.items()}
    series = {curve: (quantities[curve], curve.label.expression, *sweep.items()) for curve, sweep in steady.items()}
    times = {curve: sweep[TIME].value for curve, sweep in sweeps.items() if TIME in sweep}
    last_time = {series[curve]: times[curve] for curve in sorted(times, key=times.__getitem__)}
    return {curve: steady[curve] for curve in sweeps if curve not in times or times[curve] == last_time[series[curve]]}


def swept_problem(problem: Problem, sweep: Sweep) -> Problem:
    """The problem at the swept values. The steps come last, as a model's depend on c0 and T0."""
    if "T0" in sweep:
        problem = problem.with_temperature(_kelvin(sweep["T0"]))
    if "c0" in sweep:
        problem = _at_molarity(problem, sweep["c0"].value * molar_scale(sweep["c0"].unit or "mol/m3"))
    if "eps_w" in sweep:
        problem = problem.with_permittivity(number_between(sweep["eps_w"].value, "the swept eps_w", 1, 10_000))
    for name, (value, unit) in sweep.items():
        if name in ("T0", "c0", "eps_w"):
            continue
        ion = ion_named(name[2:], problem.profile.steps) if name.startswith(("d_", "W_")) else None
        if ion is None or ion not in problem.profile.steps:
            raise InputError(
                f"the file sweeps {quote(name)}, which is none of c0, T0, eps_w, d_<ion>, W_<ion> and t; say "
                f"which, as in --swept {name[:20]}=c0, or --swept {name[:20]}={IGNORE} if the problem stays the same"
            )
        if name.startswith("d_"):
            problem = problem.with_width(ion, value * angstroms_in(unit or "m"))
        else:
            problem = problem.with_energy(ion, value)
    return problem


def _kelvin(temperature: Swept) -> float:
    unit = find_temperature_unit(temperature.unit or "K")
    if unit is None:
        raise InputError(f"cannot use the unit {quote(temperature.unit)} of the swept T0; use K or degC")
    return to_kelvin(temperature.value, unit)


def _at_molarity(problem: Problem, molarity: float) -> Problem:
    number_between(molarity, "the swept c0 (mol/L)", 1e-12, 100)
    # The request may be on another scale, to which molarity is not quite proportional.
    for _ in range(100):
        factor = molarity / salt_molarity(problem.original.request, problem.original.settings)
        if abs(factor - 1) < 1e-12:
            break
        problem = problem.with_concentration_times(factor)
    return problem

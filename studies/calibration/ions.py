"""Fit mpb2 and marcus, one number an ion, to the core rows, and measure how well each predicts a salt left out."""

import math
from dataclasses import dataclass

import numpy as np

import tensiolyte as tl
from calibration.ion_fit import (
    BICARBONATE_NEIGHBOURS,
    CAPACITY,
    LAYER,
    MARCUS,
    MPB2,
    TIES,
    Data,
    Form,
    fit_core,
    fit_other_ions,
    left_out_errors,
)
from common import SHIPPED, Floats, Series, arguments, ions_of, print_table
from tensiolyte.chemistry.species import all_species, parse_ion
from tensiolyte.models.uncertainty import calibration_uncertainty

COVERED = {1: 0.68, 2: 0.90}
"""The share of the left-out rows, salts counting equally, within each multiple of the uncertainty."""
ENOUGH_ROWS = 6
"""An ion outside the core with fewer rows is as uncertain as one with none."""
SLOPE_HOLDS_TO = 1.0
"""mol/kg. A published slope counts as data up to here, and so does the estimate for bicarbonate."""


def molarities(rows: Series) -> tuple[Floats, Floats]:
    """Of each ion (columns), and the ions' charges."""
    per_molality = rows.predicted(model="marcus").molarity / rows.molality
    species = tl.bulk_properties(rows.salt, rows.molality, temperature=rows.temperature).molality
    charges = np.array([parse_ion(ion).charge for ion in species])
    return np.column_stack([*species.values()]) * per_molality[:, None], charges


@dataclass(frozen=True)
class Spread:
    """How uncertain an ion is that one salt determines. Both numbers fall with the root of its number of salts."""

    per_charge: float
    """mN/m for each mol/L of charge."""
    scatter: float
    """mN/m."""

    def of_ion(self, ion: str, salts: int) -> tuple[float, float]:
        return self.per_charge * abs(parse_ion(ion).charge) / math.sqrt(salts), self.scatter / math.sqrt(salts)


def fit_spread(data: Data, errors: dict[str, Floats]) -> tuple[Spread, float, float]:
    """The likeliest spread that covers the left-out errors as `COVERED` claims, and the shares that it covers."""
    concentrations = {salt: molarities(data.core[salt]) for salt in errors}
    other_salts = {salt: {ion: len(data.salts_with(ion, salt)) for ion in ions_of(salt)} for salt in errors}

    def uncertainties(spread: Spread, salt: str) -> Floats:
        slope, scatter = np.array([spread.of_ion(ion, count) for ion, count in other_salts[salt].items()]).T
        return calibration_uncertainty(*concentrations[salt], slope, scatter)

    def covered(spread: Spread, multiple: int) -> float:
        return float(np.mean([np.mean(np.abs(errors[s]) <= multiple * uncertainties(spread, s)) for s in errors]))

    def unlikelihood(spread: Spread) -> float:
        """Under Laplace's distribution, as the errors have long tails."""
        widths = {salt: uncertainties(spread, salt) for salt in errors}
        return float(sum(np.mean(np.log(u) + math.sqrt(2) * np.abs(errors[salt]) / u) for salt, u in widths.items()))

    grid = (Spread(per_charge / 100, scatter / 50) for per_charge in range(1, 40) for scatter in range(5, 60))
    spread = min((one for one in grid if all(covered(one, n) >= COVERED[n] for n in COVERED)), key=unlikelihood)
    return spread, covered(spread, 1), covered(spread, 2)


def ion_entries(
    form: Form, data: Data, values: dict[str, float], evidence: dict[str, list[Series]], spread: Spread
) -> dict[str, str]:
    """Each ion's line of the data file."""
    core_ions = [ion.name for ion in all_species() if data.salts_with(ion.name)]
    # An ion without measurements is as uncertain as the measured ones differ from each other.
    unmeasured = np.std([values[form.name(i)] / abs(parse_ion(i).charge) for i in core_ions]) / form.per_increment
    entries = {}
    for species in (species for species in all_species() if species.modelled):
        ion, salts = species.name, data.salts_with(species.name)
        series = [data.core[salt] for salt in salts] or evidence.get(ion, [])
        is_measured = any(rows.is_measured.any() for rows in series)
        uncertainty, scatter = spread.of_ion(ion, max(len(salts), 1))
        if not salts:
            uncertainty = max(uncertainty, _misfit_per_molarity(form, ion, series, values))
            if not is_measured or sum(map(len, series)) < ENOUGH_ROWS:
                uncertainty = max(uncertainty, unmeasured * abs(species.charge))
        basis = ", ".join(dict.fromkeys(_extent(rows, is_measured) for rows in series))
        if is_measured:
            source = f'fitted_to = "{basis}"'
        elif series:
            source = f'tied_to = "{_tie(ion, series)}", range = "{basis}"'
        else:
            source = f'tied_to = "its neighbours {" and ".join(BICARBONATE_NEIGHBOURS)}, as an estimate"'
        numbers = f"{values[form.name(ion)]:.4f}, uncertainty = {uncertainty:.3f}, scatter = {scatter:.2f}"
        entries[ion] = f"{{ {form.quantity} = {numbers}, data_to = {_highest_molality(ion, series):.1f}, {source} }}"
    return entries


def _highest_molality(ion: str, series: list[Series]) -> float:
    """Of the ion itself, in the rows that its number was fitted or tied to."""
    molalities = (tl.bulk_properties(rows.salt, rows.molality).molality[ion].max() for rows in series)
    return max(molalities, default=SLOPE_HOLDS_TO)


def _misfit_per_molarity(form: Form, ion: str, series: list[Series], values: dict[str, float]) -> float:
    if not series:
        return 0.0
    squared_errors = np.mean([np.mean(form.residuals(rows, values) ** 2) for rows in series])
    squared_molarities = np.mean([np.mean(molarities(rows)[0][:, rows.ions.index(ion)] ** 2) for rows in series])
    return math.sqrt(squared_errors / squared_molarities)


def _extent(rows: Series, among_measurements: bool) -> str:
    extent = f"{rows.salt} to {rows.molality.max():.1f}"
    return f"{extent} (correlation)" if among_measurements and not rows.is_measured.any() else extent


def _tie(ion: str, series: list[Series]) -> str:
    salts = dict.fromkeys(rows.salt for rows in series)
    sources = dict.fromkeys(np.concatenate([rows.source for rows in series]))
    kind = "curve" if ion in TIES else "slope" if len(series[0]) == 1 else "correlation"
    plural = "s" if len(sources) > 1 else ""
    return f"the published {kind}{plural} of {', '.join(salts)} ({', '.join(sources)})"


def data_file(form: Form, values: dict[str, float], entries: dict[str, str]) -> str:
    text = (
        f"# The numbers of {form.model}, from studies/calibration/ions.py. docs/accuracy.md has the sources.\n"
        "temperatures = [273.15, 353.15]\n"
    )
    if form is MPB2:
        text += (
            f"\n[layer]\nwidth = {LAYER['layer.width']}  # angstrom; tuned on the validation data\n"
            f"image_offset = {LAYER['layer.image_offset']}  # angstrom; tuned on the validation data\n"
            f"capacity = {values[CAPACITY]:.3f}  # kT^2 mol/L; tied, with H+, to the published curves of acids\n"
        )
    text += (
        f"\n# {form.quantity} is in {form.unit}, uncertainty in mN/m per mol/L and scatter in mN/m.\n"
        "# data_to is the highest molality of the ion in the data behind it. It and the ranges are in mol/kg.\n[ions]\n"
    )
    return text + "".join(f'"{ion}" = {entry}\n' for ion, entry in entries.items())


def main() -> None:
    chosen = arguments(__doc__, "required", ship="replace the package's own parameters")
    data = Data.read(chosen.data)
    for form in (MPB2, MARCUS):
        core_values = fit_core(form, data, {})
        errors = left_out_errors(form, data, core_values)
        values, evidence = fit_other_ions(form, data, core_values)
        spread, within_one, within_two = fit_spread(data, errors)
        fitted = [
            np.mean([rows.deviation(form.residuals(rows, values)) for rows in tier.values()])
            for tier in (data.core, data.extended)
        ]
        left_out = np.mean([data.core[salt].deviation(errors[salt]) for salt in errors])
        header = ["Model", "Core %", "Extended %", "Left out %", "Within 1 uncertainty", "Within 2"]
        print_table(header, [[form.model, *fitted, left_out, within_one, within_two]], 3)
        path = (SHIPPED if chosen.ship else chosen.output) / f"{form.model}.toml"
        path.write_text(data_file(form, values, ion_entries(form, data, values, evidence, spread)), "utf-8")
        print(f"wrote {path}\n")


if __name__ == "__main__":
    main()

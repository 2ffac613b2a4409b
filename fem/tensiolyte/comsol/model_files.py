"""One solved problem as the text files from which COMSOL can rebuild it. Everything is in SI units.

Steps and a common image energy are written as formulas. Any other energy, and a permittivity, is written as a table.
"""

import math
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tensiolyte.chemistry import constants, water
from tensiolyte.chemistry.arrays import Floats
from tensiolyte.chemistry.species import Species, find_solute
from tensiolyte.double_layer.energies import Energy, Image
from tensiolyte.double_layer.field import JUST_INSIDE, Field
from tensiolyte.double_layer.states import Ion, States
from tensiolyte.tension.profile_result import Profile, field_of
from tensiolyte.version import __version__

type Entry = tuple[str, str, str]
"""A name, an expression and a description."""

TABLE_POINTS = 8000
"""Enough for COMSOL's linear interpolation to leave an error near 1e-5."""
HIGHEST_ENERGY = 100.0
"""kT. A table cannot hold the infinity of a wall."""
_IMAGE_ENERGY = "Image energy of a unit charge, in kT"


def symbol(ion: str) -> str:
    """An ion's part of a COMSOL name. It holds only letters and digits, also where the user named the ion."""
    known = find_solute(ion)
    if isinstance(known, Species) and known.modelled:
        return known.formula
    return re.sub(r"[^A-Za-z0-9]", "", ion.replace("+", "p").replace("-", "m"))


def bulk_permittivity(state: States) -> float:
    """Relative: water's, unless a surface has its own."""
    kelvin = state.conditions.temperature
    return float((water.permittivity(kelvin) * (water.bjerrum_length(kelvin) / state.conditions.bjerrum))[0])


@dataclass(frozen=True)
class ModelFiles:
    profile: Profile
    molarity: float
    """What the files call c0, in mol/L."""

    @cached_property
    def _field(self) -> Field:
        return field_of(self.profile, "export")

    @cached_property
    def _state(self) -> States:
        return self._field.state

    @cached_property
    def _image(self) -> Image | None:
        """The one that every ion has, if there is one."""
        shared = (image for image in self._state.images if all(_holds(ion, image) for ion in self._state.ions))
        return next(shared, None)

    @cached_property
    def _image_offset(self) -> float:
        return float(np.ravel(self._state.conditions.of(self._image.offset))[0]) if self._image else 0.0

    @cached_property
    def _tables(self) -> dict[str, tuple[Floats, Floats]]:
        """The depths and values of each interpolation function, by its name."""
        state, x, tables = self._state, self._field.samples(TABLE_POINTS), {}
        inside = np.maximum(x, JUST_INSIDE)
        for ion, steps in zip(state.ions, state.step_energy(inside, state.conditions), strict=True):
            others = [term for term in (*ion.steps[1:], *ion.sampled) if not isinstance(term, Energy)]
            if self._image:
                del others[[term is self._image for term in others].index(True)]
            energies = [term.at(inside, ion.charge, state.conditions) for term in others]
            if ion.functions:
                energies.append(state.function_energy(ion, inside, state.conditions, steps == np.inf))
            if energies:
                tables[f"E_{symbol(ion.name)}"] = x, np.minimum(np.sum(energies, axis=0), HIGHEST_ENERGY)
        if state.permittivity is not None:
            tables["eps_rel"] = x, state.relative_permittivity(inside, state.conditions)
        return tables

    def interpolation_tables(self) -> dict[str, str]:
        """By file name."""
        return {
            f"{name}.txt": _table([f"x (m)  {name} (1)"], [x * constants.ANGSTROM, values])
            for name, (x, values) in self._tables.items()
        }

    def parameters(self) -> str:
        """The constants are spelt out, so that the files mean the same in any version of COMSOL."""
        profile, state, metre = self.profile, self._state, constants.ANGSTROM
        entries: list[Entry] = [
            ("c0", f"{1000 * self.molarity:.15g}[mol/m^3]", "Bulk concentration of the salt"),
            ("T0", f"{profile.temperature!r}[K]", "Temperature"),
            ("eps_w", repr(bulk_permittivity(state)), "Relative permittivity of water at T0"),
            ("eps_vac", f"{constants.VACUUM_PERMITTIVITY!r}[F/m]", "Permittivity of vacuum"),
            ("q_e", f"{constants.ELEMENTARY_CHARGE!r}[C]", "Elementary charge"),
            ("k_Bo", f"{constants.BOLTZMANN!r}[J/K]", "Boltzmann constant"),
            ("N_Av", f"{constants.AVOGADRO!r}[1/mol]", "Avogadro constant"),
        ]
        for ion, charge, *_ in state.ions:
            name, step = symbol(ion), profile.steps[ion]
            share = profile.bulk_concentration[ion] / self.molarity
            entries.append((f"z_{name}", str(charge), f"Charge number of {ion}"))
            entries.append((f"nu_{name}", f"{share:.15g}", f"Bulk {ion} over c0"))
            entries.append((f"d_{name}", f"{step.d * metre:.15g}[m]", f"Width of the step of {ion}"))
            if step.w < math.inf:
                entries.append((f"W_{name}", repr(step.w), f"Energy of the step of {ion}, in kT"))
        if self._image_offset:
            description = "The image energy is taken this much deeper than the ion"
            entries.append(("x_img", f"{self._image_offset * metre:.15g}[m]", description))
        if state.ion_volume:
            entries.append(("v_ion", f"{state.ion_volume * metre**3:.15g}[m^3]", "Volume of an ion"))
        if state.surface_charge:
            fixed = state.surface_charge * constants.ELEMENTARY_CHARGE / metre**2
            entries.append(("sigma_0", f"{fixed:.15g}[C/m^2]", "Fixed charge at the surface"))
        strength = "+".join(f"nu_{name}*z_{name}^2" for name in map(symbol, profile.steps))
        entries += [
            ("V_th", "k_Bo*T0/q_e", "Thermal voltage"),
            ("l_B", "q_e/(4*pi*eps_vac*eps_w*V_th)", "Bjerrum length"),
            ("kappa_D", f"sqrt(4*pi*l_B*N_Av*c0*({strength}))", "Inverse Debye length"),
            ("L_far", f"{profile.nodes[-1] * metre:.15g}[m]", "Far end of the mesh"),
        ]
        return _lines(entries)

    def variables(self) -> str:
        entries: list[Entry] = []
        if self._image_offset:
            entries.append(("W_img", "l_B*exp(-2*kappa_D*(x+x_img))/(4*(x+x_img))", _IMAGE_ENERGY))
        elif self._image:
            entries.append(("W_img", "l_B*exp(-2*kappa_D*x)/(4*max(x,1e-15[m]))", _IMAGE_ENERGY))
        names, factors = {ion: symbol(ion) for ion in self.profile.steps}, {}
        for ion, name in names.items():
            inside = f"exp(-W_{name})" if self.profile.steps[ion].w < math.inf else "0"
            exponent = f"-z_{name}*V/V_th" + (f"-z_{name}^2*W_img" if self._image else "")
            exponent += f"-E_{name}(x)" if f"E_{name}" in self._tables else ""
            factors[ion] = f"if(x<d_{name},{inside},1)*exp({exponent})"
        if self._state.ion_volume:
            entries += [(f"b_{names[ion]}", factor, f"Boltzmann factor of {ion}") for ion, factor in factors.items()]
            filled = "+".join(f"nu_{name}*(b_{name}-1)" for name in names.values())
            entries.append(("crowding", f"1+v_ion*N_Av*c0*({filled})", "Denominator of Bikerman's law"))
            factors = {ion: f"b_{name}/crowding" for ion, name in names.items()}
        entries += [(f"c_{n}", f"nu_{n}*c0*{factors[ion]}", f"Concentration of {ion}") for ion, n in names.items()]
        charge = "+".join(f"z_{name}*c_{name}" for name in names.values())
        entries += [
            ("rho_ions", f"q_e*N_Av*({charge})", "Space charge density"),
            ("rho_far", "-eps_vac*eps_w*kappa_D*V", "Surface charge density that gives the Robin condition"),
        ]
        return _lines(entries)

    def solution(self) -> str:
        profile = self.profile
        labels = ["x (m)", "V (V)", *(f"c_{symbol(ion)} (mol/m^3)" for ion in profile.steps)]
        concentrations = (1000 * values for values in profile.concentration.values())
        columns = [profile.x * constants.ANGSTROM, profile.potential / 1000, *concentrations]
        return _table([f"Solved by tensiolyte {__version__}", "  ".join(labels)], columns)

    def instructions(self, far: str, energies_vary: bool) -> str:
        """`energies_vary` says whether the model's change with the concentration and temperature."""
        profile = self.profile
        far_end = "Ground" if far == "zero" else "Surface Charge Density, set to rho_far"
        surface = "Leave Zero Charge at x = 0"
        if self._state.surface_charge:
            surface = "At x = 0 add Surface Charge Density, set to sigma_0"
        medium = "eps_w*eps_rel(x)" if "eps_rel" in self._tables else "eps_w"
        concentrations = ", ".join(f"c_{symbol(ion)}" for ion in profile.steps)
        tables = "".join(
            f"\n   Add an Interpolation function named {name} from {name}.txt: linear, argument in m, value in 1."
            for name in self._tables
        )
        text = f"""\
{profile.solute} under {profile.model}, from tensiolyte {__version__}. These steps have not been run in COMSOL.

1. Start a 1D model with Electrostatics (potential V) and a Stationary study. The length unit is m.
2. Global Definitions > Parameters: load parameters.txt.{tables}
3. Component > Definitions > Variables: load variables.txt.
4. Mesh > Import: mesh.mphtxt. Each layer is a domain; the air is at x = 0.
5. Make the medium water, and keep quadratic or higher elements.
   COMSOL 6.2 and earlier: in Charge Conservation, set the relative permittivity to User defined, {medium}.
   COMSOL 6.3 and later: the default node is Free Space, which is a vacuum. Add Charge Conservation in Fluids
   on all domains, and set its relative permittivity to User defined, {medium}.
6. Add Space Charge Density on all domains, set to rho_ions.
7. {surface}. At x = L_far add {far_end}.
8. Solve, then export V, and {concentrations} if you wish, as a data file.
9. Run 'tensiolyte comsol compare FILE --model {profile.model}' with the solute and options
   that you gave to 'comsol export'.

solution.txt is our solution. Load it as an Interpolation function of one argument to compare inside COMSOL.
A sweep may vary c0, T0, eps_w, d_<ion> and W_<ion>. Its mesh needs a node on each step, and
must reach as many Debye lengths past them as this one.
"""
        if energies_vary:
            text += (
                f"Under {profile.model} the energies may change with c0 and T0, and these do not. To follow it, "
                "export each.\n"
            )
        return text


def _holds(ion: Ion, image: Image) -> bool:
    return any(term is image for term in ion.sampled)


def _lines(entries: list[Entry]) -> str:
    return "".join(f'{name} {expression} "{description}"\n' for name, expression, description in entries)


def _table(heading: list[str], columns: list[Floats]) -> str:
    rows = ("  ".join(f"{value:.15e}" for value in row) for row in zip(*columns, strict=True))
    return "\n".join([*(f"% {line}" for line in heading), *rows]) + "\n"

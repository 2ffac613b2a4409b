"""A user's own theory of the surface."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import chain, count
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from tensiolyte.chemistry.arrays import number_between
from tensiolyte.chemistry.request import MAX_COMPONENTS
from tensiolyte.double_layer.energies import Energy, EnergyLike, Image, Sum, Term, terms_of
from tensiolyte.errors import InputError, quote
from tensiolyte.models.own_ions import OwnIons

PERMITTIVITY = "permittivity"
"""The owner of the permittivity's parameters."""
MAX_DIAMETER = 100.0
MAX_CHARGE = 5000.0
MAX_NAME = 200


@dataclass(frozen=True, eq=False, repr=False)
class Surface:
    """Your own theory of the surface, to give as the `model` of any call.

    With u the potential in kT/e, n the bulk densities and l_B the Bjerrum length, it poses

        (eps(x) u')' = -4 pi l_B sum z_j rho_j,        eps(0) u'(0) = -4 pi l_B charge
        rho_j = n_j b_j / (1 + v sum n_k (b_k - 1)),   b_j = exp(-z_j u - W_j(x)),   v = ion_diameter^3

    The bulk is that of `mpb2`, with Pitzer's activities.

    Attributes:
        energies: W(x) of each ion: a `Step`, an `Image`, an `Energy`, a function, 0, or a sum of these. Every ion of
            a solution needs an entry.
        permittivity: eps(x), over that of the bulk, as a function like those of `Energy`. By default 1. It acts on
            the field alone, so a Born energy is yours to add.
        bulk_permittivity: The relative permittivity of the bulk, from 1 to 1000. By default that of water.
        ion_diameter: In angstrom, up to 100, for Bikerman's crowding. By default the ions are points.
        charge: Fixed at x = 0, in mC/m2, up to 5000 in size. A charged surface has profiles and excesses, but no
            tension.
        like: Ions of your own, each with the known ion whose bulk properties it takes, as in `{"X-": "Cl-"}`.
        name: What results and figures call it.

    Raises:
        InputError: An ion is unknown, an energy is of none of these kinds, or a number is out of range.
    """

    energies: Mapping[str, EnergyLike]
    _: KW_ONLY
    permittivity: Callable[..., ArrayLike] | Energy | None = None
    bulk_permittivity: float | None = None
    ion_diameter: float = 0.0
    charge: float = 0.0
    like: Mapping[str, str] = field(default_factory=dict)
    name: str = "surface"

    def __post_init__(self) -> None:
        own_ions, bulk = OwnIons.of({} if self.like is None else self.like), self.bulk_permittivity
        checked = {
            "energies": _checked_energies(self.energies, own_ions),
            "permittivity": _checked_permittivity(self.permittivity),
            "bulk_permittivity": None if bulk is None else number_between(bulk, "bulk_permittivity", 1, 1000),
            "ion_diameter": number_between(self.ion_diameter, "ion_diameter (angstrom)", 0, MAX_DIAMETER, "angstrom"),
            "charge": number_between(self.charge, "charge (mC/m2)", -MAX_CHARGE, MAX_CHARGE, "mC/m2"),
            "like": {own.name: known.name for own, known in own_ions.like.items()},
        }
        if not isinstance(self.name, str) or not 0 < len(self.name) <= MAX_NAME or not self.name.isprintable():
            raise InputError(f"the name of a surface must be one line of up to {MAX_NAME} characters")
        vars(self).update(checked)

    @property
    def parameters(self) -> dict[str, float]:
        """The numbers that can be set, fitted or swept, by names such as "I-.depth".

        Where two terms of one ion have a parameter of one name, the second is called as in "I-.depth_2".
        """
        return {name: term.parameters[key] for name, (_, term, key) in parameter_places(self).items()}

    def __repr__(self) -> str:
        settings = {name: value for name, value in vars(self).items() if value and name not in ("energies", "name")}
        lines = (f"  {name}: {value!r}" for name, value in {**self.energies, **settings}.items())
        return "\n".join([f"Surface {self.name!r}", *lines])


def terms_by_owner(surface: Surface) -> dict[str, tuple[Term, ...]]:
    terms = {ion: terms_of(energy) for ion, energy in surface.energies.items()}
    return terms if surface.permittivity is None else terms | {PERMITTIVITY: terms_of(surface.permittivity)}


class Place(NamedTuple):
    """Where a parameter is."""

    position: tuple[str, int]
    """Its owner, and which of the owner's terms."""
    term: Term
    key: str


def parameter_places(surface: Surface) -> dict[str, Place]:
    places: dict[str, Place] = {}
    for owner, terms in terms_by_owner(surface).items():
        for index, term in enumerate(terms):
            for key in term.parameters:
                names = chain([f"{owner}.{key}"], (f"{owner}.{key}_{number}" for number in count(2)))
                places[next(name for name in names if name not in places)] = Place((owner, index), term, key)
    return places


def with_parameters(surface: Surface, values: Mapping[str, float]) -> Surface:
    """`values` go by the names of `Surface.parameters`."""
    if not values:
        return surface
    places, terms = parameter_places(surface), {owner: list(its) for owner, its in terms_by_owner(surface).items()}
    for name, value in values.items():
        (owner, index), _, key = places[name]
        terms[owner][index] = terms[owner][index].with_parameters({key: value})
    permittivity: Any = terms.pop(PERMITTIVITY, [None])[0]
    return replace(surface, energies={ion: Sum(tuple(its)) for ion, its in terms.items()}, permittivity=permittivity)


def _checked_energies(energies: object, own_ions: OwnIons) -> dict[str, Sum]:
    if not isinstance(energies, Mapping) or not 0 < len(energies) <= MAX_COMPONENTS:
        raise InputError(f"a surface needs a dict of energies, such as {{'Na+': Step(2.5)}}, not {quote(energies)}")
    first_of_kind: dict[object, Term] = {}

    def shared(term: Term) -> Term:
        """Equal terms become one object, which the solver then samples once for all their ions."""
        if isinstance(term, Energy):
            return first_of_kind.setdefault((id(term.function), term.breaks, *term.parameters.items()), term)
        return first_of_kind.setdefault(term, term) if isinstance(term, Image) else term

    checked: dict[str, Sum] = {}
    for name, energy in energies.items():
        ion = own_ions.parse_ion(name)
        if ion.name in checked:
            raise InputError(f"the surface names {ion.name} twice, the second time as {quote(name)}")
        try:
            checked[ion.name] = Sum(tuple(map(shared, terms_of(energy))))
        except InputError as error:
            raise InputError(f"the energy of {ion.name}: {error}") from None
    return checked


def _checked_permittivity(given: object) -> Energy | None:
    if given is None or (isinstance(given, int | float) and given == 1):
        return None
    if isinstance(given, Energy):
        return given
    if not callable(given):
        raise InputError(
            f"the permittivity must be a positive function of x that decays to 1, not {quote(given)}; a constant "
            "is given as bulk_permittivity"
        )
    return Energy(given)

"""The equation of the double layer in UFL: for every test function v,

    integral of (eps u' v' - 4 pi l_B sum z rho(u) v) dx = 0

The mesh is a chain of unit cells. The permittivity, the ions' weights and each cell's true width are sampled at the
quadrature points and come as data, so the forms compile once and serve every solution and every energy.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import basix.ufl
import ufl

from tensiolyte.double_layer.boltzmann import charges_up_to, response
from tensiolyte.double_layer.jit import compile_forms
from tensiolyte.double_layer.sampling import sampling_for

# The data of a point: the permittivity over the cell's width, then a weight for each charge times 4 pi l_B and the
# width. With crowding the last is the volume of an ion over that same product.
STIFFNESS, FIRST_WEIGHT, VOLUME = 0, 1, -1


class FormKind(NamedTuple):
    """All that the compiled forms depend on."""

    degree: int
    largest_charge: int
    is_crowded: bool

    @property
    def data_size(self) -> int:
        return FIRST_WEIGHT + 2 * self.largest_charge + self.is_crowded


@dataclass(frozen=True)
class Forms:
    """The compiled forms, and the UFL symbols to which a mesh binds its functions."""

    kind: FormKind
    domain: Any
    potential: Any
    data: Any
    residual: Any
    jacobian: Any


@cache
def forms_for(kind: FormKind) -> Forms:
    sampling, charges = sampling_for(kind.degree), charges_up_to(kind.largest_charge)
    domain = ufl.Mesh(basix.ufl.element("Lagrange", "interval", 1, shape=(1,)))
    lagrange = basix.ufl.element("Lagrange", "interval", kind.degree, basix.LagrangeVariant.gll_warped)
    samples = basix.ufl.quadrature_element(
        "interval",
        value_shape=(kind.data_size,),
        points=sampling.points[sampling.gauss, None],
        weights=sampling.weights[0, sampling.gauss],
    )
    space = ufl.FunctionSpace(domain, lagrange)
    u, v, data = ufl.Coefficient(space), ufl.TestFunction(space), ufl.Coefficient(ufl.FunctionSpace(domain, samples))

    weights = [data[FIRST_WEIGHT + k] for k in range(len(charges))]
    factors = response(u, weights, data[kind.data_size + VOLUME] if kind.is_crowded else None, ufl.exp)
    charge = sum(z * weight * factor for z, weight, factor in zip(charges, weights, factors, strict=True))

    residual = (data[STIFFNESS] * u.dx(0) * v.dx(0) - charge * v) * ufl.dx(domain)
    jacobian = ufl.derivative(residual, u)
    return Forms(kind, domain, u, data, *compile_forms([residual, jacobian]))

import pytest
from scipy import constants

import tensiolyte as tl
from tensiolyte.chemistry.units import parse_quantity


@pytest.mark.parametrize(
    ("text", "pascals"),
    [
        ("10", 1e7),
        ("10 MPa", 1e7),
        ("250kPa", 2.5e5),
        ("1e7Pa", 1e7),
        ("100bar", 100 * constants.bar),
        ("1500 PSI", 1500 * constants.psi),
        ("2atm", 2 * constants.atm),
    ],
)
def test_pressures_are_read_in_megapascals(text, pascals):
    assert parse_quantity(text, "MPa") == pytest.approx(pascals / 1e6, rel=1e-12)


@pytest.mark.parametrize("text", ["", "bar", "10 psig", "nan", "1e999", "10 K"])
def test_what_is_no_pressure_is_refused(text):
    with pytest.raises(tl.InputError, match="pressure"):
        parse_quantity(text, "MPa")

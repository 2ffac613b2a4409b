"""A regression check. The table is our own output: it shows that results have not moved, not that they are right."""

import pytest

from validation.regression import SECTIONS, changes, stored


@pytest.mark.parametrize("section", SECTIONS)
def test_no_result_has_moved(section, past_range):
    moved = "\n".join(changes(section))
    assert not moved, f"{moved}\nIf this is meant, run: scripts/python studies/validation/regression.py --ship"


def test_the_table_holds_nothing_that_goes_unchecked():
    assert stored().keys() == SECTIONS.keys()

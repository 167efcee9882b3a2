import pytest

from refimpl.reference import text
from refimpl.validation import wording


@pytest.mark.parametrize("inert", [text.inert, wording.inert], ids=["golden", "validate"])
def test_no_cell_starts_a_formula_whatever_the_separator(inert):
    assert inert("=1+1") == "'=1+1"
    assert inert("a;=1+1") == "a;'=1+1"
    assert inert("a-b; c") == "a-b; c"

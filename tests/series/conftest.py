from fractions import Fraction

import mpmath
import pytest


@pytest.fixture
def mp():
    """A context for reference values, so that no test changes mpmath's global precision."""
    ctx = mpmath.MPContext()
    ctx.dps = 40
    return ctx


@pytest.fixture
def exactly():
    """The exact value of an mpmath number."""
    return lambda number: Fraction(*mpmath.libmp.to_rational(number._mpf_))

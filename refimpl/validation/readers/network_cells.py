"""Numbers that are worked out from a network file, as the cells of a sheet."""

import math
from decimal import Decimal
from fractions import Fraction

from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.exact import MAX_EXPONENT
from refimpl.validation.cells import Absent, Figure

FREQUENCY, EPS_EFF, Z0, ATTENUATION = "freq [Hz]", "eps_eff", "z0 [ohm]", "attenuation [Np/m]"
DOUBLE_ROUNDING = 1e-15

_LARGEST = 10.0**MAX_EXPONENT
_ZERO = Fraction(0)


def frequency_cell(freq: float) -> str:
    # Fifteen digits undo the float product of 75.35 and 1e9.
    return f"{freq:.14e}"


def figure_of(number: complex, doubt: float) -> Figure | Absent:
    if not all(abs(part) < _LARGEST for part in (number.real, number.imag, doubt)):
        return Absent("the file's numbers do not determine it")
    text = f"{number.real!r}{number.imag:+}j"
    return Figure(text, _exact(number.real), _exact(doubt), _exact(number.imag))


def eps_eff_of(beta: float, doubt: float, freq: float) -> Figure | Absent:
    if beta <= 0:
        return Absent("the file gives no wave that travels forward")
    n, share = beta * SPEED_OF_LIGHT / (math.tau * freq), doubt / beta
    return figure_of(n * n, n * n * (share * (2 + share) + DOUBLE_ROUNDING))


def _exact(number: float) -> Fraction:
    """A float means its shortest spelling."""
    return Fraction(Decimal(repr(number))) if abs(number) * _LARGEST > 1 else _ZERO

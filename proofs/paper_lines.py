"""Lines under the paper's conventions: η0 = 120π, no lid, and S = a − W, all in units of h."""

from fractions import Fraction
from functools import cache

import refimpl

from .full_wave import Mode

TABLE_ER = "9.6"


@cache
def static_line(width: str, order: int, gap: int | None = None, er: str = TABLE_ER) -> Mode:
    box_width = None if gap is None else Fraction(width) + gap
    line = refimpl.microstrip(
        width=width, height=1, er=er, box_width=box_width, order=order, eta0="120pi", digits=10
    )
    return Mode(float(line.n), float(line.z0))


def product_error(line: Mode, reference: Mode) -> float:
    """The paper's δ(nZ), in percent."""
    return 100 * abs(line.n * line.z0 / (reference.n * reference.z0) - 1)

"""Lines under the paper's conventions: η0 = 120π, no lid, and S = a − W, all in units of h."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

import refimpl

TABLE_ER = "9.6"


class SlowingAndImpedance(NamedTuple):
    n: float
    z0: float

    @property
    def product(self) -> float:
        return self.n * self.z0


@cache
def dispersion(
    width: str, order: int | None, gap: int | None, er: str, frequencies: tuple[str, ...], digits: int = 9
) -> tuple[SlowingAndImpedance, ...]:
    """One line at each f_n in GHz·mm, "0" being quasi-static. Z is the power–current impedance."""
    sweep = refimpl.microstrip(
        width=f"{width}mm",
        height="1mm",
        er=er,
        box_width=None if gap is None else f"{Fraction(width) + gap}mm",
        freq=[f"{each}GHz" for each in frequencies],
        order=order,
        eta0="120pi",
        digits=digits,
        workers=1,
    )
    return tuple(SlowingAndImpedance(float(line.n), float(line.z0)) for line in sweep)


def static_line(width: str, order: int, gap: int | None = None, er: str = TABLE_ER) -> SlowingAndImpedance:
    return dispersion(width, order, gap, er, ("0",), 10)[0]


def product_error(line: SlowingAndImpedance, reference: SlowingAndImpedance) -> float:
    """The paper's δ(nZ), in percent."""
    return 100 * abs(line.product / reference.product - 1)

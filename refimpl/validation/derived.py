"""Results that other solvers give, and that are products of the reference's own."""

from collections.abc import Iterable
from fractions import Fraction

from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.quantity import Enclosure, Quantity

_C = Fraction(SPEED_OF_LIGHT)
# A factor, and the power of each result. L and C are a static line's own, and follow so at a frequency.
FORMULAS: dict[str, tuple[Fraction, dict[str, int]]] = {
    "delay": (1 / _C, {"n": 1}),
    "velocity": (_C, {"n": -1}),
    "velocity_factor": (Fraction(1), {"n": -1}),
    "conductance": (Fraction(1), {"beta": 1, "tan_delta_eff": 1, "z0": -1}),
    **{f"inductance{how}": (1 / _C, {"n": 1, f"z0{how}": 1}) for how in ("", "_pv", "_vi")},
    **{f"capacitance{how}": (1 / _C, {"n": 1, f"z0{how}": -1}) for how in ("", "_pv", "_vi")},
}


def product(factor: Fraction, powers: Iterable[tuple[Quantity, int]], digits: int, unit: str) -> Quantity:
    """No part's ball holds zero unless it is zero, so the product is at its extremes at their ends."""
    ends, is_proved = {factor}, True
    for part, power in powers:
        middle, radius = Fraction(part.decimal), Fraction(part.decimal_radius)
        products = [end * (middle + side * radius) ** power for end in ends for side in (-1, 1)]
        ends, is_proved = {min(products), max(products)}, is_proved and part.status == "proved"
    ball = Enclosure((max(ends) + min(ends)) / 2, (max(ends) - min(ends)) / 2)
    return Quantity.rounded(ball, digits, "proved" if is_proved else "estimated", unit)

"""What each slip does to n and Z, alone, on one ordinary line."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from refimpl import series
from refimpl.model.constants import CODATA_2022
from refimpl.model.microstrip import Microstrip
from refimpl.series.slips import Slip
from refimpl.series.static import solve_with_slips

from ..record import Effect
from .ties import computed

_WIDTH, _ER = 3, Fraction("9.6")
_NAME = f"the open line with W/h = {_WIDTH} and ε = {float(_ER)}"


def effect_of(slip: Slip) -> Effect:
    line = Microstrip(Fraction(_WIDTH), Fraction(1), _ER)
    wrong, right = (
        solve_with_slips(line, 7, None, CODATA_2022, each).enclosures for each in (slip, Slip.NONE)
    )
    return Effect(_NAME, *(float(wrong[key].midpoint / right[key].midpoint - 1) for key in ("n", "z0")))


def effect_of_shift(shift: Callable[[float], float]) -> Effect:
    """For a slip that adds `shift(ε)` to P_00(ε) and changes no other entry."""

    def change_in_capacitance(er: Fraction) -> float:
        # The orders past K = 7 change nothing that is printed.
        matrix = [
            [computed(series.P_ql, *sorted((row, column)), width=_WIDTH, height=1, er=er) for row in range(4)]
            for column in range(4)
        ]
        return 1 / (1 + shift(float(er)) * float(np.linalg.inv(matrix)[0, 0]))

    loaded, air = change_in_capacitance(_ER), change_in_capacitance(Fraction(1))
    return Effect(_NAME, (loaded / air) ** 0.5 - 1, (loaded * air) ** -0.5 - 1)

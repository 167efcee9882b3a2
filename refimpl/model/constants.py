"""The constants of free space. The speed of light is exact; η0 is a convention that the caller picks."""

import math
from dataclasses import dataclass
from fractions import Fraction

from refimpl.model.errors import InputError
from refimpl.model.exact import brief, exact, quoted, spell, tidy

SPEED_OF_LIGHT = 299_792_458


@dataclass(frozen=True)
class Eta0:
    """The impedance of free space in ohms: `factor`, times π if `times_pi`. It fixes ε0 and μ0 too."""

    name: str
    factor: Fraction
    times_pi: bool = False

    @property
    def rough_ohms(self) -> Fraction:
        """With π as a float: for plots, warnings and diagnoses, and never for a result."""
        return self.factor * (Fraction(math.pi) if self.times_pi else 1)


CODATA_2022 = Eta0("codata2022", Fraction("376.730313412"))
PAPER_ETA0 = Eta0("120pi", Fraction(120), times_pi=True)


def read_eta0(value: object) -> Eta0:
    if isinstance(value, str):
        text = tidy(value).lower().replace("π", "pi").replace("*", "").replace(" ", "")
        for known in (CODATA_2022, PAPER_ETA0):
            if text == known.name:
                return known
        if text[:1].isalpha() or text[-1:].isalpha():
            raise InputError(f"eta0 must be codata2022, 120pi or a number of ohms, not {quoted(value)}.")
    ohms = exact(value, "eta0")
    if ohms <= 0:
        raise InputError(f"eta0 must be positive, not {brief(ohms)}.")
    return Eta0(spell(ohms), ohms)

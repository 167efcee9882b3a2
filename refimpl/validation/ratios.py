"""Lengths that a table gives as a ratio, such as W/h."""

from fractions import Fraction

from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.model.options import OPTIONS
from refimpl.model.units import Reading, Written
from refimpl.validation.cells import Absent, Figure
from refimpl.validation.geometry import lengths_of


def apply_ratio(parts: tuple[str, str], ratio: Figure | Absent, given: dict[str, Reading]) -> None:
    """Add to `given` whichever of the two lengths it lacks. If it has neither, the second is 1."""
    top, bottom = parts
    if isinstance(ratio, Absent) or ratio.value < 0 or not (ratio.value or top == "thickness"):
        raise InputError(f"{top}/{bottom} must be a number above zero.")
    if top not in given and bottom not in given:
        # A box may be in units of the height, but nothing says that any other length is.
        others = [name for name in lengths_of(given) if bottom != "height" or not name.startswith("box")]
        if others:
            raise InputError(
                f"{top}/{bottom} does not set the scale beside the {others[0]}: add {OPTIONS[bottom].flag}."
            )
        given[bottom] = Reading(Fraction(1), Written.BARE)
    above, below = (given[name].value if name in given else None for name in parts)
    if isinstance(above, Fraction) and isinstance(below, Fraction):
        if abs(above - ratio.value * below) > (ratio.rounding + ratio.value / 10**12) * abs(below):
            raise InputError(f"{quoted(ratio.text)} conflicts with the {top} and the {bottom}.")
    elif isinstance(below, Fraction):
        given[top] = Reading(ratio.value * below, given[bottom].written)
    elif isinstance(above, Fraction) and bottom not in given:
        given[bottom] = Reading(above / ratio.value, given[top].written)
    else:
        raise InputError(f"{top}/{bottom} needs a finite {bottom}.")

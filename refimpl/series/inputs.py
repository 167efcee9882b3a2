"""The door of the public calls: exact values from what the caller passed, or an InputError."""

from fractions import Fraction

from refimpl.model.accuracy import MAX_DIGITS
from refimpl.model.errors import InputError
from refimpl.model.exact import Number, exact, whole_number
from refimpl.model.microstrip import Microstrip
from refimpl.model.units import first_bare_length, read_length
from refimpl.series import limits


def read_digits(digits: object) -> int:
    return whole_number(digits, "digits", 1, MAX_DIGITS)


def read_indices(q: object, l: object) -> tuple[int, int]:
    return whole_number(q, "q", 0, limits.MAX_INDEX), whole_number(l, "l", 0, limits.MAX_INDEX)


def read_line(
    width: Number,
    height: Number,
    er: Number,
    box_width: Number | None = None,
    box_height: Number | None = None,
) -> Microstrip:
    w, h, a, b = _lengths(
        {"width": width, "height": height, "box width": box_width, "box height": box_height}
    )
    line = Microstrip(_finite(w, "width"), _finite(h, "height"), exact(er, "er"), a, b)
    limits.check_proportions(line)
    return line


def read_walls(width: Number, box_width: Number) -> Fraction:
    """W/a."""
    w, a = _lengths({"width": width, "box width": box_width})
    w, a = _finite(w, "width"), _finite(a, "box width")
    # S_ql has no substrate; any height will do for the checks on the two widths.
    limits.check_proportions(Microstrip(w, w, Fraction(1), a))
    return w / a


def read_image(k: object, width: Number, height: Number) -> Fraction:
    """z = 2α̃/k."""
    line = read_line(width, height, 1)
    return line.width / (2 * line.height * whole_number(k, "k", 1, limits.MAX_IMAGE))


def _lengths(values: dict[str, Number | None]) -> list[Fraction | None]:
    readings = {name: read_length(value, name) for name, value in values.items()}
    first_bare_length({name: [reading] for name, reading in readings.items()})
    return [reading.value for reading in readings.values()]


def _finite(length: Fraction | None, name: str) -> Fraction:
    if length is None:
        raise InputError(f"{name} must be a finite length.")
    return length

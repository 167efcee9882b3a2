"""Lines whose quasi-TEM mode leaks, and the quasi-static values that stand in for them."""

from fractions import Fraction

from refimpl.lines.derive import at_frequency
from refimpl.lines.methods import check_limits
from refimpl.lines.mode_notes import static_leak
from refimpl.lines.types import LineType
from refimpl.model.constants import CODATA_2022
from refimpl.model.errors import RefimplError
from refimpl.model.keys import KEYS, MODES
from refimpl.model.quantity import Enclosure, Quantity
from refimpl.validation.geometry import Geometry, frequency_of, request_for, without_frequency
from refimpl.validation.reference import Reference


def leak_from_the_start(kind: LineType, geometry: Geometry) -> str:
    """The leak that begins at zero frequency, if any. A bound mode of such a line is not the user's mode."""
    try:
        static = request_for(kind, without_frequency(geometry), 1, CODATA_2022.name)
        # The static line's limits come first, as the search solves it.
        check_limits(static)
        for section in static.sections.values():
            if wave := static_leak(section):
                return f"the quasi-TEM {section.pattern.mode_name} leaks into {wave}"
    except RefimplError:
        pass  # Solving the line meets this again, and reports it.
    return ""


def standing_in(static: Reference, geometry: Geometry, leak: str = "") -> Reference:
    """The static line, with the beta and wavelength that its n gives at the geometry's frequency."""
    quantities = dict(static.quantities)
    for mode in ("", *MODES):
        if (n := quantities.get("n" + mode)) is not None:
            known = {"n": Enclosure(Fraction(n.decimal), Fraction(n.decimal_radius))}
            for name, x in at_frequency(known, frequency_of(geometry), static.digits).items():
                quantities[name + mode] = Quantity.rounded(x, static.digits, n.status, KEYS[name].unit)
    return static._replace(quantities=quantities, leak=leak)

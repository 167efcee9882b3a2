"""Lines whose quasi-TEM mode leaks, and the quasi-static values that stand in for them."""

from collections.abc import Iterator
from fractions import Fraction

from refimpl.lines.notes import static_leak
from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.errors import RefimplError
from refimpl.model.quantity import Enclosure, Quantity
from refimpl.model.solution import WAVE_UNITS
from refimpl.model.units import frequency_text
from refimpl.validation.inputs import Geometry, frequency_of
from refimpl.validation.kinds import MODES, LineKind
from refimpl.validation.reference import Reference
from refimpl.validation.variations import without_frequency


def leak_from_the_start(kind: LineKind, geometry: Geometry) -> str:
    """The leak that begins at zero frequency, if any. A bound mode of such a line is not the user's mode."""
    try:
        # The static line's limits come first, as the search solves it.
        kind.job(without_frequency(geometry), 1, "codata2022")
        for section in kind.sections(geometry):
            if wave := static_leak(section):
                return f"the quasi-TEM {section.pattern.mode_name} leaks into {wave}"
    except RefimplError:
        pass  # Solving the line meets this again, and reports it.
    return ""


def leak_in(error: str, geometry: Geometry) -> str:
    """A LeakError's sentence without its frequency, so that the rows of a sweep share it."""
    return error.removeprefix(f"at {frequency_text(frequency_of(geometry))} ").removesuffix(".")


def standing_in(static: Reference, geometry: Geometry, leak: str = "") -> Reference:
    """The static line, with the beta and wavelength that its n gives at the geometry's frequency."""
    quantities = dict(static.quantities)
    for mode in ("", *MODES):
        if (n := quantities.get("n" + mode)) is not None:
            waves = _waves(n, frequency_of(geometry), static.digits)
            quantities |= {name + mode: x for name, x in waves}
    return static._replace(quantities=quantities, leak=leak)


def _waves(n: Quantity, freq: Fraction, digits: int) -> Iterator[tuple[str, Quantity]]:
    from mpmath.libmp import pi_fixed

    bits = 4 * digits + 64
    wavelength = SPEED_OF_LIGHT / (freq * Fraction(n.decimal))
    beta = 2 * Fraction(int(pi_fixed(bits)), 2**bits) / wavelength
    spread = Fraction(n.decimal_radius) / (Fraction(n.decimal) - Fraction(n.decimal_radius)) + Fraction(
        4, 2**bits
    )
    for name, x in (("beta", beta), ("wavelength", wavelength)):
        yield name, Quantity.rounded(Enclosure(x, x * spread), digits, n.status, WAVE_UNITS[name])

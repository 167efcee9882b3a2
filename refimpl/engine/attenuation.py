"""What follows at a frequency from a mode's lossless values and their derivatives (docs/boards.md)."""

from collections.abc import Mapping
from fractions import Fraction

from flint import arb

from refimpl.engine.balls import ball, enclosure, ohms, plus_or_minus, precision
from refimpl.model.constants import SPEED_OF_LIGHT, Eta0
from refimpl.model.quantity import Enclosure, bits_for


def at_frequency(
    mode: Mapping[str, Enclosure], freq: Fraction, conductivity: Fraction | None, eta0: Eta0, digits: int
) -> dict[str, Enclosure]:
    """β and the wavelength; the dielectric's loss if `mode` has `tan_delta_eff`; and the metal's if asked."""
    with precision(bits_for(digits + 20)):
        given = {key: ball(x.midpoint) + plus_or_minus(ball(x.radius)) for key, x in mode.items()}
        k0, decibels = 2 * arb.pi() * ball(freq / SPEED_OF_LIGHT), 20 / arb(10).log()
        values = {"beta": k0 * given["n"], "wavelength": ball(SPEED_OF_LIGHT / freq) / given["n"]}
        parts = {}
        if "tan_delta_eff" in given:
            parts["attenuation_dielectric"] = decibels * values["beta"] * given["tan_delta_eff"] / 2
        if conductivity is not None:
            surface_resistance = (k0 * ohms(eta0) / ball(2 * conductivity)).sqrt()
            values["resistance"] = surface_resistance * given["recession"] / given["c_air_over_eps0"]
            parts["attenuation_conductor"] = decibels * values["resistance"] / (2 * given["z0"])
        if parts:
            values |= parts | {"attenuation": sum(parts.values(), arb(0))}
        return {key: enclosure(value) for key, value in values.items()}

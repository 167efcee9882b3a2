"""The R, L, G and C of a full-wave mode, and the modes of a section's matrices."""

from collections.abc import Collection, Mapping
from fractions import Fraction

from flint import acb, arb

from refimpl.engine.balls import ball, enclosure, precision
from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.keys import KEYS, MODES, PAIR_KEYS, RLGC, causes_of, split_entry, split_mode
from refimpl.model.quantity import Quantity, Status, bits_for
from refimpl.validation.matrix_values import ball_of, is_equal_pair

_OF_ONE_CAUSE = ("resistance", "conductance", "tan_delta_eff")


def with_circuit(
    found: Mapping[str, Quantity], freq: Fraction, digits: int, losses: Collection[str]
) -> dict[str, Quantity]:
    """A full-wave solution's results, and those that follow. A loss is there only with its own cause."""
    values: dict[str, arb] = {}
    with precision(bits_for(digits + 20)):
        for mode in ("", *MODES):
            if "z0" + mode in found:
                values |= {name + mode: x for name, x in _of_mode(found, mode, freq).items()}
        modes = equal_modes(found, freq, digits)
        modes |= {"z0_pi" + mode: modes["z0" + mode] for mode in MODES if modes}
        every = {**found, **modes, **_rounded(values, digits, "estimated")}
    return {
        name: x
        for name, x in every.items()
        if split_mode(split_entry(name)[0])[0] not in _OF_ONE_CAUSE or causes_of(name)[0] in losses
    }


def equal_modes(found: Mapping[str, Quantity], freq: Fraction, digits: int) -> dict[str, Quantity]:
    """The even and odd modes' results of an equal pair, from a section's R, L, G and C. Else none."""
    if not is_equal_pair(found.get, RLGC):
        return {}
    modes: dict[str, arb] = {}
    with precision(bits_for(digits + 20)):
        omega = 2 * arb.pi() * ball(freq)
        for mode, sign in zip(MODES, (1, -1), strict=True):
            entries = ([ball_of(found[x + at]) for at in ("_1_1", "_2_2", "_1_2")] for x in RLGC)
            values = {x: a.union(b) + sign * mutual for x, (a, b, mutual) in zip(RLGC, entries, strict=True)}
            # Z and Y over jω, whose roots are far from the cut.
            series = acb(values["inductance"], -values["resistance"] / omega).sqrt()
            shunt = acb(values["capacitance"], -values["conductance"] / omega).sqrt()
            wave, z0 = omega * series * shunt, series / shunt
            n = wave.real * SPEED_OF_LIGHT / omega
            values |= {"n": n, "eps_eff": n * n, "z0": z0.real, "z0_imag": z0.imag, "beta": wave.real}
            values |= {"wavelength": 2 * arb.pi() / wave.real, "attenuation": -20 * wave.imag / arb(10).log()}
            modes |= {name + mode: x for name, x in values.items()}
        for name, key in PAIR_KEYS.items():
            if name not in found:
                modes[name] = ball(key.factor) * modes[key.source]
        return _rounded(modes, digits, found["inductance_1_1"].status)


def _of_mode(found: Mapping[str, Quantity], mode: str, freq: Fraction) -> dict[str, arb]:
    """R + jωL = γZ0 and G + jωC = γ/Z0.

    Part of the dielectrics' loss is then in R. `tan_delta_eff` is the G/ωC that would take all of it.
    """

    def given(name: str) -> arb:
        return ball_of(found[name + mode]) if name + mode in found else arb(0)

    omega, nepers = 2 * arb.pi() * ball(freq), arb(10).log() / 20
    gamma, z0 = acb(nepers * given("attenuation"), given("beta")), acb(given("z0"), given("z0_imag"))
    # Dividing by a complex ball would give G the radius of ωC.
    square, series, shunt = z0.real**2 + z0.imag * z0.imag, gamma * z0, gamma * z0.conjugate()
    values = {
        "resistance": series.real,
        "inductance": series.imag / omega,
        "conductance": shunt.real / square,
        "capacitance": shunt.imag / square / omega,
    }
    if "attenuation_dielectric" + mode in found:
        values["tan_delta_eff"] = 2 * nepers * given("attenuation_dielectric") * z0.real / shunt.imag
    return values


def _rounded(values: Mapping[str, arb], digits: int, status: Status) -> dict[str, Quantity]:
    return {
        name: Quantity.rounded(enclosure(x), digits, status, (KEYS | PAIR_KEYS)[split_mode(name)[0]].unit)
        for name, x in values.items()
    }

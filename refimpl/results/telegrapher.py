"""A result as the telegrapher's equations have it: a series impedance and a shunt admittance per metre."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, arb

from refimpl.engine.balls import ball, plus_or_minus
from refimpl.model.keys import MODES, RLGC
from refimpl.model.matrices import entry_name
from refimpl.model.quantity import Quantity

_FLOAT_NOISE = 1e-12


class Telegrapher(NamedTuple):
    """Symmetric matrices of balls. `is_held_passive` says that the impedance's angle had to be cut."""

    series: acb_mat
    shunt: acb_mat
    is_held_passive: bool = False

    @property
    def is_active(self) -> bool:
        """Whether R or G has an eigenvalue that is negative beyond the error bounds."""
        for matrix in (self.series, self.shunt):
            rows = matrix.real.tolist()
            doubt = max(sum(float(x.rad()) for x in row) for row in rows)
            values = np.linalg.eigvalsh([[float(x.mid()) for x in row] for row in rows])
            if values[0] < -doubt - _FLOAT_NOISE * abs(values[-1]):
                return True
        return False


def has_constants(result: Mapping[str, Quantity]) -> bool:
    """Whether it gives them as R, L, G and C, and not as γ and an impedance."""
    return any(key in result for key in ("inductance_1_1", "conductance", "conductance_even"))


def signals_in(result: Mapping[str, Quantity]) -> int:
    """Zero, if it is no line."""
    if "z0" in result or "z0_even" in result:
        return 1 if "z0" in result else 2
    return sum(entry_name("inductance", i, i) in result for i in range(1, len(result) + 1))


def telegrapher_of(result: Mapping[str, Quantity], freq: Fraction) -> Telegrapher:
    """Call it at a set precision."""
    count, omega = signals_in(result), 2 * arb.pi() * ball(freq)
    if not freq:
        # No model that takes zero frequency has any loss there.
        return Telegrapher(acb_mat(count, count), acb_mat(count, count))
    if "inductance_1_1" in result:
        numbers = range(1, count + 1)
        rows = [[_of_constants(result, f"_{min(i, j)}_{max(i, j)}", omega) for j in numbers] for i in numbers]
        impedance, admittance = (acb_mat([[x[side] for x in row] for row in rows]) for side in (0, 1))
        return Telegrapher(impedance, admittance)
    modes = [
        (*_of_constants(result, end, omega), False) if has_constants(result) else _of_wave(result, end)
        for end in (MODES if count == 2 else ("",))
    ]
    series, shunt, held = zip(*modes, strict=True)
    return Telegrapher(_of_modes(*series), _of_modes(*shunt), any(held))


def _given(result: Mapping[str, Quantity], key: str) -> arb:
    """A loss that the result lacks is zero."""
    if (x := result.get(key)) is None:
        return arb(0)
    return ball(Fraction(x.decimal)) + plus_or_minus(ball(Fraction(x.decimal_radius)))


def _of_constants(result: Mapping[str, Quantity], ending: str, omega: arb) -> tuple[acb, acb]:
    resistance, inductance, conductance, capacitance = (_given(result, key + ending) for key in RLGC)
    return acb(resistance, omega * inductance), acb(conductance, omega * capacitance)


def _of_wave(result: Mapping[str, Quantity], ending: str) -> tuple[acb, acb, bool]:
    """γZ0 and γ/Z0. Both take power in only if |Im Z0|/Re Z0 ≤ α/β, which a leaky mode need not obey."""
    alpha = _given(result, "attenuation" + ending) * arb(10).log() / 20
    beta, real, imag = (_given(result, key + ending) for key in ("beta", "z0", "z0_imag"))
    most = abs(real * alpha / beta).mid()
    # A cut within the error bound only undoes the rounding.
    is_held = bool(abs(imag) > most)
    if abs(imag.mid()) > most:
        imag = arb(most if imag.mid() > 0 else -most, imag.rad())
    gamma, impedance = acb(alpha, beta), acb(real, imag)
    # Arb divides wide balls at a lower precision, and the midpoint is printed to many digits.
    rough = gamma / impedance
    return gamma * impedance, gamma.mid() / impedance.mid() + (rough - rough.mid()), is_held


def _of_modes(even: acb, odd: acb | None = None) -> acb_mat:
    if odd is None:
        return acb_mat([[even]])
    own, mutual = (even + odd) / 2, (even - odd) / 2
    return acb_mat([[own, mutual], [mutual, own]])

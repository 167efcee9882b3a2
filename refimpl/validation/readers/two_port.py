"""The phase and impedance of a uniform line, from its S-parameters."""

import cmath
import math
from collections.abc import Callable, Mapping
from itertools import dropwhile, pairwise
from typing import Any, NamedTuple

import numpy as np
from skrf.network import renormalize_s  # type: ignore[import-untyped]

from refimpl.model.errors import InputError
from refimpl.validation.cells import Absent

# A solver's mesh leaves some asymmetry; a taper or an amplifier leaves far more.
_MAX_ASYMMETRY = 0.05
# In turns: how near the slope of the phase must point to one branch.
_MAX_MISS = 0.3
# With one frequency there is no slope, and on a longer line the branches lie under 20% apart.
_MAX_BLIND_TURNS = 5


class Point(NamedTuple):
    """`phase` is βl, up to whole turns, and `nepers` is αl.

    Each doubt is what the rounding of S may cause, and that of the phase holds for `nepers` too.
    """

    phase: float
    phase_doubt: float
    z0: complex
    z0_doubt: float
    nepers: float


def solve(parsed: Any, index: int, rounding: float) -> Point | Absent:
    s, ports = parsed.s[index], parsed.z0[index]
    if not (np.isfinite(s).all() and np.isfinite(ports).all() and (ports.real > 0).all()):
        return Absent("an S-parameter or its reference impedance is not a usable number")
    resistance = float(ports[0].real)
    try:
        if (ports != resistance).any():
            s = renormalize_s(s[None], ports[None], resistance, "power", parsed.s_def or "power")[0]
        (s11, s12), (s21, s22) = s.tolist()
        if max(abs(s11 - s22), abs(s12 - s21)) > _MAX_ASYMMETRY:
            return Absent("the two-port is not symmetric and reciprocal, as a uniform line is")
        reflected, through = (s11 + s22) / 2, (s12 + s21) / 2
        growth, z = _line(reflected, through)
        nearby = [_line(reflected + rounding, through), _line(reflected, through + rounding)]
        phase_doubt = sum(abs(other / growth - 1) for other, _ in nearby)
        z_doubt = sum(abs(other - z) for _, other in nearby)
        nepers = math.log(abs(growth))
    except (ArithmeticError, ValueError, np.linalg.LinAlgError):
        return Absent("the S-parameters do not determine a line here")
    return Point(cmath.phase(growth), phase_doubt, z * resistance, z_doubt * resistance, nepers)


def _line(s11: complex, s21: complex) -> tuple[complex, complex]:
    """exp(γl), and Z over the ports' resistance, from the chain matrix's cosh γl, Z sinh γl and sinh γl/Z."""
    a = (1 - s11**2 + s21**2) / (2 * s21)
    b = ((1 + s11) ** 2 - s21**2) / (2 * s21)
    c = ((1 - s11) ** 2 - s21**2) / (2 * s21)
    z = cmath.sqrt(b / c)
    return a + b / z, z


def unwrapped(
    phases: Mapping[float, float], expected: Callable[[float], float | None], turns: int | None
) -> dict[float, float]:
    """βl by frequency, with its whole turns. `expected` is the reference's βl, where it has a mode."""
    if not phases:
        return {}
    # A finline's sweep may start below its cutoff, where the phase shows no branch.
    guided = dict(dropwhile(lambda x: expected(x[0]) is None, phases.items())) if turns is None else {}
    first = min(guided or phases)
    whole = {freq: phase % math.tau for freq, phase in phases.items() if freq <= first}
    whole[first] = _first_phase(guided, expected) if guided else whole[first] + (turns or 0) * math.tau
    for before, freq in pairwise(guided or phases):
        whole[freq] = _nearest(phases[freq], whole[before] * freq / before)
    return whole


def _first_phase(phases: Mapping[float, float], expected: Callable[[float], float | None]) -> float:
    """The branch that the file's own slope points to.

    The reference gives only the ratio of phase to slope. Taking the branch nearest to it instead would make
    any long line agree.
    """
    first = min(phases)
    start = expected(first) or 0.0
    # A span of about half a turn lifts the slope above the rounding.
    count = max(2, sum(start * (freq / first - 1) <= math.pi for freq in phases))
    span = list(phases)[:count]
    while (end := expected(span[-1])) is None:
        span.pop()
    if len(span) == 1:
        estimate, certain = start, start < _MAX_BLIND_TURNS * math.tau
    else:
        rise = end - start
        slope = rise / (span[-1] - first)
        seen = sum(_nearest(phases[b] - phases[a], slope * (b - a)) for a, b in pairwise(span))
        estimate = start * seen / rise if rise > 0 else start
        certain = rise > 0 and abs(_nearest(phases[first], estimate) - estimate) <= _MAX_MISS * math.tau
    if not certain:
        raise InputError(
            "the phase does not show how many whole wavelengths the line holds at the first frequency: "
            f"give --turns (the reference has {start / math.tau:.2f} wavelengths there)."
        )
    return _nearest(phases[first], estimate)


def _nearest(phase: float, target: float) -> float:
    return phase + math.tau * round((target - phase) / math.tau)

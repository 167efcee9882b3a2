"""The results of a line's modes, in floating point."""

import cmath
import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import TypeAlias

import numpy as np

from refimpl.engine.guided.measures import Measures
from refimpl.engine.guided.problem import Symmetry
from refimpl.engine.guided.search import Found
from refimpl.model.constants import SPEED_OF_LIGHT, Eta0

# Each result, with the size that its digits count against.
Results: TypeAlias = dict[str, tuple[float, float]]

_DECIBELS = 20 / math.log(10)


def results(measures: Measures, found: Found, freq: Fraction, eta0: Eta0) -> Results:
    omega, ohms = 2 * math.pi * float(freq), float(eta0.rough_ohms)
    if len(found.eps_effs) == 1:
        return _of_one_mode(measures, found, omega / SPEED_OF_LIGHT, ohms)
    values: Results = {}
    for number, eps_eff in enumerate(found.eps_effs, 1):
        wave = _of_wave(eps_eff, omega / SPEED_OF_LIGHT)
        values |= {
            f"{key}_{number}": (wave[key], abs(wave[key])) for key in ("eps_eff", "beta", "attenuation")
        }
    return values | dict(_of_circuit(measures, found, omega, ohms))


def _of_wave(eps_eff: complex, k0: float) -> dict[str, float]:
    n = cmath.sqrt(eps_eff)
    return {
        "n": n.real,
        "eps_eff": n.real**2,
        "beta": k0 * n.real,
        "wavelength": 2 * math.pi / (k0 * n.real),
        "attenuation": -_DECIBELS * k0 * n.imag + 0.0,
    }


def _of_one_mode(measures: Measures, found: Found, k0: float, ohms: float) -> Results:
    measured = measures.of_mode(found.vectors[0], found.eps_effs[0])
    values = _of_wave(found.eps_effs[0], k0)
    values |= {
        key: x.real * (ohms if key.startswith("z0") else _DECIBELS * k0) for key, x in measured.items()
    }
    z0 = measured["z0_pv" if measures.symmetry is Symmetry.SLOT else "z0_pi"]
    values |= {"z0": z0.real * ohms, "z0_over_eta0": z0.real}
    sized = {key: (x, abs(x)) for key, x in values.items()}
    return sized | {"z0_imag": (z0.imag * ohms, abs(z0 * ohms) * bool(z0.imag))}


def _of_circuit(
    measures: Measures, found: Found, omega: float, ohms: float
) -> Iterator[tuple[str, tuple[float, float]]]:
    """The symmetric Z and Y whose modes have these γ, currents and complex powers."""
    currents, voltages = measures.circuit(found.vectors, found.eps_effs)
    gammas = 1j * omega / SPEED_OF_LIGHT * np.sqrt(found.eps_effs)
    has_loss = any(x.imag for x in found.eps_effs)
    for (real, imag), matrix in (
        (("resistance", "inductance"), voltages * gammas @ np.linalg.inv(currents) * ohms),
        (("conductance", "capacitance"), currents * gammas @ np.linalg.inv(voltages) / ohms),
    ):
        for i, j in combinations_with_replacement(range(len(matrix)), 2):
            x, size = complex(matrix[i, j] + matrix[j, i]) / 2, math.sqrt(abs(matrix[i, i] * matrix[j, j]))
            yield f"{real}_{i + 1}_{j + 1}", (x.real, size) if has_loss else (0.0, 0.0)
            yield f"{imag}_{i + 1}_{j + 1}", (x.imag / omega, size / omega)

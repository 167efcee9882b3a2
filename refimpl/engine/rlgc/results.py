"""A line's results from its series impedance Z and its shunt admittance Y (Lemma 43)."""

from collections.abc import Iterator
from fractions import Fraction
from typing import TypeAlias

from flint import acb, acb_mat, arb

from refimpl.engine.balls import ball, enclosure, plus_or_minus
from refimpl.engine.meshed.matrices import Sized, entries, sized
from refimpl.model.accuracy import TooCoarse
from refimpl.model.constants import SPEED_OF_LIGHT

# The phase constant, and the attenuation in nepers.
_Wave: TypeAlias = tuple[arb, arb]


def results(series: acb_mat, shunt: acb_mat, freq: Fraction) -> Iterator[Sized]:
    omega, count = 2 * arb.pi() * ball(freq), series.nrows()
    k0, decibels = omega / SPEED_OF_LIGHT, 20 / arb(10).log()
    matrices = {
        "resistance": series.real,
        "inductance": series.imag / omega,
        "conductance": shunt.real,
        "capacitance": shunt.imag / omega,
    }
    waves = [_wave(x) for x in _eigenvalues(-series * shunt)]
    for number, (beta, alpha) in enumerate(waves, 1):
        ending = f"_{number}" * (count > 1)
        yield from sized(
            {
                f"beta{ending}": beta,
                f"attenuation{ending}": decibels * alpha,
                f"eps_eff{ending}": (beta / k0) ** 2,
            }
        )
    gammas = [acb(alpha, beta) for beta, alpha in waves]
    if count == 1:
        yield from sized({name: x[0, 0] for name, x in matrices.items()})
        z0, beta = gammas[0] / shunt[0, 0], waves[0][0]
        yield from sized({"n": beta / k0, "wavelength": 2 * arb.pi() / beta, "z0": z0.real})
        yield "z0_imag", enclosure(z0.imag), enclosure(z0.real).midpoint
        return
    for name, matrix in matrices.items():
        yield from entries(name, matrix)
    if count == 2:
        try:
            z = (series + shunt.inv() * (gammas[0] * gammas[1])) / (gammas[0] + gammas[1])
            common = 1 / sum(z.inv().entries(), acb(0))
        except ZeroDivisionError:
            raise TooCoarse from None
        yield from sized({"z_diff": (z[0, 0] + z[1, 1] - 2 * z[0, 1]).real, "z_common": common.real})


def _wave(square: acb) -> _Wave:
    """Of (β − jα)². Found so, a small α keeps its digits."""
    beta = ((abs(square) + square.real) / 2).sqrt()
    return beta, -square.imag / (2 * beta)


def _eigenvalues(matrix: acb_mat) -> list[acb]:
    """With the highest β first. They may coincide. Those of a real matrix are real."""
    count = matrix.nrows()
    if count == 1:
        return [matrix[0, 0]]
    try:
        rows = matrix.mid().eig(right=True, algorithm="approx")[1].tolist()
        # Columns of unlike sizes would widen the discs.
        sizes = [max(abs(x).mid() for x in column) for column in zip(*rows, strict=True)]
        vectors = acb_mat([[x / size for x, size in zip(row, sizes, strict=True)] for row in rows]).mid()
        near = vectors.solve(matrix * vectors)
    except (ValueError, ZeroDivisionError):
        raise TooCoarse from None
    centres = [near[i, i].mid() for i in range(count)]
    radius = max(
        sum((abs(near[i, j] - centres[i] * (i == j)) for j in range(count)), arb(0)).abs_upper()
        for i in range(count)
    )
    is_real = all(x.imag.is_zero() for x in matrix.entries())
    found = []
    for centre in centres:
        is_alone = sum(not abs(centre - other) > 2 * radius for other in centres) == 1
        error = plus_or_minus(radius * (1 if is_alone else 2 * count - 1))
        found.append(acb(centre.real + error, 0 if is_real else centre.imag + error))
    return sorted(found, key=lambda x: -float(abs(x.mid()) + x.real.mid()))

"""The modes that the line's own sources excite most, by Arnoldi's method with a shift."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from refimpl.engine.guided.measures import Measures
from refimpl.engine.guided.problem import Symmetry
from refimpl.engine.guided.shifted import Shifted
from refimpl.engine.meshed.corners import Complexes, Floats, Mask
from refimpl.model.accuracy import TooCoarse

_MOST_SHIFTS, _MOST_STEPS = 6, 30
# Modes share a shift if the logarithms of their eps_eff are this close.
_CLUSTER = 1.2
# From one mesh to the next a mode moves by less than this share. More is a jump to another.
_MOST_CHANGE = 0.05
# A rough mesh can put a lateral wave this far above its own eps_eff. A weak mode must be further above.
_BARELY_BOUND = 2e-5, 5e-4
# The pencil has solutions with n = 0 and no field. No mode of a strip is as fast as this.
_LEAST_EPS_EFF, _LEAST_IN_SLOT = 0.3, 1e-7
# A Ritz vector with a larger residual is a mixture, however much the sources excite it.
_MIXTURE, _IDENTIFIED = 0.05, 1e-5
# Another mode is a rival if it has this share of the excitation, and is known this well.
_RIVAL_SHARE, _RIVAL_RESIDUAL = 0.02, 1e-3
# Against the most that any field has. A mode with less is not the line's own.
_LEAST_SHARE, _LEAST_IN_THE_OPEN, _LEAST_IN_BOX = 0.01, 1e-5, 1e-12


class Found(NamedTuple):
    """The slowest comes first. `rivals` are the eps_eff of other modes, each with its share against these."""

    eps_effs: list[complex]
    vectors: list[Complexes]
    rivals: list[tuple[complex, float]]


class _Ritz(NamedTuple):
    """The columns of `mixes` give each vector from the rows of `basis`."""

    eps_effs: Complexes
    residuals: Floats
    mixes: Complexes
    basis: Complexes


class _Excited(NamedTuple):
    """The modes that one search found, most excited first. `most` is the share that no field passes."""

    eps_effs: Complexes
    residuals: Floats
    shares: Floats
    most: float


def slowness(eps_effs: Complexes | Sequence[complex]) -> Floats:
    """What is compared with a lateral wave's eps_eff. A resistive line is slow, whatever its real part."""
    values = np.array(eps_effs, dtype=complex)
    return np.asarray(
        np.where(values.imag, np.maximum(values.real, 0.8 * np.sqrt(values).real ** 2), values.real)
    )


def most_excited(measures: Measures, shift: complex, fastest: float) -> Found:
    """One mode for each source. The shift moves to them, until a search from there agrees."""
    count, is_slot = len(measures.sources), measures.symmetry is Symmetry.SLOT
    shifts = [shift]
    for attempt in range(_MOST_SHIFTS):
        found = _excited_near(measures, shifts, 20 - 4 * (count > 2) - 5 * bool(attempt), fastest)
        eps_effs, residuals, shares, most = found
        if is_slot and attempt and not (shares * (residuals < _MIXTURE)).any():
            return Found([-1 + 0j], [], [])
        if attempt and residuals[:count].max() < _IDENTIFIED and shares[:count].min() > _LEAST_SHARE * most:
            chosen = _slowest_first(map(complex, eps_effs[:count]))
            return Found(chosen, [], _rivals(found, chosen, shares[:count].min()))
        best = eps_effs[:count].tolist()
        shifts = [_beside(x, 0.02) for x in _clusters(best)] if shares[:count].min() else [shifts[0] / 4]
    raise TooCoarse


def slowest_bound(measures: Measures, bound_above: float, densest: float) -> Found | None:
    """For one source, on a mesh with no stretch. Modes of an open side's own are barely excited."""
    shift, least = (
        1.001 * densest + 0j,
        _LEAST_IN_BOX if measures.pencil.problem.is_closed else _LEAST_IN_THE_OPEN,
    )
    for _ in range(_MOST_SHIFTS):
        eps_effs, residuals, shares, most = found = _excited(measures, shift, _MOST_STEPS)
        is_mode = (
            (eps_effs.real > bound_above * (1 + np.where(shares > _LEAST_SHARE * most, *_BARELY_BOUND)))
            & (residuals < _MIXTURE)
            & (shares > least * most)
        )
        is_mode |= _is_slowed_by_metal(measures, eps_effs, shares / most)
        if not is_mode.any():
            return None
        slowest = np.argmax(np.where(is_mode, (eps_effs**0.5).real, 0))
        if residuals[slowest] < _IDENTIFIED:
            chosen = [complex(eps_effs[slowest])]
            if measures.pencil.problem.has_walls:
                # A mode that is more like the line may be much faster.
                found = _excited(measures, 0.7 * chosen[0], 24)
            return Found(chosen, [], _rivals(found, chosen, shares[slowest]))
        shift = eps_effs[slowest] + (slowness(eps_effs)[slowest] - bound_above) / 20
    return None


def _rivals(found: _Excited, chosen: list[complex], share: float) -> list[tuple[complex, float]]:
    is_rival = (found.residuals < _RIVAL_RESIDUAL) & (
        found.shares > _RIVAL_SHARE * max(share, _LEAST_SHARE * found.most)
    )
    is_rival &= abs(found.eps_effs[:, None] / chosen - 1).min(axis=1) > 1e-4
    return [(complex(found.eps_effs[k]), float(found.shares[k] / share)) for k in np.flatnonzero(is_rival)]


def _excited(measures: Measures, shift: complex, steps: int, fastest: float = -np.inf) -> _Excited:
    eps_effs, residuals, mixes, basis = next(_arnoldi(measures, shift, steps))
    fields, drives = measures.stored(basis), measures.sources @ basis.T
    energies = fields.conj() @ fields.T
    shares = (abs(drives @ mixes) ** 2).sum(axis=0) / (mixes.conj() * (energies @ mixes)).sum(axis=0).real
    most = np.linalg.eigvalsh(drives @ np.linalg.pinv(energies, 1e-10, True) @ drives.conj().T)[0]
    least = _LEAST_IN_SLOT if measures.symmetry is Symmetry.SLOT else _LEAST_EPS_EFF
    # A mode of a very resistive line has an eps_eff that is nearly imaginary.
    shares *= (abs(eps_effs) > least) & (eps_effs.real > -abs(eps_effs.imag)) & (slowness(eps_effs) > fastest)
    # Such a mode is far from the first shift, and so is still a mixture there.
    is_slowed = _is_slowed_by_metal(measures, eps_effs, shares / most)
    residuals[is_slowed] = np.minimum(residuals[is_slowed], _MIXTURE / 2)
    return _most_excited_first(eps_effs, residuals, shares, float(most))


def _is_slowed_by_metal(measures: Measures, eps_effs: Complexes, shares: Floats) -> Mask:
    """Resistance, or a superconductor's inductance, can make a line slower than any of its dielectrics."""
    pencil = measures.pencil
    is_slow = (slowness(eps_effs) > max(pencil.problem.real_ers)) & (shares > _RIVAL_SHARE)
    return np.asarray(is_slow & pencil.layout.mesh.in_metal.any())


def _most_excited_first(eps_effs: Complexes, residuals: Floats, shares: Floats, most: float) -> _Excited:
    order = np.argsort(-shares * np.where(residuals < _MIXTURE, 1, 1e-9))
    return _Excited(eps_effs[order], residuals[order], shares[order], most)


def _excited_near(measures: Measures, shifts: list[complex], steps: int, fastest: float) -> _Excited:
    """Each mode is taken from the search whose shift is nearest."""
    parts, most = [], 0.0
    for number, shift in enumerate(shifts):
        eps_effs, residuals, shares, its_most = _excited(measures, shift, steps, fastest)
        own = abs(np.log(eps_effs[:, None] / shifts)).argmin(axis=1) == number
        parts.append((eps_effs[own], residuals[own], shares[own]))
        most = max(most, its_most)
    eps_effs, residuals, shares = map(np.concatenate, zip(*parts, strict=True))
    return _most_excited_first(eps_effs, residuals, shares, most)


def nearest(measures: Measures, known: list[complex], residual: float) -> Found:
    """The same modes as those `known` from a coarser mesh, which come slowest first."""
    vectors = [x for cluster in _clusters(known) for x in _nearest_vectors(measures, cluster, residual)]
    eps_effs = [measures.pencil.quotient(x) for x in vectors]
    if any(abs(x - old) > _MOST_CHANGE * max(1, abs(old)) for x, old in zip(eps_effs, known, strict=True)):
        raise TooCoarse
    return Found(eps_effs, vectors, [])


def _nearest_vectors(measures: Measures, known: list[complex], residual: float) -> list[Complexes]:
    for eps_effs, residuals, mixes, basis in _arnoldi(measures, _beside(known, 1e-5), 2):
        chosen = linear_sum_assignment(abs(np.array(known)[:, None] - eps_effs))[1]
        if residuals[chosen].max() < residual:
            return list(mixes[:, chosen].T @ basis)
    raise TooCoarse


def _clusters(eps_effs: list[complex]) -> list[list[complex]]:
    """Slowest first. A resistive signal's mode may be hundreds of times as slow as its neighbour's."""
    found: list[list[complex]] = []
    for x in _slowest_first(eps_effs):
        if not found or abs(np.log(complex(x / found[-1][0]))) > _CLUSTER:
            found.append([])
        found[-1].append(x)
    return found


def _slowest_first(eps_effs: Iterable[complex]) -> list[complex]:
    return sorted(eps_effs, key=lambda x: -(x**0.5).real)


def _beside(eps_effs: list[complex], share: float) -> complex:
    return complex(np.mean(eps_effs)) * (1 + share)


def _arnoldi(measures: Measures, shift: complex, least_steps: int) -> Iterator[_Ritz]:
    """In each step, every source's vector is carried on once."""
    pencil, sources, shifted = measures.pencil, measures.sources, Shifted(measures.pencil, shift)
    count, most = len(sources), len(sources) * _MOST_STEPS
    basis = np.zeros((most + count, pencil.size), dtype=sources.dtype)
    hessenberg = np.zeros((most + count, most + count), dtype=sources.dtype)
    for step in range(most + count):
        if not step % count:
            ahead = shifted.solve(-pencil.times_b(basis[step - count : step]) if step else sources)
        vector, column = ahead[step % count], hessenberg[:, step]
        for _ in range(2):
            column[:step] += (parts := (basis[:step] @ vector.conj()).conj())
            vector -= parts @ basis[:step]
        column[step] = np.linalg.norm(vector)
        basis[step], size = vector / column[step], step + 1 - count
        if size >= count * least_steps and not size % count:
            thetas, mixes = np.linalg.eig(hessenberg[:size, count : step + 1])
            residuals = np.linalg.norm(hessenberg[size:, count : step + 1] @ mixes, axis=0) / abs(thetas)
            yield _Ritz(shifted.shift + 1 / thetas.astype(complex), residuals, mixes, basis[:size])

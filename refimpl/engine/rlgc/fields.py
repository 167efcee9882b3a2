"""Trial fields at any frequency near one, from real systems at that one. No bound rests on their quality."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from refimpl.engine.meshed.conditions import potentials
from refimpl.engine.meshed.corners import Complexes, Floats
from refimpl.engine.meshed.drawing import Metal
from refimpl.engine.meshed.space import Space
from refimpl.engine.rlgc.lanczos import Lanczos
from refimpl.engine.rlgc.systems import Fluxes, Potentials, Trial

# With nothing held, less metal than this would leave the constant to rounding.
_LEAST_MASS = 1e-9


class Fields(NamedTuple):
    """The real parts for each signal, and then the imaginary parts. `amounts` go by path and function."""

    potential: Trial
    flux: Trial
    amounts: Floats


class Band:
    """`kappas` are each metal's at the middle frequency. `drives` go by batch of metal, cell and signal.

    A drive is χ, less a constant that keeps the potential small at low frequencies.
    """

    def __init__(self, space: Space, is_odd: bool, kappas: Mapping[Metal, complex]) -> None:
        self.space, self._is_odd, mesh = space, is_odd, space.mesh
        self._kappas = np.array([kappas[x.metal] if x.metal else 0j for x in mesh.media])[mesh.media_of]
        self._batches = [cells for cells, _ in space.in_metal.values()]
        areas, drives = mesh.float_areas, (mesh.owners[:, None] == np.arange(1, mesh.signals + 1)) * 1.0
        # The potential's real system has this multiple of the middle frequency.
        self._shift, masses = 1.0, abs(self._kappas) * areas
        self._signal_mass = min(x or np.inf for x in masses @ drives)
        if not potentials(mesh, is_odd).held_nodes.any():
            self._shift = max(1, _LEAST_MASS / masses.sum())
            drives -= np.rint(masses @ drives / masses.sum() * 2.0**52) / 2.0**52
        self.drives = [drives[cells] for cells in self._batches]
        real = self._kappas.real + self._shift * self._kappas.imag
        self.potentials = Potentials(space, is_odd, real)

        self._roots = self._by_batch(np.sqrt(self._kappas.imag * areas))
        self._constants = [
            x.tables.density.values[0, 0, :, None] * drive[:, None]
            for x, drive in zip(self.potentials.metal, self.drives, strict=True)
        ]
        self._sources = [
            -x * one for x, one in zip(self._by_batch(real * areas), self._constants, strict=True)
        ]
        start = self.potentials.trial(self._sources, np.full(mesh.signals, 1e-30))
        self._lanczos = Lanczos(self._flat(self._lags(start)))

    @cached_property
    def fluxes(self) -> Fluxes:
        return Fluxes(self.space, self._is_odd, self._kappas.real + self._kappas.imag)

    def energy(self, ratio: float) -> float:
        """Less than the magnetic energy, probably, at this multiple of the middle frequency."""
        return float(min(1, (min(1, ratio) * self._signal_mass) ** 2 / 20))

    def potential(self, ratio: float, tolerance: float) -> tuple[Trial, list[Complexes]]:
        """Also its densities less the drives."""
        goals, change = self._goals(ratio, tolerance), self._shift - 1j * ratio
        y = self._lanczos.solve(self._respond, change, float(np.sqrt(goals.min() / self._shift)))
        sources = [_parted(own - change * x) for own, x in zip(self._sources, self._weighted(y), strict=True)]
        trial, count = self.potentials.trial(sources, goals), len(goals) // 2
        return trial, [x[..., :count] + 1j * x[..., count:] for x in self._lags(trial)]

    def fields(self, ratio: float, tolerance: float) -> Fields:
        potential, lags = self.potential(ratio, tolerance)
        kappas, mesh = self._kappas, self.space.mesh
        shares = kappas.imag * (1 - 1j * ratio) / np.where(mesh.in_metal, kappas.real + kappas.imag, 1)
        turned = self._by_batch(shares * [1 if x > 0 else -1 for x in mesh.areas])
        sources = [_parted(x * lag) for x, lag in zip(turned, lags, strict=True)]
        voltages = np.eye(mesh.signals, 2 * mesh.signals)
        return Fields(potential, *self.fluxes.trial(sources, voltages, self._goals(ratio, tolerance)))

    def _goals(self, ratio: float, tolerance: float) -> Floats:
        """In a superconductor the imaginary parts are small, and need as many digits."""
        kappas = self._kappas[self._kappas.imag > 0]
        angle = np.angle(kappas.real + 1j * ratio * kappas.imag).max() if len(kappas) else 1
        goal = tolerance * self.energy(ratio)
        return np.repeat([goal, goal * min(1, angle) ** 2], self.space.mesh.signals)

    def _by_batch(self, values: np.ndarray) -> list[np.ndarray]:
        return [values[cells, None, None] for cells in self._batches]

    def _densities(self, trial: Trial) -> list[Floats]:
        return [x.densities(terms) for x, terms in zip(self.potentials.metal, trial.in_metal, strict=True)]

    def _lags(self, trial: Trial) -> list[Floats]:
        found = self._densities(trial)
        for own, constant in zip(found, self._constants, strict=True):
            own[..., : constant.shape[2]] -= constant
        return found

    def _respond(self, y: Floats) -> Floats:
        return self._flat(self._densities(self.potentials.response([-x for x in self._weighted(y)])))

    def _flat(self, densities: Sequence[Floats]) -> Floats:
        parts = [(root * x).reshape(-1, x.shape[2]) for root, x in zip(self._roots, densities, strict=True)]
        return np.concatenate(parts)

    def _weighted(self, y: np.ndarray) -> list[np.ndarray]:
        parts = np.split(y, np.cumsum([x[..., 0].size for x in self._constants])[:-1])
        return [
            root * x.reshape(len(root), -1, y.shape[1]) for root, x in zip(self._roots, parts, strict=True)
        ]


def _parted(x: Complexes) -> Floats:
    return np.concatenate([x.real, x.imag], axis=2)

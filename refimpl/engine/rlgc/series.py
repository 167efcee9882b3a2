"""The series impedance per unit length. One mesh serves a band of frequencies."""

import math
from fractions import Fraction

import numpy as np
from flint import acb, acb_mat, arb_mat

from refimpl.engine.meshed.drawing import Drawing
from refimpl.engine.meshed.energy import Maps
from refimpl.engine.meshed.mesh import Mesh
from refimpl.engine.meshed.skin import Skin
from refimpl.engine.meshed.solve import MOST_LOG_ACCURACY
from refimpl.engine.meshed.space import Space, check_memory
from refimpl.engine.rlgc.bound import admittance
from refimpl.engine.rlgc.fields import Band
from refimpl.engine.rlgc.metals import depths, entered_metals, kappa, omega_mu
from refimpl.engine.rlgc.products import Integrator
from refimpl.model.accuracy import TooCoarse
from refimpl.model.constants import Eta0

# From a band's lowest frequency to its highest. The middles are powers of this, in hertz.
BAND = 10


def middle_of(freq: Fraction) -> Fraction:
    return Fraction(BAND) ** round(math.log(freq, BAND))


class Series:
    """For frequencies with this `middle`. R and L have relative errors of about exp(−log_accuracy)."""

    def __init__(
        self,
        drawing: Drawing,
        middle: Fraction,
        eta0: Eta0,
        log_accuracy: float,
        signals: int,
        modes: int = 1,
    ) -> None:
        self._drawing, self._middle, self._eta0 = drawing, middle, eta0
        self._kappas = {x: complex(kappa(x, drawing, middle, eta0)) for x in entered_metals(drawing)}
        ends = [
            depths(complex(x.real, x.imag * BAND**power))
            for x in self._kappas.values()
            for power in (-0.5, 0.5)
        ]
        skin = Skin(min(x for x, _ in ends), max(x for _, x in ends))
        # The resistance is about this share of the impedance.
        if lossy := [depths(x)[0] for x in self._kappas.values() if x.imag]:
            log_accuracy += math.log(1 + 1 / max(lossy))
        log_accuracy = min(MOST_LOG_ACCURACY, log_accuracy)
        self._tolerance = math.exp(-log_accuracy) / 20
        self.space = Space(Mesh(drawing, log_accuracy, skin), log_accuracy, 2 * signals)
        # Each of a mirrored pair's modes has its own factors.
        self.numbers = modes * self.space.numbers
        check_memory(self.numbers)
        self._maps = Maps(self.space.mesh)
        self._modes: dict[bool, tuple[Band, Integrator]] = {}

    def impedance(self, freq: Fraction, is_odd: bool) -> acb_mat:
        if is_odd not in self._modes:
            band = Band(self.space, is_odd, self._kappas)
            self._modes[is_odd] = band, Integrator(band, self._maps)
        (band, integrator), ratio = self._modes[is_odd], float(freq / self._middle)
        fields = band.fields(ratio, self._tolerance)
        products = integrator.products(
            fields, self._tolerance, self._tolerance * math.sqrt(band.energy(ratio))
        )
        inflows = arb_mat(band.fluxes.charges.T.tolist()) * arb_mat(fields.amounts.tolist())
        found = admittance(
            products, inflows, {x: kappa(x, self._drawing, freq, self._eta0) for x in products.densities}
        )
        try:
            if not any(x.conductivity for x in products.densities):
                found = acb_mat(found.real)
            return found.inv() * acb(0, omega_mu(freq, self._eta0))
        except ZeroDivisionError:
            raise TooCoarse from None

    def currents(self, freq: Fraction) -> list[np.ndarray]:
        """By batch of metal, cell, row and signal: the terms of κ(χ − u) for a unit current."""
        mesh, count = self.space.mesh, self.space.mesh.signals
        impedance = self.impedance(freq, False) / acb(0, omega_mu(freq, self._eta0))
        (band, _), ratio = self._modes[False], float(freq / self._middle)
        inverse = np.array([[complex(x) for x in row] for row in impedance.tolist()])
        kappas = np.array(
            [complex(kappa(x.metal, self._drawing, freq, self._eta0)) if x.metal else 0 for x in mesh.media]
        )
        found = []
        for (cells, _), terms, drives in zip(
            self.space.in_metal.values(),
            band.potential(ratio, self._tolerance)[0].in_metal,
            band.drives,
            strict=True,
        ):
            lags = terms[..., :count] + 1j * terms[..., count:]
            lags[:, 0] -= drives
            found.append(-kappas[mesh.media_of[cells], None, None] * lags @ inverse)
        return found

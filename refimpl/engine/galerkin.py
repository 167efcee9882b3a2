"""The matrix P of eqs. (5) and (9), enclosed: a closed-form singular part and a remainder (Lemma 2)."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from flint import arb, arb_mat, ctx

from refimpl.engine.balls import ball, plus_or_minus, require
from refimpl.engine.bessel import even_orders
from refimpl.engine.kernel import Kernel
from refimpl.engine.remainder import remainder_error
from refimpl.engine.spectrum import Panel, Spectrum
from refimpl.engine.walls import wall_potentials, wall_series_error
from refimpl.model.section import CrossSection

# The Bessel table is built and used a block of nodes at a time, which bounds the memory.
_BLOCK = 128
_FEWEST_BITS = 32


class Resolution(NamedTuple):
    """How finely P is computed. Any choice gives true balls; a good one gives tight balls."""

    panels: tuple[Panel, ...]
    wall_terms: int


class _Block(NamedTuple):
    """J_2q(k) by node and q; each medium's weight on J_2q J_2l by node; and what the nodes add to P_00."""

    bessel: list[list[arb]]
    weights: list[list[arb]]
    corner: arb


class Galerkin:
    """P for several media of one geometry, such as a line and the same line in air. They share all nodes."""

    def __init__(self, media: Sequence[CrossSection], resolution: Resolution) -> None:
        geometry = media[0]
        require(geometry.width == 2, "lengths are in half widths")
        require(all(medium.in_air() == geometry.in_air() for medium in media), "the media share a geometry")
        require(resolution.wall_terms >= 0, "the walls' series has a length")
        self._kernels = [Kernel(medium) for medium in media]
        self._spectrum = Spectrum(geometry.box_width, resolution.panels)
        self._depth = ball(geometry.nearest_interface)
        self._closeness = None if geometry.box_width is None else ball(2 / geometry.box_width)
        self._wall_terms = resolution.wall_terms

    def matrices(self, size: int) -> list[arb_mat]:
        """The leading `size` × `size` block of P, for each medium."""
        identity = arb_mat(size, size, 1)
        sums = [self._singular(identity, size)] * len(self._kernels)
        for block in self._blocks(size):
            table = arb_mat(block.bessel).transpose()
            for medium, weights in enumerate(block.weights):
                weighted = [[w * j for j in row] for w, row in zip(weights, block.bessel, strict=True)]
                sums[medium] = sums[medium] + table * arb_mat(weighted)
                sums[medium][0, 0] += block.corner
        return [
            self._enclosed(kernel, total, arb(1)) for kernel, total in zip(self._kernels, sums, strict=True)
        ]

    def potentials(self, charges: Sequence[Sequence[arb]], rows: int) -> list[list[arb]]:
        """The first `rows` entries of P·c, for each medium and its charge c, without forming P."""
        size, count = len(charges[0]), len(charges)
        require(rows >= size, "the potential has every term that the charge has")
        sums = self._singular(arb_mat(charges).transpose(), rows).transpose()
        padded = arb_mat([[*charge, *[0] * (rows - size)] for charge in charges]).transpose()
        for block in self._blocks(rows):
            table = arb_mat(block.bessel)
            spectra = (table * padded).transpose().tolist()
            weighted = [
                [w * value for w, value in zip(weights, spectrum, strict=True)]
                for weights, spectrum in zip(block.weights, spectra, strict=True)
            ]
            sums += arb_mat(weighted) * table
            for medium in range(count):
                sums[medium, 0] += block.corner * charges[medium][0]
        return [
            self._enclosed(kernel, arb_mat([total]), one_norm(charge)).entries()
            for kernel, total, charge in zip(self._kernels, sums.tolist(), charges, strict=True)
        ]

    def _singular(self, charges: arb_mat, rows: int) -> arb_mat:
        """The first `rows` rows of (D + H)·charges."""
        if self._closeness is None:
            result = arb_mat(rows, charges.ncols())
            first = (4 * self._depth).log() / 2
        else:
            result = wall_potentials(self._closeness, self._wall_terms, charges, rows)
            alpha = arb.pi() * self._closeness / 2
            first = (4 * (alpha * self._depth).tanh() / alpha).log() / 2
        for q in range(charges.nrows()):
            diagonal = 1 / arb(8 * q) if q else first
            for column in range(charges.ncols()):
                result[q, column] += diagonal * charges[q, column]
        return result

    def _blocks(self, orders: int) -> Iterator[_Block]:
        spectrum = self._spectrum
        nodes = ((k, weight / k) for panel in spectrum.panels for k, weight in spectrum.nodes(panel))
        while block := list(islice(nodes, _BLOCK)):
            yield _Block(
                bessel=[even_orders(k, orders, self._bits_at(k)) for k, _ in block],
                weights=[[weight * kernel.excess(k) for k, weight in block] for kernel in self._kernels],
                corner=sum((weight * (-2 * self._depth * k).exp() for k, weight in block), arb(0)),
            )

    def _bits_at(self, k: arb) -> int:
        """A node's weight falls as exp(−2kd), and the precision that its Bessel values need falls with it."""
        return max(_FEWEST_BITS, ctx.prec - int(float(2 * self._depth * k) / math.log(2)))

    def _enclosed(self, kernel: Kernel, computed: arb_mat, charge_norm: arb) -> arb_mat:
        """Add the errors of the quadrature and of the walls' series, and restore the factor g∞."""
        error = remainder_error(self._spectrum, kernel, self._depth)
        if self._closeness is not None:
            error += wall_series_error(self._closeness, self._wall_terms)
        rows, columns = computed.nrows(), computed.ncols()
        errors = arb_mat(rows, columns, [plus_or_minus(error * charge_norm)] * (rows * columns))
        return (computed + errors) * kernel.limit


def one_norm(charge: Sequence[arb]) -> arb:
    return sum((abs(coefficient) for coefficient in charge), arb(0))

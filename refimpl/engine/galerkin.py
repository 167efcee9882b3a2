"""The matrix P of eqs. (5) and (9), enclosed: a closed-form singular part and a remainder (Lemma 2)."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from flint import arb, arb_mat, ctx

from refimpl.engine.balls import ball, plus_or_minus, require
from refimpl.engine.basis import basis_of
from refimpl.engine.bessel import bessel_orders
from refimpl.engine.kernel import Kernel
from refimpl.engine.remainder import remainder_error
from refimpl.engine.spectrum import Panel, Spectrum
from refimpl.model.strips import Strips

# The Bessel table is built and used a block of nodes at a time, which bounds the memory.
_BLOCK = 128
_FEWEST_BITS = 32


class Resolution(NamedTuple):
    """How finely P is computed. Any choice gives true balls; a good one gives tight balls."""

    panels: tuple[Panel, ...]
    image_terms: int


class _Block(NamedTuple):
    """The basis's transforms by node and q; each medium's weights by node; and what the nodes add to P_00."""

    transforms: list[list[arb]]
    weights: list[list[arb]]
    corner: arb


class Galerkin:
    """P for several media of one geometry, such as a line and the same line in air. They share all nodes."""

    def __init__(self, media: Sequence[Strips], resolution: Resolution) -> None:
        geometry = media[0]
        require(geometry.width == 2, "lengths are in half widths")
        require(all(medium.in_air() == geometry.in_air() for medium in media), "the media share a geometry")
        self._basis = basis_of(geometry)
        self._kernels = [Kernel(medium) for medium in media]
        self._spectrum = Spectrum(geometry.box_width, resolution.panels, geometry.pattern.has_even_m)
        self._depth = ball(geometry.nearest_interface)
        self._image_terms = resolution.image_terms

    def matrices(self, size: int) -> list[arb_mat]:
        """The leading `size` × `size` block of P, for each medium."""
        identity = arb_mat(size, size, 1)
        sums = [self._basis.singular(identity, size, self._image_terms)] * len(self._kernels)
        for block in self._blocks(size):
            table = arb_mat(block.transforms).transpose()
            for medium, weights in enumerate(block.weights):
                weighted = [[w * j for j in row] for w, row in zip(weights, block.transforms, strict=True)]
                sums[medium] = sums[medium] + table * arb_mat(weighted)
                sums[medium][0, 0] += block.corner
        return [
            self._enclosed(kernel, total, arb(1)) for kernel, total in zip(self._kernels, sums, strict=True)
        ]

    def potentials(self, charges: Sequence[Sequence[arb]], rows: int) -> list[list[arb]]:
        """The first `rows` entries of P·c, for each medium and its charge c, without forming P."""
        size, count = len(charges[0]), len(charges)
        require(rows >= size, "the potential has every term that the charge has")
        sums = self._basis.singular(arb_mat(charges).transpose(), rows, self._image_terms).transpose()
        padded = arb_mat([[*charge, *[0] * (rows - size)] for charge in charges]).transpose()
        for block in self._blocks(rows):
            table = arb_mat(block.transforms)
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

    def _blocks(self, orders: int) -> Iterator[_Block]:
        spectrum, basis = self._spectrum, self._basis
        nodes = (
            (k, basis.copies * weight / k) for panel in spectrum.panels for k, weight in spectrum.nodes(panel)
        )
        while block := list(islice(nodes, _BLOCK)):
            regulated = block if basis.has_net_charge else []
            yield _Block(
                transforms=[
                    basis.transforms(k, bessel_orders(k, orders, self._bits_at(k), basis.stride))
                    for k, _ in block
                ],
                weights=[[weight * kernel.excess(k) for k, weight in block] for kernel in self._kernels],
                corner=sum((weight * (-2 * self._depth * k).exp() for k, weight in regulated), arb(0)),
            )

    def _bits_at(self, k: arb) -> int:
        """A node's weight falls as exp(−2kd), and the precision that its Bessel values need falls with it."""
        return max(_FEWEST_BITS, ctx.prec - int(float(2 * self._depth * k) / math.log(2)))

    def _enclosed(self, kernel: Kernel, computed: arb_mat, charge_norm: arb) -> arb_mat:
        """Add the errors of the quadrature and of the images, and restore the factor g∞."""
        error = self._basis.copies * remainder_error(self._spectrum, kernel, self._depth, self._basis.extent)
        error += self._basis.singular_error(self._image_terms)
        rows, columns = computed.nrows(), computed.ncols()
        errors = arb_mat(rows, columns, [plus_or_minus(error * charge_norm)] * (rows * columns))
        return (computed + errors) * kernel.limit


def one_norm(charge: Sequence[arb]) -> arb:
    return sum((abs(coefficient) for coefficient in charge), arb(0))

"""Gauss rules for the mean of a function over [−1, 1], or over equally spaced points in it."""

import math
from itertools import pairwise
from typing import TypeAlias

from flint import arb, arb_mat, arb_poly, ctx, fmpq

from refimpl.engine.balls import precision, require
from refimpl.model.accuracy import TooCoarse

# Pairs of node and weight, from left to right. The weights are positive and sum to 1.
Rule: TypeAlias = list[tuple[arb, arb]]


def legendre_rule(points: int) -> Rule:
    """The mean over [−1, 1], exact below degree 2·points. `points` is even."""
    require(points > 0 and points % 2 == 0, "the nodes come in pairs")
    half = (arb.legendre_p_root(points, index, weight=True) for index in reversed(range(points // 2)))
    return _mirrored([(node, weight / 2) for node, weight in half])


def midpoint_rule(cells: int) -> Rule:
    """The mean over the midpoints of `cells` equal parts of [−1, 1], term by term."""
    weight = 1 / arb(cells)
    return [((2 * index + 1 - cells) * weight, weight) for index in range(cells)]


def gram_rule(points: int, cells: int) -> Rule:
    """The same mean as `midpoint_rule(cells)`, exact below degree 2·points. `points` is even, below `cells`.

    The nodes are the zeros of Gram's discrete orthogonal polynomial (Lemma 4).
    """
    require(0 < points < cells and points % 2 == 0, "the nodes come in pairs, fewer than the cells")
    betas = [fmpq(j * j * (cells * cells - j * j), (4 * j * j - 1) * cells * cells) for j in range(1, points)]
    # Evaluating in powers of t cancels up to two bits a degree: once in the zeros, again in the weights.
    zero_bits = ctx.prec + 2 * points + 16
    with precision(zero_bits + 2 * points + 16):
        t = arb_poly([0, 1])
        before, last, norm = arb_poly([1]), t, arb(1)
        for beta in map(arb, betas):
            before, last, norm = last, last.left_shift(1) - before * beta, norm * beta
        # In u = t², last = even(u) and before = t·odd(u).
        even, odd = arb_poly(last.coeffs()[::2]), arb_poly(before.coeffs()[1::2])
        slope = even.derivative()
        squares = [_enclose_zero(even, slope, guess * guess, zero_bits) for guess in _positive_zeros(betas)]
        if not all(low < high for low, high in pairwise([arb(0), *squares])):
            raise TooCoarse
        half = [(u.sqrt(), norm / (2 * u * odd(u) * slope(u))) for u in squares]
    return _mirrored([(+node, +weight) for node, weight in half])


def chebyshev_rule(orders: int, terms: int) -> tuple[list[arb], arb_mat]:
    """Gauss–Chebyshev nodes, and in row n their weights for ∫ σ_n f: exact below degree `terms` in f."""
    count = (orders + terms + 1) // 2
    cosines = [(arb(j) / (2 * count)).cos_pi() for j in range(4 * count)]
    weights = [cosine / count for cosine in cosines]
    odd = range(1, 2 * count, 2)
    return [cosines[j] for j in odd], arb_mat(
        [[weights[n * j % (4 * count)] for j in odd] for n in range(orders)]
    )


def _positive_zeros(betas: list[fmpq]) -> list[float]:
    """First guesses, in rising order: the eigenvalues of the Jacobi matrix."""
    import numpy

    jacobi = numpy.diag([math.sqrt(int(beta.p) / int(beta.q)) for beta in betas], k=-1)
    return [float(zero) for zero in numpy.linalg.eigvalsh(jacobi)[len(jacobi) // 2 :]]


def _enclose_zero(polynomial: arb_poly, slope: arb_poly, guess: float, bits: int) -> arb:
    """Newton's method finds the zero, and a change of sign proves it."""
    zero = arb(guess)
    for _ in range(math.ceil(math.log2(bits / 24))):
        zero = (zero - polynomial(zero).mid() / slope(zero).mid()).mid()
    reach = arb(2) ** -bits
    if not polynomial(zero - reach) * polynomial(zero + reach) < 0:
        raise TooCoarse
    return zero + arb(0, reach)


def _mirrored(half: Rule) -> Rule:
    return [(-node, weight) for node, weight in reversed(half)] + half

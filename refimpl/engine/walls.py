"""What the side walls add to the singular part of P: the power series of eq. (7), through moments."""

from flint import arb, arb_mat

# Close walls need thousands of terms, so the square table of them is built a block of rows at a time.
_BLOCK = 64


def wall_potentials(closeness: arb, terms: int, charges: arb_mat, rows: int) -> arb_mat:
    """The first `rows` rows of H·charges, with H cut after `terms` terms (Lemma 2). `closeness` is W/a."""
    powers = range(terms + 1)
    moments = _moments(powers, charges.nrows()) * charges
    factorials = [arb.fac_ui(2 * n) for n in powers]
    inverses = [1 / factorial for factorial in factorials]
    derivatives = [_coefficient(closeness, n) * factorials[n] for n in powers]
    result = arb_mat(rows, charges.ncols())
    for first in powers[::_BLOCK]:
        block = powers[first : first + _BLOCK]
        # Row j, column i: the coefficient of x^2j x′^2i in Σ coefficient_n·(x − x′)^2n.
        coupling = [
            [derivatives[i + j] * inverses[i] * inverses[j] for i in range(terms + 1 - j)] + [0] * j
            for j in block
        ]
        result += _moments(block, rows).transpose() * (arb_mat(coupling) * moments)
    return result


def wall_series_error(closeness: arb, terms: int) -> arb:
    """A bound on what cutting the series changes in any H_ql (Lemma 2)."""
    x = closeness * closeness
    return x ** (terms + 1) / (2 * (terms + 1) * (1 - x))


def _coefficient(closeness: arb, n: int) -> arb:
    """Of (x − x′)^2n in the smooth part of the walls' potential: −η(2n)/(2n·a^2n), with Dirichlet's η."""
    if n == 0:
        return arb(0)
    eta = (1 - arb(2) ** (1 - 2 * n)) * arb(2 * n).zeta()
    return -eta / (2 * n) * (closeness / 2) ** (2 * n)


def _moments(powers: range, basis_size: int) -> arb_mat:
    """∫ σ_l(x) x^2i dx = (−1)^l C(2i, i − l)/4^i: a row for each i of `powers`, a column for each l."""
    table = arb_mat(len(powers), basis_size)
    for row, i in enumerate(powers):
        moment = arb.bin_uiui(2 * i, i) / arb(4) ** i
        for l in range(min(i + 1, basis_size)):
            table[row, l] = moment
            moment = moment * (l - i) / (l + i + 1)
    return table

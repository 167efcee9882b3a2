"""What the side walls add to the singular part of P: the power series of eq. (7), through moments."""

from flint import arb, arb_mat


def wall_potentials(closeness: arb, terms: int, charges: arb_mat, rows: int) -> arb_mat:
    """The first `rows` rows of H·charges, with H cut after `terms` terms (Lemma 2). `closeness` is W/a."""
    moments = _moments(terms + 1, charges.nrows()) * charges
    return _moments(terms + 1, rows).transpose() * (_coupling(closeness, terms) * moments)


def wall_series_error(closeness: arb, terms: int) -> arb:
    """A bound on what cutting the series changes in any H_ql (Lemma 2)."""
    x = closeness * closeness
    return x ** (terms + 1) / (2 * (terms + 1) * (1 - x))


def _moments(powers: int, basis_size: int) -> arb_mat:
    """∫ σ_l(x) x^2i dx = (−1)^l C(2i, i − l)/4^i, in row i and column l."""
    table = arb_mat(powers, basis_size)
    central = arb(1)
    for i in range(powers):
        moment = central
        for l in range(min(i + 1, basis_size)):
            table[i, l] = moment
            moment = moment * (l - i) / (l + i + 1)
        central = central * (2 * i + 1) / (2 * i + 2)
    return table


def _coupling(closeness: arb, terms: int) -> arb_mat:
    """The coefficient of x^2i x′^2j in the walls' potential −½ Σ η(2n)/n · ((x − x′)/a)^2n."""
    table = arb_mat(terms + 1, terms + 1)
    for n in range(1, terms + 1):
        eta = (1 - arb(2) ** (1 - 2 * n)) * arb(2 * n).zeta()
        entry = -eta / (2 * n) * (closeness / 2) ** (2 * n)
        for i in range(n // 2 + 1):
            table[i, n - i] = table[n - i, i] = entry
            entry = entry * ((2 * n - 2 * i) * (2 * n - 2 * i - 1)) / ((2 * i + 1) * (2 * i + 2))
    return table

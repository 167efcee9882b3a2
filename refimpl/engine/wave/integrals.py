"""The matrices ∫ f J_μ J_ν dμ of the kernels: nodes up to the tail, the tail, and what it leaves."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import acb, acb_mat, arb, arb_mat

from refimpl.engine.wave.guide import Guide
from refimpl.engine.wave.tail import Tail

# The kernels m, v and m/k²; their derivatives in Γ²; and u.
VALUES = ("vector", "scalar", "transverse")
SLOPES = ("vector_slope", "scalar_slope", "transverse_slope")
VOLTAGE = ("voltage",)


class Nodes(NamedTuple):
    """Each node's k², weight and Bessel values, and the last again as a matrix, a column a node."""

    squares: list[arb]
    weights: list[arb]
    bessel: list[list[arb]]
    table: arb_mat

    @classmethod
    def of(cls, nodes: Sequence[tuple[arb, arb]], bessel: list[list[arb]]) -> "Nodes":
        return cls(
            [k * k for k, _ in nodes], [weight for _, weight in nodes], bessel, arb_mat(bessel).transpose()
        )


def integrals(
    guide: Guide, gamma2: Any, names: Sequence[str], head: Sequence[Nodes], tail: Tail, rest: Sequence[Nodes]
) -> dict[str, Any]:
    """`head` runs up to the tail's start. `rest` lies beyond it, and takes what the half-spaces leave out."""
    matrix_type: Any = acb_mat if isinstance(gamma2, acb) else arb_mat
    series = _laurent(guide, gamma2, tail.terms)
    sums = dict(zip(names, tail.matrices([series[name] for name in names]), strict=True))
    for nodes, beyond in [*((nodes, False) for nodes in head), *((nodes, True) for nodes in rest)]:
        weighted = _weighted_kernels(guide, gamma2, nodes, beyond, any(name in SLOPES for name in names))
        for name in names:
            rows = [[w * j for j in row] for w, row in zip(weighted[name], nodes.bessel, strict=True)]
            sums[name] += nodes.table * matrix_type(rows)
    return sums


def _weighted_kernels(guide: Guide, gamma2: Any, nodes: Nodes, beyond: bool, slopes: bool) -> dict[str, Any]:
    below, above = guide.offsets(gamma2)
    rows = []
    for square, weight in zip(nodes.squares, nodes.weights, strict=True):
        values: Sequence[Any] = guide.kernels(square + below, square + above, slopes)
        if beyond:
            limits = guide.half_space_kernels(square + below, square + above, slopes)
            values = [value - limit for value, limit in zip(values, limits, strict=True)]
        m, v, u, dm, dv = (weight * value for value in values)
        dm, dv = guide.k0_squared * dm, guide.k0_squared * dv
        rows.append((m, v, m / square, dm, dv, dm / square, u))
    return dict(zip((*VALUES, *SLOPES, *VOLTAGE), zip(*rows, strict=True), strict=True))


def _laurent(guide: Guide, gamma2: Any, terms: int) -> dict[str, list[Any]]:
    """Each kernel's coefficients. Those of m/k² and of the derivatives are the others', moved along."""
    m, v, u = guide.laurent(gamma2, terms)
    zero = type(gamma2)(0)

    def over_k_squared(coefficients: list[Any]) -> list[Any]:
        return [zero, *coefficients[:-1]]

    def slope(coefficients: list[Any]) -> list[Any]:
        return over_k_squared([-(s + 0.5) * guide.k0_squared * c for s, c in enumerate(coefficients)])

    dm = slope(m)
    lists = (m, v, over_k_squared(m), dm, slope(v), over_k_squared(dm), u)
    return dict(zip((*VALUES, *SLOPES, *VOLTAGE), lists, strict=True))

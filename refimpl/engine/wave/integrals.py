"""The matrices ∫ f B_n B_l dμ of the kernels: nodes up to the tail, the tail, and what it leaves."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import acb, acb_mat, arb, arb_mat

from refimpl.engine.wave.guide import Medium
from refimpl.engine.wave.tail import Tail

# The kernels m, v and m/k², and their derivatives in Γ².
VALUES = ("vector", "scalar", "transverse")
SLOPES = ("vector_slope", "scalar_slope", "transverse_slope")


class Nodes(NamedTuple):
    """Each node's k², weight and transforms, and the last again as a matrix, a column a node."""

    squares: list[arb]
    weights: list[arb]
    transforms: list[list[arb]]
    table: arb_mat

    @classmethod
    def of(cls, nodes: Sequence[tuple[arb, arb]], transforms: list[list[arb]]) -> "Nodes":
        squares, weights = [k * k for k, _ in nodes], [weight for _, weight in nodes]
        return cls(squares, weights, transforms, arb_mat(transforms).transpose())


class Rule(NamedTuple):
    """`head` runs up to the tail's start. `rest` lies beyond it, and takes what the half-spaces leave out."""

    head: Sequence[Nodes]
    tail: Tail
    rest: Sequence[Nodes]

    def panels(self, medium: Medium) -> list[tuple[Nodes, Medium | None]]:
        """Each panel, with the medium whose part the tail has taken there."""
        half_spaces = medium.half_spaces()
        return [*((nodes, None) for nodes in self.head), *((nodes, half_spaces) for nodes in self.rest)]


class Integrals(NamedTuple):
    """A slope is needed only as a quadratic form, so its nodes' part is left as their `slope_weights`."""

    matrices: dict[str, Any]
    slope_weights: list[tuple[Nodes, dict[str, Sequence[Any]]]]

    def form(self, name: str, terms: Sequence[arb]) -> arb:
        """xᵀ[f]x, for the x that starts with `terms`."""
        matrix = self.matrices[name]
        row = arb_mat([[*terms, *[0] * (matrix.nrows() - len(terms))]])
        total: arb = (row * matrix * row.transpose())[0, 0]
        for nodes, weights in self.slope_weights if name in SLOPES else ():
            total += sum(w * x * x for w, x in zip(weights[name], (row * nodes.table).entries(), strict=True))
        return total


def integrals(medium: Medium, rule: Rule, slopes: bool = False) -> Integrals:
    matrix_type: Any = acb_mat if isinstance(medium.beta_squared, acb) else arb_mat
    names, slope_weights = (*VALUES, *SLOPES) if slopes else VALUES, []
    sums = dict(
        zip(names, rule.tail.matrices(expansions(medium, rule.tail.terms)[: len(names)]), strict=True)
    )
    for nodes, taken in rule.panels(medium):
        weights = dict(zip(names, weighted_kernels(medium, taken, nodes, slopes), strict=True))
        for name in VALUES:
            rows = [w * b for w, row in zip(weights[name], nodes.transforms, strict=True) for b in row]
            sums[name] += nodes.table * matrix_type(nodes.table.ncols(), nodes.table.nrows(), rows)
        slope_weights.append((nodes, weights))
    return Integrals(sums, slope_weights)


def weighted_kernels(medium: Medium, taken: Medium | None, nodes: Nodes, slopes: bool) -> list[Sequence[Any]]:
    """For each of VALUES, and of SLOPES if asked, the kernel times the weight at each node."""
    rows: list[Sequence[Any]] = []
    for square, weight in zip(nodes.squares, nodes.weights, strict=True):
        values: Sequence[Any] = medium.kernels(square, slopes)
        if taken is not None:
            values = [
                value - limit for value, limit in zip(values, taken.kernels(square, slopes), strict=True)
            ]
        m, v = weight * values[0], weight * values[1]
        if slopes:
            scale = weight * medium.k0_squared
            dm = scale * values[2]
            rows.append((m, v, m / square, dm, scale * values[3], dm / square))
        else:
            rows.append((m, v, m / square))
    return list(zip(*rows, strict=True))


def expansions(medium: Medium, terms: int) -> list[list[Any]]:
    """The coefficients of VALUES and SLOPES. Those of m/k² and of the slopes are the others', moved along."""
    m, v, *_ = medium.laurent(terms)
    zero = type(medium.beta_squared)(0)

    def over_k_squared(coefficients: list[Any]) -> list[Any]:
        return [zero, *coefficients[:-1]]

    def slope(coefficients: list[Any]) -> list[Any]:
        return over_k_squared([-(s + 0.5) * medium.k0_squared * c for s, c in enumerate(coefficients)])

    dm = slope(m)
    return [m, v, over_k_squared(m), dm, slope(v), over_k_squared(dm)]

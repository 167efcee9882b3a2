"""The system at one Γ², reduced to a single equation f(Γ²) = 0 by putting a_0 = 1 (Lemma 14)."""

from flint import arb, arb_mat

from refimpl.model.accuracy import TooCoarse


class Reduced:
    """The leading block of order `order`. `vector` solves every row but the first, and `value` is f."""

    def __init__(self, matrix: arb_mat, order: int) -> None:
        rows = [row[:order] for row in matrix.tolist()[:order]]
        self._inner = arb_mat([row[1:] for row in rows[1:]]) if order > 1 else arb_mat(0, 0)
        self.vector = [arb(1)]
        if order > 1:
            try:
                self.vector += self._inner.solve(
                    arb_mat([[-row[0]] for row in rows[1:]]), algorithm="precond"
                ).entries()
            except ZeroDivisionError:
                raise TooCoarse from None
        self.value = sum((entry * x for entry, x in zip(rows[0], self.vector, strict=True)), arb(0))

    @property
    def current(self) -> list[arb]:
        return [self.vector[0], *self.vector[1::2]]

    @property
    def charge(self) -> list[arb]:
        return [self.vector[0], *(a + t for a, t in zip(self.vector[1::2], self.vector[2::2], strict=True))]

    def slope(self, matrix_slope: arb_mat) -> arb:
        """df/dΓ²."""
        padded = arb_mat([[*self.vector, *[0] * (matrix_slope.nrows() - len(self.vector))]])
        return (padded * matrix_slope * padded.transpose())[0, 0]

    def modes_passed(self) -> int:
        """How many poles f has at lower frequencies. It is proved, from the signs of a congruent matrix."""
        import numpy

        size = self._inner.nrows()
        if size == 0:
            return 0
        values, vectors = numpy.linalg.eigh(
            numpy.array([[float(x) for x in row] for row in self._inner.tolist()])
        )
        basis = arb_mat((vectors / numpy.sqrt(abs(values))).tolist())
        rows = (basis.transpose() * self._inner * basis).tolist()
        # Where each diagonal entry outweighs the rest of its row, the eigenvalues have the diagonal's signs.
        if not all(2 * abs(row[i]) > sum((abs(x) for x in row), arb(0)) for i, row in enumerate(rows)):
            raise TooCoarse
        return sum(bool(row[i] > 0) for i, row in enumerate(rows)) - size // 2

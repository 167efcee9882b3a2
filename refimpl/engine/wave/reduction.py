"""The system at one Γ², reduced to a single equation f(Γ²) = 0 by putting a_0 = 1 (Lemma 20)."""

from typing import Any, Literal

from flint import arb, arb_mat

from refimpl.model.accuracy import TooCoarse


class Reduced:
    """The block of `size` basis functions. `vector` solves every row but the first, and `value` is f.

    Unless it is `proved`, nothing here has a bound: that is for searches.
    """

    def __init__(self, matrix: arb_mat, size: int, proved: bool = True) -> None:
        order, self._proved = 2 * size - 1, proved
        rows = [row[:order] for row in matrix.tolist()[:order]]
        self._inner = arb_mat([row[1:] for row in rows[1:]]) if order > 1 else arb_mat(0, 0)
        self.vector = [arb(1)]
        if order > 1:
            algorithm: Literal["precond", "approx"] = "precond" if proved else "approx"
            try:
                self.vector += self._inner.solve(
                    arb_mat([[-row[0]] for row in rows[1:]]), algorithm=algorithm
                ).entries()
            except ZeroDivisionError:
                raise TooCoarse from None
        self.value = sum((entry * x for entry, x in zip(rows[0], self.vector, strict=True)), arb(0))

    @property
    def current(self) -> list[arb]:
        return [self.vector[0], *self.vector[1::2]]

    @property
    def transverse(self) -> list[arb]:
        return [arb(0), *self.vector[2::2]]

    @property
    def charge(self) -> list[arb]:
        return [a + t for a, t in zip(self.current, self.transverse, strict=True)]

    def signs_turned(self) -> int:
        """How many more positive eigenvalues the inner block has than at zero frequency."""
        import numpy

        size = self._inner.nrows()
        if size == 0:
            return 0
        floats: Any = numpy.array([float(x) for x in self._inner.entries()]).reshape(size, size)
        if not numpy.isfinite(floats).all():
            raise TooCoarse
        if not self._proved:
            return int((numpy.linalg.eigvalsh(floats) > 0).sum()) - size // 2
        values, vectors = numpy.linalg.eigh(floats)
        if not values.all():
            raise TooCoarse
        basis = arb_mat((vectors / numpy.sqrt(abs(values))).tolist())
        rows = (basis.transpose() * self._inner * basis).tolist()
        # Where each diagonal entry outweighs the rest of its row, the eigenvalues have the diagonal's signs.
        if not all(2 * abs(row[i]) > sum((abs(x) for x in row), arb(0)) for i, row in enumerate(rows)):
            raise TooCoarse
        return sum(bool(row[i] > 0) for i, row in enumerate(rows)) - size // 2

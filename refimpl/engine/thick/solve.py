"""The capacitances of a thick line, bracketed; and the two derivatives that give its losses, estimated."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb
from threadpoolctl import ThreadpoolController

from refimpl.engine.balls import ball, precision, require, working_bits
from refimpl.engine.static import static_enclosures
from refimpl.engine.thick.conditions import potential, stream_function
from refimpl.engine.thick.field import Field, Minimiser
from refimpl.engine.thick.grid import grid_for
from refimpl.engine.thick.mesh import Mesh
from refimpl.engine.thick.recession import energy_rate
from refimpl.engine.thick.squares import energy_of
from refimpl.model.accuracy import refine
from refimpl.model.constants import Eta0
from refimpl.model.quantity import ENCLOSED_EXTRA_DIGITS, Enclosure
from refimpl.model.solution import Solution
from refimpl.model.strips import Pattern, Strips

# Past this, rounding in the trial functions outweighs what a finer grid gains.
_MOST_LOG_ACCURACY = 46
_ROUNDING = 1e-14
_THREADS = ThreadpoolController()


class Bracket(NamedTuple):
    """C/ε0, and the potential and the stream function that bound it."""

    capacitance: arb
    fields: tuple[Field, Field]

    @property
    def looseness(self) -> float:
        return float(self.capacitance.rad() / self.capacitance.mid())


class Brackets:
    """Of one geometry, each with a relative width of about exp(−log_accuracy)."""

    def __init__(self, section: Strips, log_accuracy: float) -> None:
        require(section.thickness > 0 and section.pattern is not Pattern.SLOT, "the line is thick and static")
        self.mesh, self._tolerance = (
            Mesh(grid_for(section, log_accuracy), log_accuracy),
            math.exp(-log_accuracy),
        )
        self.layers = self.mesh.grid.row_layers()
        self._halves = 1 if section.pattern in (Pattern.EVEN_STRIPS, Pattern.ODD_STRIPS) else 2
        self._upper, self._lower = (
            Minimiser(self.mesh, conditions(self.mesh), math.ceil(log_accuracy))
            for conditions in (potential, stream_function)
        )

    def bracket(self, ers: Sequence[Fraction], for_derivatives: bool = False) -> Bracket:
        """With these permittivities by row (Lemma 25). An energy errs by the square of its field's error."""
        tolerance = self._tolerance**2 if for_derivatives else self._tolerance / 20
        fields = self._upper.field(ers, tolerance), self._lower.field([1 / er for er in ers], tolerance)
        upper, inverse = (energy_of(field.squares, self._tolerance / 20) for field in fields)
        require(not upper * inverse < 1, "the bounds do not cross")
        return Bracket(self._halves * upper.union(1 / inverse), fields)


class _Attempt(NamedTuple):
    static: dict[str, Enclosure]
    derivatives: dict[str, Enclosure]

    @property
    def enclosures(self) -> dict[str, Enclosure]:
        """Derivatives carry the rounding of their fields, so they get one guard digit and not three."""
        return self.static | {key: x._replace(radius=x.radius / 100) for key, x in self.derivatives.items()}


def solve_thick(section: Strips, digits: int, eta0: Eta0, recession: bool = False) -> Solution:
    """Besides the static results: `tan_delta_eff` if the layers' losses differ, and if asked `recession`.

    That is d ln(1/C_air)/dn, as every metal surface recedes by n.
    """
    # A change in the finest feature moves C by a small share, and that share needs the digits.
    spare = math.log(section.width / section.finest_feature) / 2 if recession else 0

    def attempt(working_digits: int) -> _Attempt:
        # A first attempt misses by little, so a retry takes half the step that it is offered.
        log_accuracy = min(
            _MOST_LOG_ACCURACY, (working_digits + digits + ENCLOSED_EXTRA_DIGITS) / 2 * math.log(10) + spare
        )
        # These matrices are too small to gain from threads, and a sweep's workers already fill the cores.
        with precision(working_bits(log_accuracy)), _THREADS.limit(limits=1):
            brackets = Brackets(section, log_accuracy)
            ers = [layer.er for layer in brackets.layers]
            loaded = air = brackets.bracket([Fraction(1)] * len(ers), recession or section.has_mixed_losses)
            if section.is_tem:
                eps_eff = ball(section.highest_er)
                c = air.capacitance * eps_eff
            else:
                loaded = brackets.bracket(ers, section.has_mixed_losses)
                c, eps_eff = loaded.capacitance, loaded.capacitance / air.capacitance

            derivatives = {}
            if section.has_mixed_losses:
                derivatives["tan_delta_eff"] = _tan_delta_eff(brackets, loaded)
            if recession:
                upper, lower = (energy_rate(brackets.mesh, field) for field in air.fields)
                derivatives["recession"] = _estimate(-upper, lower, abs(lower) * air.looseness)
            return _Attempt(static_enclosures(c, air.capacitance, eps_eff, eta0), derivatives)

    static, derivatives = refine(attempt, digits)
    return Solution(static | derivatives, charge=())


def _tan_delta_eff(brackets: Brackets, bracket: Bracket) -> Enclosure:
    """A layer's filling factor is its share of either field's energy."""
    tangents = np.array([layer.tan_delta for layer in brackets.layers], dtype=float)
    one, other = (float(tangents @ field.by_row / field.by_row.sum()) for field in bracket.fields)
    return _estimate(one, other, float(brackets.mesh.grid.section.highest_tan_delta) * bracket.looseness)


def _estimate(one: float, other: float, floor: float) -> Enclosure:
    """From the potential's value and the stream function's, whose errors have nothing in common."""
    radius = 2 * abs(one - other) + floor + _ROUNDING * abs(one)
    return Enclosure((Fraction(one) + Fraction(other)) / 2, Fraction(radius))

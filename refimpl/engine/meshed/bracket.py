"""The capacitance matrix from both sides (Lemma 25), and its two derivatives that give the losses."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np
from flint import acb, arb, arb_mat

from refimpl.engine.balls import ball, plus_or_minus, require
from refimpl.engine.meshed.conditions import Conditions, potentials, stream_functions
from refimpl.engine.meshed.corners import Floats, Integers
from refimpl.engine.meshed.drawing import AIR, Drawing
from refimpl.engine.meshed.energy import Maps
from refimpl.engine.meshed.field import Field, Minimiser
from refimpl.engine.meshed.filling import Filling
from refimpl.engine.meshed.mesh import Mesh
from refimpl.engine.meshed.recession import strains
from refimpl.engine.meshed.space import Space, Weights
from refimpl.model.accuracy import TooCoarse


class Matrices(NamedTuple):
    """Over ε0: the capacitance, that in air, and its change with loss. `recession` is the rate of 1/`air`.

    `er` and `tan_delta` are those of the whole field region, if it has only one.
    """

    capacitance: arb_mat
    air: arb_mat
    filling: Filling | None
    recession: arb_mat | None
    er: Fraction | None
    tan_delta: Fraction | None

    @property
    def loss(self) -> arb_mat | None:
        """Σ tan δ · ∂C/∂ln ε."""
        return self.filling.rate(acb(0)).real if self.filling else None


class Bracket(NamedTuple):
    """`recession` is the estimated rate of the capacitance's inverse, if the mesh was moving."""

    capacitance: arb_mat
    recession: arb_mat | None


class Brackets:
    """Of one drawing, each with a relative width of about exp(−log_accuracy)."""

    def __init__(self, drawing: Drawing, log_accuracy: float, signals: int) -> None:
        self.mesh = mesh = Mesh(drawing, log_accuracy)
        self.space, self._maps = Space(mesh, log_accuracy, signals), Maps(mesh)
        self._tolerance = math.exp(-log_accuracy) / 20
        self._loaded, self._empty = [x.er for x in mesh.media], [AIR.er] * len(mesh.media)
        ers, tangents = {er for pair in self._loaded for er in pair}, {x.tan_delta for x in mesh.media}
        self._er, self._tan_delta = (x.pop() if len(x) == 1 else None for x in (ers, tangents))

    def matrices(
        self, is_odd: bool, shares: Sequence[Fraction], lowest_conductivity: Fraction | None
    ) -> Matrices:
        """The `shares` are those of `filling`, if the loss is wanted."""
        mesh, er, bracket = self.mesh, self._er, self._bracket_for(is_odd)
        air, recession = bracket(
            self._empty, strains(mesh, lowest_conductivity) if lowest_conductivity else None
        )
        loaded = bracket(self._loaded).capacitance if er is None else air * ball(er)
        if recession is not None:
            recession /= ball(mesh.sketch.drawing.extent * mesh.sketch.drawing.unit)
        filling = self._filling(bracket, loaded, shares) if shares else None
        return Matrices(loaded, air, filling, recession, er, self._tan_delta)

    def filling(self, is_odd: bool, shares: Sequence[Fraction]) -> Filling:
        """The lossiest medium is raised by each of the `shares` in turn."""
        bracket = self._bracket_for(is_odd)
        return self._filling(bracket, bracket(self._loaded).capacitance, shares)

    def air(self, is_odd: bool) -> arb_mat:
        return self._bracket_for(is_odd)(self._empty).capacitance

    def upper_bounds(self, is_odd: bool) -> tuple[arb, arb]:
        """On the first signal's capacitance, and on that in air."""
        conditions = potentials(self.mesh, is_odd)
        air = self._field(conditions, self._empty).energies[0, 0]
        return air * ball(self._er) if self._er else self._field(conditions, self._loaded).energies[0, 0], air

    def _field(self, conditions: Conditions, weights: Weights, moving: Floats | None = None) -> Field:
        return Minimiser(self.space, conditions, weights).field(self._maps, self._tolerance, moving)

    def _bracket_for(self, is_odd: bool) -> Callable[..., Bracket]:
        return partial(self._bracket, potentials(self.mesh, is_odd), *stream_functions(self.mesh, is_odd))

    def _bracket(
        self,
        held: Conditions,
        streams: Conditions,
        charges: Integers,
        ers: Weights,
        moving: Floats | None = None,
    ) -> Bracket:
        potential = self._field(held, ers, moving)
        stream = self._field(streams, [(1 / in_y, 1 / in_x) for in_x, in_y in ers], moving)
        carried = arb_mat(charges.tolist())
        try:
            mixes = stream.energies.solve(carried)
        except ZeroDivisionError:
            raise TooCoarse from None
        upper, lower = potential.energies, carried.transpose() * mixes
        gaps = [upper[i, i] - lower[i, i] for i in range(upper.nrows())]
        require(not any(gap < 0 for gap in gaps), "the bounds do not cross")
        found = _within((upper + lower) / 2, [gap / 2 for gap in gaps])
        return Bracket(found, None if moving is None else _recession(found, potential, stream, floats(mixes)))

    def _filling(
        self, bracket: Callable[[Weights], Bracket], loaded: arb_mat, shares: Sequence[Fraction]
    ) -> Filling:
        highest, raised = max(x.tan_delta for x in self.mesh.media), {}
        for share in shares if self._tan_delta is None else ():
            self.space.forget_patches()
            factors = ((1 + share * x.tan_delta / highest, x.er) for x in self.mesh.media)
            raised[share] = bracket([(k * in_x, k * in_y) for k, (in_x, in_y) in factors]).capacitance
        return Filling(loaded, raised, highest)


def _recession(capacitance: arb_mat, potential: Field, stream: Field, mixes: Floats) -> arb_mat:
    """From the potentials' rate and the stream functions', whose errors have nothing in common."""
    inverse = np.linalg.inv(floats(capacitance))
    one, other = -inverse @ potential.rate @ inverse, inverse @ mixes.T @ stream.rate @ mixes @ inverse
    rounding = abs(inverse) @ (np.sqrt(potential.rounding) + abs(mixes.T) @ np.sqrt(stream.rounding))
    looseness = max(float(capacitance[i, i].rad() / capacitance[i, i].mid()) for i in range(len(one)))
    floors = abs(np.diag(one - other)) + looseness * abs(np.diag(one)) + rounding**2
    middles, radii = (one + other) / 2, abs(one - other) + np.sqrt(np.outer(floors, floors))
    return arb_mat([list(map(arb, *rows)) for rows in zip(middles.tolist(), radii.tolist(), strict=True)])


def _within(middle: arb_mat, bounds: list[arb]) -> arb_mat:
    """Holds middle + X, for every symmetric X between −G and G, where G has this diagonal."""
    roots = [bound.abs_upper().sqrt() for bound in bounds]
    return middle + arb_mat([[plus_or_minus(one * other) for other in roots] for one in roots])


def floats(matrix: arb_mat) -> Floats:
    return np.array([[float(x) for x in row] for row in matrix.tolist()])

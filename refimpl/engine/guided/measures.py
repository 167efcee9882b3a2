"""A field's currents, voltage, power and losses."""

import cmath
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from refimpl.engine.guided.cells import E_A, H_A, LOW, Numbers
from refimpl.engine.guided.pencil import Pencil
from refimpl.engine.guided.problem import Symmetry
from refimpl.engine.meshed.corners import Complexes, Floats, Integers
from refimpl.engine.meshed.drawing import Metal

# How each side's change follows from the first three terms of a, and of φ.
_ALONG_SIDES = np.array([[0, 1, 0, 0, 1, 0], [0, 0, 1, 0, 0, 1], [1, -1, 1, 0, -1, 1]])


class Measures:
    """The products of a vector with `currents` and `voltage` are each signal's η₀I/n, and V."""

    def __init__(self, pencil: Pencil) -> None:
        self.pencil, self.symmetry, mesh = pencil, pencil.problem.symmetry, pencil.layout.mesh
        self.currents = pencil.times_b(np.array([self._one_on(k) for k in range(1, mesh.signals + 1)]))
        self.voltage = self._voltage()
        self._conjugate = np.positive if pencil.layout.is_stretched else np.conjugate
        ax, ay, bx, by = mesh.float_axes.T / np.sqrt(mesh.float_areas)
        self._maps = np.array([[by, -ay], [-bx, ax]])

    @property
    def sources(self) -> Numbers:
        """What excites the line's own modes."""
        is_slot = self.symmetry is Symmetry.SLOT
        return self.voltage[None].astype(self.currents.dtype) if is_slot else self.currents

    def stored(self, vectors: Numbers) -> Numbers:
        """Each row's squared length is the energy of the field that the sources act on."""
        kind, parts = E_A if self.symmetry is Symmetry.SLOT else H_A, []
        for (cells, cell, *_), terms in self.pencil.parts(vectors):
            parts.append(
                np.moveaxis(self._upright(cells, cell.fields(terms)[kind:]), 2, 0).reshape(len(vectors), -1)
            )
        return np.hstack(parts)

    def _upright(self, cells: Integers, fields: Numbers) -> Numbers:
        """From a vector's parts along A and B, to √area times those in x and y."""
        return np.array([a * fields[0] + b * fields[1] for a, b in self._maps[..., cells]])

    def of_mode(self, x: Numbers, eps_eff: complex) -> dict[str, complex]:
        """Impedances over η₀, and each loss over k₀. A stretched field has no conjugate, and so no parts."""
        pencil, n, conjugate = self.pencil, cmath.sqrt(eps_eff), self._conjugate
        (power, lost), current, voltage = self._powers(x, n), n * self.currents[0] @ x, self.voltage @ x
        found = {}
        # A sheet that joins a wall has no current of its own.
        if not (self.symmetry is Symmetry.SLOT and pencil.problem.has_walls):
            found["z0_pi"] = power / (current * conjugate(current))
        if pencil.problem.path:
            found |= {"z0_vi": voltage / current} if found else {}
            found["z0_pv"] = voltage * conjugate(voltage) / conjugate(power)
        found = {name: z * self.symmetry.value[1] for name, z in found.items()}
        if pencil.problem.has_loss and not pencil.layout.is_stretched:
            in_metal = pencil.layout.mesh.in_metal
            for name, cells in (("attenuation_dielectric", ~in_metal), ("attenuation_conductor", in_metal)):
                found[name] = lost[cells].sum() / (2 * power.real)
        return found

    def circuit(self, vectors: Sequence[Numbers], eps_effs: Sequence[complex]) -> tuple[Complexes, Complexes]:
        """By signal and mode: η₀I, and the voltages that are reciprocal and give each mode its power.

        Modes may coincide, so the reactions between them are kept.
        """
        n, modes = np.sqrt(np.array(eps_effs, dtype=complex)), np.array(vectors).T
        currents = self.currents @ modes * n
        reactions = np.sqrt(n[:, None] * n) * (self.pencil.times_b(modes.T) @ modes)
        carried = (np.linalg.solve(currents.T, reactions) * self._conjugate(currents)).sum(axis=0)
        roots = np.sqrt([self._powers(x, own)[0] for x, own in zip(vectors, n, strict=True)] / carried)
        return currents, np.linalg.solve(currents.T, roots[:, None] * reactions * roots).astype(complex)

    def _powers(self, x: Numbers, n: complex) -> tuple[complex, Floats]:
        """Along the line, and lost in each cell."""
        pencil, conjugate = self.pencil, self._conjugate
        flow, lost = 0j, np.zeros(len(pencil.areas))
        for (cells, cell, *_), terms in pencil.parts(x):
            ea, eb, _, ha, hb, along = fields = cell.fields(terms)
            crossed = [ea * conjugate(ha), ea * conjugate(hb) + eb * conjugate(ha), eb * conjugate(hb)]
            flow += (np.sum(crossed, axis=1) * (pencil.in_x + pencil.in_y)[:, cells]).sum()
            squares = (abs(self._upright(cells, fields)) ** 2).sum(axis=1)
            squares[0] += abs((pencil.problem.k0 * n) ** 2 * pencil.areas[cells]) * (abs(along) ** 2).sum(
                axis=0
            )
            lost[cells] = -(pencil.ers[cells].imag * squares.T).sum(axis=1)
        return conjugate(n) * flow, lost

    def _one_on(self, signal: int) -> Floats:
        """A ψ that is 1 at this signal's nodes, on the cells outside the metal."""
        mesh = self.pencil.layout.mesh
        values = np.zeros(mesh.node_count)
        values[mesh.ends[[isinstance(x, Metal) and x.signal == signal for x in mesh.borders]]] = 1
        values[mesh.nodes[mesh.owners == signal]] = 1
        found = np.zeros(self.pencil.size)
        for batch, terms in self.pencil.parts(found):
            own = values[mesh.nodes[batch.cells]] * ~mesh.in_metal[batch.cells, None]
            own[:, 1:] -= own[:, :1]
            terms[:, LOW - 3 : LOW] = own
        return found

    def _voltage(self) -> Floats:
        """The path is horizontal or vertical, and made of edges."""
        pencil, mesh = self.pencil, self.pencil.layout.mesh
        found, by_cell = np.zeros(pencil.size), np.zeros((len(mesh.shapes), 6))
        if pencil.problem.path:
            start, end = (
                complex(*(mesh.sketch.scaled(Fraction(x), axis) for axis, x in enumerate(spot)))
                for spot in pencil.problem.path
            )
            ends = mesh.places[mesh.vertex_of[mesh.ends]]
            across, along = (np.real, np.imag) if start.real == end.real else (np.imag, np.real)
            low, high = sorted((along(start), along(end)))
            is_on = ((across(ends) == across(start)) & (low <= along(ends)) & (along(ends) <= high)).all(
                axis=1
            )
            for edge in np.flatnonzero(is_on).tolist():
                cell, side = mesh.beside[edge][0]
                way = np.sign(along(ends[edge, 1] - ends[edge, 0]) * along(end - start))
                by_cell[cell] -= way * mesh.signs[cell, side] * _ALONG_SIDES[side]
        for batch, terms in pencil.parts(found):
            terms[:, :6] = by_cell[batch.cells]
        return found

"""The potential and the flux for a real κ. The bound needs them to be admissible, and not to be good."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from refimpl.engine.balls import require
from refimpl.engine.meshed.conditions import node_potentials, potentials, stream_functions
from refimpl.engine.meshed.corners import Floats, Integers
from refimpl.engine.meshed.drawing import AIR
from refimpl.engine.meshed.elements import Elements, Part
from refimpl.engine.meshed.field import factorised
from refimpl.engine.meshed.space import Space
from refimpl.engine.rlgc.cells import Loads, MetalCells
from refimpl.model.accuracy import TooCoarse

_MOST_CORRECTIONS = 8
# Against its size, a solution may err this many times more than a system's first one did.
_CAUTION = 1e5


class Trial(NamedTuple):
    """Admissible functions: their shared terms and steps, and all their terms on each batch of metal."""

    part: Part
    in_metal: list[Floats]

    def times(self, scales: Floats) -> "Trial":
        shared, steps = self.part
        part = Part(shared * scales, None if steps is None else steps * scales)
        return Trial(part, [x * scales for x in self.in_metal])


class _System:
    def __init__(self, space: Space, is_flux: bool, weights: Floats) -> None:
        self._space = space
        self.metal = [MetalCells(space, degree, is_flux, weights) for degree in space.in_metal]

    def _factorise(self, held_nodes: np.ndarray, held_edges: np.ndarray, slots: Sequence[int] = ()) -> None:
        self.air = Elements(self._space, held_edges, [AIR.er] * len(self._space.mesh.media))
        unknowns = self.air.unknowns + [x for cells in self.metal for x in cells.unknowns]
        matrices = self.air.matrices + [x for cells in self.metal for x in cells.matrices]
        assembly = self._space.assembly(held_nodes, held_edges, unknowns, slots)
        self._held, self._factors = ~assembly.free, factorised(assembly, matrices)

    def _loads(self, sources: Sequence[Floats]) -> list[Loads]:
        return [cells.loads(x) for cells, x in zip(self.metal, sources, strict=True)]

    def _pulls(
        self, part: Part | None, loads: Sequence[Loads] | None, in_air: Part | None = None
    ) -> tuple[Floats, Floats]:
        """With no `part` the functions are zero, unless they are `in_air` and the loads hold the rest."""
        if in_air := part or in_air:
            forces, on_steps = self.air.pulls(in_air)
        else:
            assert loads
            forces, on_steps = (
                np.zeros((x, loads[0].outer.shape[2])) for x in (self._space.size, len(self._space.degrees))
            )
        for number, cells in enumerate(self.metal):
            cells.add_pulls(forces, on_steps, part, loads[number] if loads else None)
        forces[self._space.slots] += on_steps
        return forces, on_steps

    def _trial(self, part: Part, loads: Sequence[Loads]) -> Trial:
        return Trial(part, [cells.terms(part, x) for cells, x in zip(self.metal, loads, strict=True)])


class Potentials(_System):
    """`on_perfect` is each signal's value on the nodes of perfect metal."""

    def __init__(self, space: Space, is_odd: bool, kappas: Floats) -> None:
        super().__init__(space, False, kappas * space.mesh.float_areas)
        _, held_edges, held_nodes = potentials(space.mesh, is_odd)
        self._factorise(held_nodes, held_edges)
        self.on_perfect = node_potentials(space.mesh, is_odd)
        self._looseness: float | None = None

    def response(self, sources: Sequence[Floats]) -> Trial:
        """It is zero on perfect metal, and not yet admissible."""
        loads = self._loads(sources)
        return self._trial(Part(-self._factors.solve(self._pulls(None, loads)[0]), None), loads)

    def trial(self, sources: Sequence[Floats], goals: Floats) -> Trial:
        """The first functions are 1 on their signals, if perfect. `goals` are errors in the energy."""
        loads, nodes = self._loads(sources), self._space.mesh.node_count
        shared = np.zeros((self._space.size, len(goals)))
        shared[:nodes, : self.on_perfect.shape[1]] = self.on_perfect
        last, held = np.inf, shared[self._held]
        for _ in range(_MOST_CORRECTIONS):
            forces = self._pulls(Part(shared, None) if shared.any() else None, loads)[0]
            shared -= (step := self._factors.solve(forces))
            gain = float((abs((step * forces).sum(axis=0)) / goals).max())
            if self._looseness is None and last < np.inf:
                self._looseness = min(1, _CAUTION * gain / last)
            if not (gain * (self._looseness or 1) > 1 and gain < last / 2):
                break
            last = gain
        self._looseness = self._looseness or 1
        _put_on_grid([shared[:nodes]], 2 * abs(shared[:nodes]).max(axis=0))
        require(np.array_equal(shared[self._held], held), "the potential keeps its values on perfect metal")
        return self._trial(Part(shared, None), loads)


class Fluxes(_System):
    """A stream function, plus flux across a tree of edges in the metal, plus paths between its pieces."""

    def __init__(self, space: Space, is_odd: bool, kappas: Floats) -> None:
        mesh = space.mesh
        super().__init__(space, True, 1 / np.where(mesh.in_metal, kappas * mesh.float_areas, 1))
        self._tree, roots = self._trees()
        (paths, held_edges, held_nodes), self.charges = stream_functions(mesh, is_odd, roots)
        self._paths = paths.astype(float)
        self._factorise(held_nodes, held_edges, space.slots[self._tree].tolist())
        # The least energy with a unit along each path.
        self._along_paths = np.zeros((space.size, paths.shape[1]))
        for _ in range(2):
            forces = self._pulls(self._part(self._along_paths, np.eye(paths.shape[1])), None)[0]
            self._along_paths -= (step := self._factors.solve(forces))
        gains = abs((step * forces).sum(axis=0))
        forces, on_steps = self._pulls(self._part(self._along_paths, np.eye(paths.shape[1])), None)
        self._path_energies = self._on_paths(forces, on_steps)
        self._looseness = min(1, _CAUTION * max(1e-27, *(gains / abs(self._path_energies.diagonal()))))

    def trial(self, sources: Sequence[Floats], voltages: Floats, goals: Floats) -> tuple[Trial, Floats]:
        """Also the exact multiple of each path. `voltages` go by signal and function."""
        loads, space, last = self._loads(sources), self._space, np.inf
        shared, amounts = np.zeros((space.size, len(goals))), np.zeros((len(self.charges), len(goals)))
        in_metal = [np.zeros(()) for _ in self.metal]
        for _ in range(_MOST_CORRECTIONS):
            forces, on_steps = self._pulls(
                None, loads, None if last == np.inf else self._part(shared, amounts)
            )
            on_paths = self._on_paths(forces, on_steps) - self.charges @ voltages
            step, more = (
                self._factors.solve(forces),
                np.linalg.solve(self._path_energies, on_paths).astype(float),
            )
            gains = abs((step * forces).sum(axis=0) + (more * on_paths).sum(axis=0))
            gain = float(((gains + sum((x.inner**2).sum(axis=(0, 1)) for x in loads)) / goals).max())
            step += self._along_paths @ more
            shared, amounts = shared - step, amounts - more
            change = self._trial(self._part(-step, -more), loads)
            in_metal = [x + y for x, y in zip(in_metal, change.in_metal, strict=True)]
            if not (gain * self._looseness > 1 and gain < last / 2):
                break
            last, loads = gain, [x.loads(*y) for x, *y in zip(self.metal, sources, in_metal, strict=True)]
        nodes, slots = shared[: space.mesh.node_count], shared[space.slots]
        sizes = 2 * abs(nodes).max(axis=0) + 3 * (abs(slots).max(axis=0) + abs(amounts).sum(axis=0))
        _put_on_grid([nodes, slots, amounts], sizes)
        shared[space.slots] = slots
        require(not shared[self._held].any(), "the flux's held terms are zero")
        part = self._part(shared, amounts)
        for cells, terms in zip(self.metal, in_metal, strict=True):
            outer = cells.outer_terms(part)
            terms[:, : outer.shape[1]] = outer
        return Trial(part, in_metal), amounts

    def _part(self, shared: Floats, amounts: Floats) -> Part:
        return Part(shared, shared[self._space.slots] + self._paths @ amounts)

    def _on_paths(self, forces: Floats, on_steps: Floats) -> Floats:
        found: Floats = self._along_paths.T @ forces + self._paths.T @ on_steps
        return found

    def _trees(self) -> tuple[Integers, list[int]]:
        """The edges that are cheapest to cross, and the largest cell of each piece of metal."""
        space, mesh = self._space, self._space.mesh
        costs = np.zeros(space.size)
        for batch in self.metal:
            np.add.at(costs, batch.unknowns[:, -3:], batch.matrices.diagonal(axis1=1, axis2=2)[:, -3:])
        edges = np.flatnonzero(space.slots < space.size - 1)
        edges = edges[np.argsort(costs[space.slots[edges]], kind="stable")]
        pairs = np.array([[cell for cell, _ in mesh.beside[edge]] for edge in edges.tolist()], dtype=np.int32)
        graph = coo_array((np.arange(1.0, len(edges) + 1), pairs.T), shape=(len(mesh.shapes),) * 2)
        pieces, cells = connected_components(graph, directed=False)[1], np.flatnonzero(mesh.in_metal)
        by_area = cells[np.argsort(mesh.float_areas[cells], kind="stable")].tolist()
        return edges[minimum_spanning_tree(graph).data.astype(int) - 1], list(
            {pieces[x]: x for x in by_area}.values()
        )


def _put_on_grid(arrays: list[Floats], sizes: Floats) -> None:
    """Sums of each function's entries are then exact, up to its size."""
    if not sizes.max() < 1e15:
        raise TooCoarse
    quanta = 2.0 ** (np.frexp(np.maximum(sizes, 1e-200))[1] - 52)
    for array in arrays:
        array[:] = np.rint(array / quanta) * quanta

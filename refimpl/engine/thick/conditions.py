"""What makes a table an admissible potential, or an admissible stream function (Lemma 25)."""

from typing import NamedTuple

import numpy as np

from refimpl.engine.balls import require
from refimpl.engine.thick.mesh import Mesh
from refimpl.engine.thick.squares import ONE, Integers, Mask
from refimpl.model.strips import Pattern


class Conditions(NamedTuple):
    """Adding any value of unknown n to `start`, wherever `unknowns` is n, keeps the table admissible.

    Terms that are no unknown have −1. Seen from the row of cells below, the terms in `jump` are 1 higher.
    """

    start: Integers
    unknowns: Integers
    jump: Mask
    held: bool


def potential(mesh: Mesh) -> Conditions:
    """1 on the strip, and 0 on all other metal, on every cut, and on the axis of an odd mode."""
    columns, rows = len(mesh.grid.x.sizes), len(mesh.grid.y.sizes)
    fixed, start = mesh.closure(mesh.left_out), np.zeros(mesh.shape, dtype=np.int64)
    fixed[columns], fixed[:, 0], fixed[:, rows] = True, True, True
    fixed[0] |= mesh.grid.section.pattern is Pattern.ODD_STRIPS
    start[: columns + 1, : rows + 1] = ONE * mesh.closure(mesh.live)[: columns + 1, : rows + 1]
    return Conditions(start, _numbered(mesh, fixed, []), np.zeros(mesh.shape, dtype=bool), held=True)


def stream_function(mesh: Mesh) -> Conditions:
    """Constant along every cut and the axis of an even mode, and rising by 1 on a way round the strip."""
    grid, bottom, slotted = mesh.grid, mesh.bottom, mesh.grid.section.pattern.is_slotted
    columns, rows = len(grid.x.sizes), len(grid.y.sizes)
    even = grid.section.pattern is not Pattern.ODD_STRIPS
    require(slotted or not grid.below.depth_is_cut, "strips lie over a ground plane")
    fixed, start = np.zeros(mesh.shape, dtype=bool), np.zeros(mesh.shape, dtype=np.int64)
    fixed[0] = even
    fixed[:, 0] |= grid.below.depth_is_cut
    fixed[:, rows] |= grid.above.depth_is_cut
    start[: columns + 1 if slotted else 1, : bottom + 1] = ONE

    floating = []
    parts = [(grid.above, mesh.reaches[1], mesh.top if slotted else 0, rows)]
    if slotted:
        parts.append((grid.below, mesh.reaches[0], 0, bottom))
    for side, column, low, high in parts:
        if side.reach_is_cut:
            fixed[column, mesh.y_terms[low:high]] = True
            # Between two planes, the constant is unknown.
            if even and not side.depth_is_cut:
                floating.append((column, slice(low, high + 1)))
    # An odd mode in a closed box leaves a constant free.
    fixed[columns, rows] |= not even

    jump = np.zeros(mesh.shape, dtype=bool)
    jump[: mesh.inner_edge + 1, bottom + 1] = mesh.inner_edge > 0
    return Conditions(start, _numbered(mesh, fixed, floating), jump, held=False)


def _numbered(mesh: Mesh, fixed: Mask, floating: list[tuple[int, slice]]) -> Integers:
    free = np.zeros(mesh.shape, dtype=bool)
    free.flat[mesh.cell_terms[:, mesh.cells.rim]] = True
    free &= mesh.in_degree & ~fixed
    unknowns = np.full(mesh.shape, -1, dtype=np.int64)
    unknowns[free] = np.arange(free.sum())
    for number, nodes in enumerate(floating, int(free.sum())):
        unknowns[nodes] = number
    return unknowns

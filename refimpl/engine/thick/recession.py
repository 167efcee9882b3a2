"""How a field's energy changes as every metal surface recedes into the metal."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise

import numpy as np

from refimpl.engine.thick.field import Field
from refimpl.engine.thick.grid import Axis
from refimpl.engine.thick.mesh import Mesh
from refimpl.engine.thick.squares import Floats


def energy_rate(mesh: Mesh, field: Field) -> float:
    """The derivative of its logarithm, in one dielectric.

    The grid moves with the metal, and each patch moves whole. The energy is least, so the field's own change
    adds nothing, and the rate converges as fast as the energy does.
    """
    grid, cells = mesh.grid, mesh.cells
    walls = {0: 0, len(grid.x.sizes): 1}
    walls |= dict.fromkeys(mesh.reaches, 1)
    across = _stretches(grid.x, mesh.edges, walls)
    up = _stretches(grid.y, {mesh.bottom: 1, mesh.top: -1}, {0: -1, len(grid.y.sizes): 1})
    rates = (field.in_x.by_element - field.in_y.by_element) * (up[cells.rows] - across[cells.columns])
    return float(rates.sum() / field.by_row.sum())


def _stretches(axis: Axis, corners: Mapping[int, int], ends: Mapping[int, int]) -> Floats:
    """The relative growth of each interval, from the speeds of some nodes. A cut moves as a plane would."""
    speeds = {node + side: speed for node, speed in corners.items() for side in (-1, 1)} | dict(ends)
    stretches = np.zeros(len(axis.sizes))
    for low, high in pairwise(sorted(speeds)):
        stretches[low:high] = Fraction(speeds[high] - speeds[low]) / (axis.nodes[high] - axis.nodes[low])
    return stretches

"""Where the signals' field can leave by an open side. Metal shuts it off from the rest."""

from fractions import Fraction

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from refimpl.engine.guided.problem import Problem
from refimpl.engine.meshed.drawing import Metal
from refimpl.engine.meshed.mesh import Mesh, Shape
from refimpl.engine.rlgc.metals import depths

# Through this many skin depths, too little power passes to change a digit.
_OPAQUE = 9.0


def exits(problem: Problem) -> list[tuple[int, float]]:
    """Each is a side of the frame, and a coordinate along it in the drawing's units."""
    mesh = Mesh(problem.drawing, 2.0)
    rates = [1 / depths(problem.k0**2 * (1 - problem.ers[x][0]))[1] if x.metal else 0 for x in mesh.media]
    nepers = np.full(len(mesh.borders), np.inf)
    np.minimum.at(nepers, mesh.edges, np.array(rates)[mesh.media_of, None])
    nepers *= abs(np.diff(mesh.places[mesh.vertex_of[mesh.ends]], axis=1)[:, 0])
    # Only a finite edge leads anywhere, and an edge of no weight would not count as one.
    is_finite = (mesh.vertex_of[mesh.ends] >= 0).all(axis=1)
    pairs, first = np.unique(mesh.ends[is_finite].astype(np.int32), axis=0, return_index=True)
    graph = coo_array((nepers[is_finite][first] + 1e-9, pairs.T), shape=(mesh.node_count,) * 2)
    on_signals = is_finite & np.array([isinstance(x, Metal) and x.signal > 0 for x in mesh.borders])
    sources = np.union1d(mesh.ends[on_signals], mesh.nodes[mesh.owners > 0])
    is_reached = dijkstra(graph, directed=False, indices=sources, min_only=True) < _OPAQUE
    found = []
    for cell in np.flatnonzero((mesh.shapes >= Shape.SECTOR) & is_reached[mesh.nodes[:, 1]]).tolist():
        (one, other), outward = mesh.places[mesh.vertices[cell, 1:]], mesh.float_axes[cell, :2]
        axis, middle = int(one.imag == other.imag), (one + other) / 2
        along = mesh.sketch.unscaled(Fraction(middle.real if axis else middle.imag), 1 - axis)
        found.append((axis + 2 * int(outward[axis] > 0), float(along)))
    return found

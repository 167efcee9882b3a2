"""Samples of a mode's field, for drawing."""

import numpy as np
from scipy.special import eval_jacobi, eval_legendre

from refimpl.engine.guided.cells import E_A, E_B
from refimpl.engine.guided.line import Line
from refimpl.engine.guided.search import nearest
from refimpl.engine.meshed.corners import Floats
from refimpl.engine.meshed.picture import SAMPLES, Picture, sampled
from refimpl.engine.meshed.solve import working

_LOG_ACCURACY = 14.0
# The field is endless at a corner. Its largest value is taken on cells of at least this area, in extents.
_LEAST_AREA = 1e-4


def mode_picture(line: Line) -> Picture:
    """`potentials[k]` is the size of mode k + 1's transverse electric field, from 0 to 1."""
    with working(40, 1):
        measures = line.measures(line.rough.eps_effs, _LOG_ACCURACY)
        pencil, vectors = measures.pencil, nearest(measures, line.rough.eps_effs, 1e-6).vectors
    mesh, cells = pencil.layout.mesh, pencil.cells
    ax, ay, bx, by = (mesh.float_axes / mesh.float_areas[:, None])[cells].T[..., None]
    sizes = []
    for x in vectors:
        a, b = (
            np.concatenate(
                [
                    batch.cell.fields(terms)[kind].T @ _orthonormal(batch.cell.degree)
                    for batch, terms in pencil.parts(x)
                ]
            )
            for kind in (E_A, E_B)
        )
        size = np.hypot(abs(by * a - ay * b), abs(ax * b - bx * a))
        sizes.append(np.minimum(1, size / size[mesh.float_areas[cells] > _LEAST_AREA].max()))
    return sampled(mesh, cells, np.array(sizes))


def _orthonormal(degree: int) -> Floats:
    """The polynomials of Lemma 26 at each sample, in the order of a flux's table."""
    s, xi = SAMPLES
    return np.array(
        [
            np.sqrt((2 * k + 1) * (n + k + 1))
            * eval_legendre(k, xi)
            * s**k
            * eval_jacobi(n, 0, 2 * k + 1, 2 * s - 1)
            for k in range(degree + 1)
            for n in range(degree + 1 - k)
        ]
    )

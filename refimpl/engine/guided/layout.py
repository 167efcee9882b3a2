"""A mesh for a mode of about a known eps_eff: how far it reaches, its degrees, and any complex stretch."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from refimpl.engine.guided.lateral import Wave
from refimpl.engine.guided.problem import Problem, Symmetry
from refimpl.engine.meshed.corners import Complexes, Integers
from refimpl.engine.meshed.degrees import MOST_DEGREE, edge_degrees
from refimpl.engine.meshed.drawing import Beyond, Drawing, Metal
from refimpl.engine.meshed.frame import framed
from refimpl.engine.meshed.mesh import Mesh
from refimpl.engine.meshed.skin import Skin
from refimpl.engine.rlgc.metals import depths

# In extents. A mode that is barely bound spreads further, and then misses its digits.
_FARTHEST = 1e9
# The stretch starts at least this many sizes of the line outside it.
_START = 0.3
# What a radian along an edge adds to its degree.
_PER_RADIAN, _FOR_SHEETS = 0.5, 0.8
# For a field that dies away along an edge: a weight, and the nepers by which its power is less accurate.
_DECAYING, _FOR_POWER = 0.8, 1.0
# How far the curl's degree falls short on a cell of one radian, and for each factor e below that.
_CURL_FALL, _CURL_SLOPE = 1.5, 0.8
_CURL_STEP, _FALL_IN_METAL = 3, 2


class Layout:
    """`axes` are each cell's A and B. If it is stretched they are complex far out, where waves die away."""

    def __init__(
        self,
        problem: Problem,
        waves: Sequence[Wave],
        eps_effs: Sequence[complex],
        log_accuracy: float,
        is_stretched: bool,
    ) -> None:
        k0, drawing = problem.k0, problem.drawing
        skins = [depths(k0**2 * (1 - er)) for medium, (er, _) in problem.ers.items() if medium.metal]
        least, most = min((x for x, _ in skins), default=1.0), max((x for _, x in skins), default=0.0)
        near = framed(drawing, log_accuracy, far=1e-9)
        box = np.array(
            [float((x - drawing.signals[n % 2]) / drawing.extent) for n, x in enumerate(near.core)]
        )
        size = float(max(1, *(box[2:] - box[:2])))
        rates = [k0 * _rate(x - wave.eps_eff, is_stretched) for x in eps_effs for wave in waves]
        decay = min((max(x.real, abs(x) / 10, 1e-4 * k0) for x in rates), default=np.inf)
        # Polynomials converge more slowly on a field that turns as it dies away.
        self._slowness = max(
            (1.4 / math.asinh(1.73 * max(0.25, x.real / abs(x))) for x in rates if x), default=1.0
        )
        # The current on a slot's endless sheet is a sum of the field, and not of its square.
        is_slot = problem.symmetry is Symmetry.SLOT
        decay /= 1 + is_slot
        start = max(_START * size, 0.3 / decay) * is_stretched
        reach = min(_FARTHEST, start + size + (log_accuracy / 2 + 3) * max(most, 1 / decay))
        closed = _closed(framed(drawing, log_accuracy, far=reach).drawing)
        # Between plates a wave keeps its strength, and so holds a share of the power however far it goes.
        spreads = is_stretched or is_slot or any(x.is_between_plates for x in waves)
        settled = max(2 * size * max(1, k0 / decay), spreads / decay, most)
        self.mesh = mesh = Mesh(closed, log_accuracy, Skin(least, max(least, most), settled))

        places = mesh.places[mesh.vertices]
        parts = []
        for axis, values in enumerate((places.real, places.imag)):
            low, high = (mesh.sketch.scaled(near.core[side], axis) for side in (axis, axis + 2))
            beyond = values - np.clip(values, low - start, high + start)
            parts.append(
                ((beyond[:, 1] + beyond[:, 2]) / 2 - beyond[:, 0], (beyond[:, 2] - beyond[:, 1]) / 2)
            )
        (ax, bx), (ay, by) = parts
        self.axes: Complexes = mesh.float_axes - 1j * is_stretched * np.column_stack([ax, ay, bx, by])
        self.is_stretched = is_stretched
        self.degrees = self._degrees(problem, min(x.real for x in eps_effs), log_accuracy, size, decay)
        self.cell_degrees = self._cell_degrees(problem, max(map(abs, eps_effs)))

    def _cell_degrees(self, problem: Problem, eps_eff: float) -> Integers:
        """By cell, its `Degrees`. The curl is weak on a cell that is small beside the wavelength."""
        mesh, highest = self.mesh, self.degrees[self.mesh.edges].max(axis=1)
        densest = max(eps_eff, *(abs(er) for x, pair in problem.ers.items() if not x.metal for er in pair))
        radians = problem.k0 * math.sqrt(densest) * abs(mesh.float_axes).sum(axis=1)
        fall = np.maximum(0, _CURL_FALL - _CURL_SLOPE * np.log(radians))
        across = np.maximum(1, highest - _FALL_IN_METAL * (mesh.in_metal & (fall >= 1)))
        # In steps, so that more cells share a batch.
        of_curl = np.maximum(
            1, np.minimum(highest, _CURL_STEP * np.ceil((highest - fall - 1) / _CURL_STEP) + 1)
        )
        return np.column_stack([highest, across, np.where(mesh.in_metal, across, of_curl)]).astype(np.int64)

    def _degrees(
        self, problem: Problem, eps_eff: float, log_accuracy: float, size: float, decay: float
    ) -> Integers:
        mesh = self.mesh
        ers = np.array([0 if x.metal else max(er.real for er in problem.ers[x]) for x in mesh.media])
        rates = np.zeros(len(mesh.borders))
        np.maximum.at(
            rates, mesh.edges, problem.k0 * np.sqrt(np.maximum(0, ers - eps_eff))[mesh.media_of, None]
        )
        ends = mesh.places[mesh.vertex_of[mesh.ends]]
        radians = rates * np.minimum(size, abs(ends[:, 1] - ends[:, 0]))
        wanted = edge_degrees(mesh, log_accuracy) + _PER_RADIAN * radians
        if np.isfinite(decay):
            nepers = decay * np.maximum(0, abs(ends).min(axis=1) - 3 * size - self.is_stretched / decay)
            wanted *= np.where(abs(ends).max(axis=1) * decay > 0.5, self._slowness, 1)
            if problem.symmetry is Symmetry.SLOT:
                wanted *= 1 + _FOR_SHEETS * np.minimum(1, nepers) * np.maximum(
                    0, 1 - 2 * nepers / log_accuracy
                )
            else:
                # Where the field has died away, a low degree serves.
                wanted *= np.maximum(0, 1 - 2 * nepers / log_accuracy)
            # The Chebyshev coefficients of exp(−xt) fall as exp(−degree²/2x).
            across = decay * np.ptp(abs(ends), axis=1) * self._slowness**2
            left = np.maximum(0, log_accuracy / 2 + _FOR_POWER - nepers)
            wanted = np.maximum(wanted, np.sqrt(_DECAYING * across * left))
        found: Integers = np.clip(np.rint(wanted), 2, MOST_DEGREE).astype(np.int64)
        return found


def _rate(excess: complex, is_stretched: bool) -> complex:
    """Over k₀: a lateral wave goes as exp(−rate·distance), if its eps_eff is this much below the mode's."""
    root = 1j * cmath.sqrt(-excess) if is_stretched and excess.real <= 0 else cmath.sqrt(excess)
    return root * (1 - 1j) if is_stretched else root


def _closed(drawing: Drawing) -> Drawing:
    """By metal, if any reaches the frame. Otherwise that would add a mode, and the frame is left free."""
    frame = drawing.frame
    is_reached = any(
        x.metal
        and (x.is_on_frame or any(spot[side % 2] == frame[side] for spot in x[:2] for side in (1, 2, 3)))
        for x in drawing.segments
    )
    wall = Metal(0, None) if is_reached else Beyond.CUT
    segments = [x._replace(right=wall) if x.right is Beyond.OPEN else x for x in drawing.segments]
    return drawing._replace(segments=segments, is_open=(False,) * 4)

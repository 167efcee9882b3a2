"""Points and degrees for a field that enters metal: layers under each surface, and rings within the skin.

Nothing here bears on a bound, only on how tight it is.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from refimpl.engine.meshed.corners import Complexes, Floats, Sketch, is_entered
from refimpl.engine.meshed.drawing import Medium, metal_in
from refimpl.engine.meshed.points import Points

# At most: the first layer's depth over the least skin depth, and each layer's depth over the last one's.
_FIRST, _GROWTH = 4.5, 3.3
# In nepers, how much further than it needs to the field dies away within the last layer.
_SPARE = 0.5
# A layer is at most this share of the distance to a corner, and other surfaces are this much further off.
_DEEPEST, _APART = 0.65, 1.3
# The point beyond is this much deeper than the last, if that is at this share of the field's depth.
_BEYOND, _NEARLY = 2.4, 0.08
# Against its distance from the signals. Rounding would spoil the flux across a thinner layer.
_THINNEST = 2e-7
# Within its first ring, a soft corner may hold this many times the error that is allowed.
_FIRST_RING, _FIRST_RING_OF_WAVE = 2e5, 20.0
_NEAREST_STOP, _EXCESS, _ALONG, _MIXED = 0.05, 0.5, 2.5, 0.25
# Higher estimates come from long diagonals deep in the metal, where they are far too cautious.
_MOST_PER_NEPER = 0.48
_ROUND_SHARE, _LOSS_SHARE = 1e-3, 0.15
_DEGREES = np.arange(2, 41)


class Skin(NamedTuple):
    """The least and the most depth to which the field enters metal, in units of the signals' extent.

    For a wave, `wave_size` is the distance from which its field falls away.
    """

    least: float
    most: float
    wave_size: float = 0.0


class SkinPoints(Points):
    def __init__(self, sketch: Sketch, skin: Skin, log_accuracy: float, settled: float) -> None:
        super().__init__(sketch)
        self._skin, self._log_accuracy, self._settled = skin, log_accuracy, settled
        segments, is_soft = sketch.drawing.segments, np.array(sketch.is_soft)
        self._faces = [n for n, x in enumerate(segments) if is_entered(x) and not x.border]
        self._deepest, self._ladder = _ladder(skin, log_accuracy)
        # The energy near a corner goes as a power of the distance, and as its fourth within the skin.
        # A wave's electric field stays singular there.
        self._powers = np.where(is_soft, [self._power(n) for n in range(sketch.corners)], 1)
        has_border = [any(x.border for x in sketch.meeting[spot]) for spot in sketch.spots[: sketch.corners]]
        self._smooth_within = np.where(
            is_soft & ~np.array(has_border) & (not skin.wave_size),
            np.minimum(skin.least, 2 * self.radii),
            1e-99,
        )
        # A wave's current also runs round the metal, and that does not vanish in a hollow corner.
        is_wall = [any(map(is_entered, sketch.meeting[spot])) for spot in sketch.spots[: sketch.corners]]
        self._round_share = _ROUND_SHARE * bool(skin.wave_size) * np.array(is_wall)
        # The field in a hollow corner is the weaker, the further that is from the signals.
        is_hollow = np.array(is_wall) & (self._powers > 3.9) & ~np.array(has_border)
        # A wave's loss in the metal gathers at the other corners, far more than its energy does.
        self._loss_share = _LOSS_SHARE * bool(skin.wave_size) * (np.array(is_wall) & ~is_hollow)
        self._sizes = np.maximum(sketch.gaps, is_hollow * abs(self.corners))
        radii = self.radii * 2.0 ** -np.arange(42)[:, None]
        is_small = self.shares(radii) < (_FIRST_RING_OF_WAVE if skin.wave_size else _FIRST_RING) * math.exp(
            -log_accuracy
        )
        # Floating point must still tell a ring's points apart.
        is_small |= radii < 1e-14 * abs(self.corners)
        is_small[-1] = True
        self.radii = np.where(is_soft, radii[is_small.argmax(axis=0), np.arange(sketch.corners)], self.radii)

    def shares(self, distances: Floats) -> Floats:
        outer = np.minimum(1, np.maximum(distances, self._smooth_within) / self._sizes) ** self._powers
        shares: Floats = outer * (distances / np.maximum(distances, self._smooth_within)) ** 4
        shares += (
            self._round_share * np.minimum(1, distances) * np.minimum(1, distances / self._skin.least) ** 3
        )
        nearness = np.minimum(1, np.maximum(distances, self._skin.least) / self._sizes)
        shares += self._loss_share * nearness ** (1 / 3) * np.minimum(1, distances / self._skin.least) ** 3
        return shares

    def fill(self, fixed: list[tuple[int, complex]]) -> None:
        """A layer that runs into the frame ends on a stop there."""
        super().fill(fixed)
        self._filled = len(self.free)
        for face in self._faces:
            for (stop, _), point in self._layers(face).items():
                for segment in self._crossing(face, stop):
                    self._add(segment, point, _NEAREST_STOP * abs(point - self._on_face(face)[stop]))

    def layers(self) -> tuple[list[complex], list[tuple[complex, complex]]]:
        points, links = [], []
        for face in self._faces:
            found, last = self._layers(face), len(self.stops[face]) - 1
            points += [point for (stop, _), point in found.items() if 0 < stop < last]
            links += [
                (x, found[stop + 1, layer])
                for (stop, layer), x in found.items()
                if (stop + 1, layer) in found
            ]
        if points and (added := np.array(self.free[self._filled :])).size:
            # The middle of an edge that was split may be just where a new stop's layer is.
            gaps = abs(added[:, None] - points).min(axis=1) / np.minimum(self._skin.least, self.scales(added))
            self.free[self._filled :] = added[gaps > 1e-6].tolist()
        return points, links

    def degrees(self, starts: Complexes, ends: Complexes, lateral: Floats, log_accuracies: Floats) -> Floats:
        """Of edges within metal, given what they would need outside it."""
        if not len(starts):
            return lateral
        first, last = (abs(self._sketch.feet(x)[:, self._faces] - x[:, None]) for x in (starts, ends))
        nearest, scales = (
            np.minimum(first, last),
            self.scales((starts + ends) / 2) * (not self._skin.wave_size),
        )
        found = np.zeros(len(starts))
        for depth in np.geomspace(self._skin.least, self._skin.most, 3).tolist():
            wanted = (log_accuracies + np.log(depth / np.maximum(depth, scales)))[
                :, None
            ] / 2 - nearest / depth
            edges, faces = np.nonzero(wanted > 0)
            # The size of the Chebyshev coefficients of exp(−(1 + j)·distance/depth).
            x = (1 + 1j) * (abs(first - last)[edges, faces, None] / (2 * depth) + 1e-30)
            sizes = (np.sqrt(_DEGREES**2 + x * x) - _DEGREES * np.arcsinh(_DEGREES / x) - x).real
            across = (sizes + _EXCESS * np.log(_DEGREES) > -wanted[edges, faces, None]).sum(axis=1) + 1
            along = lateral[edges] * np.minimum(
                1, _ALONG * wanted[edges, faces] / np.maximum(1, log_accuracies[edges])
            )
            np.maximum.at(
                found, edges, np.hypot(np.maximum(across, along), _MIXED * np.minimum(across, along))
            )
        return np.minimum(found, np.maximum(lateral, _MOST_PER_NEPER * self._log_accuracy + 2))

    def _on_face(self, face: int) -> Complexes:
        start, end = self._starts[face], self._ends[face]
        stops, way = np.array(self.stops[face]), end - start
        if self.axes[face]:
            return np.asarray(start.real + (stops - start.imag) * (way.real / way.imag) + 1j * stops)
        return np.asarray(stops + 1j * (start.imag + (stops - start.real) * (way.imag / way.real)))

    def _crossing(self, face: int, stop: int) -> list[int]:
        """The parts of the frame that this stop is an end of."""
        if 0 < stop < len(self.stops[face]) - 1:
            return []
        place = self._on_face(face)[stop]
        segments = enumerate(self._sketch.drawing.segments)
        return [n for n, x in segments if x.is_on_frame and place in (self._starts[n], self._ends[n])]

    def _layers(self, face: int) -> dict[tuple[int, int], complex]:
        """By stop and layer. Those under the face's right side have negative numbers."""
        ladder, on_face, way = self._ladder, self._on_face(face), self._ends[face] - self._starts[face]
        # Far away there is so little flux that a much thicker layer may take it.
        least = 0.1 * math.exp(-self._log_accuracy) * abs(on_face) ** 3 / self._settled**2
        least = np.maximum(np.maximum(ladder[0], least), _THINNEST * abs(on_face))
        most, room = (
            np.maximum(_GROWTH * least, 1.01 * self._deepest),
            _DEEPEST * self.scales(on_face),
        )
        is_used = (least[:, None] <= ladder) & (ladder <= np.minimum(most, room)[:, None])
        # Where the room ends well below a layer, one more point is put there, and one beyond it.
        deepest = np.maximum(least / _GROWTH, (is_used * ladder).max(axis=1))
        is_short = (1.7 * deepest < room) & (room < most)
        last = np.where(is_short, room, deepest)
        beyond = np.minimum(most, _BEYOND * last)
        is_used = np.column_stack(
            [is_used, is_short, (1.3 * last < beyond) & (last > _NEARLY * most) & (room < most)]
        )
        stops, layers = np.nonzero(is_used)
        depths = np.column_stack([np.tile(ladder, (len(room), 1)), room, beyond])[stops, layers]
        layers = np.where(layers < len(ladder), layers, layers + 2 * stops)
        segment, found = self._sketch.drawing.segments[face], dict[tuple[int, int], complex]()
        for fill, side in ((segment.left, 1), (segment.right, -1)):
            if metal_in(fill) and len(stops):
                inward = side * 1j * way / abs(way)
                inside = on_face[stops] + depths * inward
                ways = self._sketch.feet(inside) - inside[:, None]
                # What lies beyond the face is outside this metal.
                gaps = np.where((ways / inward).real < -1.001 * depths[:, None], np.inf, abs(ways))
                gaps[:, face] = np.inf
                for stop in (0, len(on_face) - 1):
                    gaps[np.ix_(stops == stop, self._crossing(face, stop))] = np.inf
                is_clear = gaps.min(axis=1) > _APART * depths
                keys = zip(stops[is_clear].tolist(), (side * (layers[is_clear] + 1)).tolist(), strict=True)
                found |= dict(zip(keys, inside[is_clear].tolist(), strict=True))
        return found

    def _power(self, corner: int) -> float:
        """2π over the angle outside the metal, or less where dielectrics meet."""
        sketch, spot = self._sketch, self._sketch.spots[corner]
        ways, has_border = [], any(x.border and not x.is_on_frame for x in sketch.meeting[spot])
        for x in sketch.meeting[spot]:
            way = (
                float((a - b) / sketch.drawing.extent) for a, b in zip(x.other_end(spot), spot, strict=True)
            )
            fill = x.left if x.start == spot else x.right
            ways.append(
                (
                    cmath.phase(complex(*way)),
                    fill.er if isinstance(fill, Medium) and (has_border or not fill.metal) else (),
                )
            )
        ways.sort()
        turns = zip(ways, [*ways[1:], ways[0]], strict=True)
        angles = [(after[0] - angle) % math.tau or math.tau for (angle, er), after in turns if er]
        if len({er for _, er in ways if er}) > 1:
            return (
                2
                if sum(angles) < 1.01 * math.pi
                else 1.05
                if any(x.metal for x in sketch.meeting[spot])
                else 1.4
            )
        return math.tau / max(sum(angles), math.pi / 2)


def _ladder(skin: Skin, log_accuracy: float) -> tuple[float, Floats]:
    """The depth at which the field has died away, and the depths of the layers, of which that is one."""
    # A wave's loss is wanted to as many digits as the rest, however thin the skin.
    nepers = (log_accuracy - math.log(1 + 1 / skin.most) * (not skin.wave_size)) / 2
    deepest = skin.most * (max(2, nepers) + _SPARE)
    steps = math.log(deepest / (_FIRST * skin.least), _GROWTH)
    above = max(0, math.ceil(steps))
    growth = max(2.0, _GROWTH ** ((steps + 1) / (above + 1)))
    return deepest, deepest * growth ** np.arange(-above, 60)

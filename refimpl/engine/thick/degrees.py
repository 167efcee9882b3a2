"""The degree that each side of each cell needs, from how far it is from the nearest corner."""

import numpy as np

from refimpl.engine.thick.grid import Axis
from refimpl.engine.thick.squares import Integers

# These exponents were fitted. A corner's own singularity is weak; far away, the line looks like a pole.
_NEAR_EASE, _FAR_MARGIN = 5.0, 3.5


def side_degrees(along: Axis, across: Axis, size: float, log_accuracy: float) -> Integers:
    """By interval `along` one axis, and node `across` it. The field lies within about `size`."""
    distances = np.array(along.distances)
    lengths = np.array(along.sizes, dtype=float)[:, None]
    ahead, aside = np.minimum(distances[:-1], distances[1:])[:, None], np.array(across.distances)
    # The logarithm of the Bernstein ellipse that passes through the corner.
    rate = np.arccosh(1 + 2 * (ahead + 1j * aside) / lengths).real
    away = np.hypot(ahead, aside) / size
    wanted = log_accuracy - _NEAR_EASE + np.minimum(_NEAR_EASE + _FAR_MARGIN, 3 * np.log1p(3 * away))
    wanted -= 2 * np.log(np.maximum(1, away / 2))
    # A side that ends on a corner lies inside its patch.
    degrees: Integers = np.ceil(wanted / (2 * np.where(rate > 0, rate, np.inf))).astype(np.int64)
    return np.maximum(2, degrees)

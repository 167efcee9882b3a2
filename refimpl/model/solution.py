"""What either engine returns for one line."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from refimpl.model.quantity import Enclosure

# A mode is near a wave if it is slower by less than this share of its eps_eff above the lowest er.
NEAR_LEAK = 0.02


@dataclass(frozen=True)
class Solution:
    """One mode's enclosures, by their names in the table of keys, and the shapes that gave them.

    `charge` holds the s_l of the charge density Σ s_l T_2l(x)/√(1 − x²) with the substrate in place,
    scaled to s_0 = 1. For a pair it holds the terms of every order, on the right strip or slot. At a
    frequency, `current` is the same for η_z: the a_2l of eq. (1). Their difference gives η_x, by continuity.

    `doubt` says why the enclosures are only estimated, if their method usually proves them. A leaky mode
    names the waves that it `leaks_into`, and `is_physical` unless it has become slower than one of them. A
    meshed mode's `rivals` are the others that the line's current excites: each one's eps_eff, and its share
    of that excitation against this mode's. It may be barely slower than a `near_wave`, and at low frequency
    its line may leak into the wave `static_leak`. It `has_loose_grounds` if they do not all touch.
    """

    enclosures: Mapping[str, Enclosure]
    charge: tuple[float, ...]
    current: tuple[float, ...] = ()
    doubt: str = ""
    leaks_into: tuple[str, ...] = ()
    is_physical: bool = True
    rivals: tuple[tuple[float, float], ...] = ()
    near_wave: str | None = None
    static_leak: str | None = None
    has_loose_grounds: bool = False


class OtherMode(NamedTuple):
    """The slowest mode has the `number` 1. `power` is for a given current on the strip, or slot voltage."""

    number: int
    eps_eff: float
    power: float


class Neighbours(NamedTuple):
    """What surrounds a line's slowest mode. `successor` is a close mode that is more like the line.

    `unlisted` says how many close modes are left out of `close`.
    """

    near_wave: str | None = None
    has_others: bool = False
    close: tuple[OtherMode, ...] = ()
    unlisted: str = ""
    successor: OtherMode | None = None


class BoxMode(NamedTuple):
    """The real and imaginary parts of one mode's Γ²."""

    symmetry: str
    real: Enclosure
    imag: Enclosure


@dataclass(frozen=True)
class ModeSolution:
    """The modes of a box, and how far the search went in Re Γ² and in |Im Γ²|."""

    modes: tuple[BoxMode, ...]
    highest_real: float
    highest_imag: float

    @property
    def enclosures(self) -> Mapping[str, Enclosure]:
        """Those that must have the digits asked for: all but parts that are zero."""
        parts = (part for mode in self.modes for part in (mode.real, mode.imag) if part.midpoint)
        return {str(index): part for index, part in enumerate(parts)}

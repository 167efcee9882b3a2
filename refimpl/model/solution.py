"""What either engine returns for one line."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from refimpl.model.quantity import Enclosure

STATIC_UNITS = {
    "n": "",
    "eps_eff": "",
    "z0": "ohm",
    "z0_over_eta0": "",
    "capacitance": "F/m",
    "inductance": "H/m",
    "c_over_eps0": "",
    "c_air_over_eps0": "",
}


@dataclass(frozen=True)
class StaticSolution:
    """One enclosure for each key of STATIC_UNITS, and the charge that gave them.

    `charge` holds the s_l of the charge density Σ s_l T_2l(x)/√(1 − x²) with the substrate in place,
    scaled to s_0 = 1. For a pair it holds the terms of every order, on the right strip or slot.
    """

    enclosures: Mapping[str, Enclosure]
    charge: tuple[float, ...]


WAVE_UNITS = {
    "n": "",
    "eps_eff": "",
    "z0": "ohm",
    "z0_over_eta0": "",
    "beta": "rad/m",
    "wavelength": "m",
    "z0_pi": "ohm",
    "z0_pv": "ohm",
    "z0_vi": "ohm",
}


@dataclass(frozen=True)
class WaveSolution:
    """One enclosure for each key of WAVE_UNITS, and the shapes of the dominant mode's charge and current.

    `charge` is as in StaticSolution, and `current` is the same for η_z: the a_2l of eq. (1), with a_0 = 1.
    Their difference gives η_x, by continuity.
    """

    enclosures: Mapping[str, Enclosure]
    charge: tuple[float, ...]
    current: tuple[float, ...]


# The further results of a pair of strips, each a multiple of one mode's impedance.
PAIR_FACTORS = {"z_diff": ("z0_odd", Fraction(2)), "z_common": ("z0_even", Fraction(1, 2))}


class OtherMode(NamedTuple):
    """The slowest mode has the `number` 1. `power` is for a given current on the strip, or slot voltage."""

    number: int
    eps_eff: float
    power: float


class Company(NamedTuple):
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

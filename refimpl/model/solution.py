"""What either engine returns for one line."""

from collections.abc import Mapping
from dataclasses import dataclass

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
    scaled to s_0 = 1.
    """

    enclosures: Mapping[str, Enclosure]
    charge: tuple[float, ...]

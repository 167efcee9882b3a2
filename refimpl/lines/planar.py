"""Coupled microstrip, coplanar waveguide, slotline and stripline.

Each returns a `Result`, or a `Sweep` if any option is one. Their other options are those of `microstrip`.
"""

from functools import partial
from typing import Any

from refimpl.lines.batch import answer
from refimpl.lines.jobs import line_jobs
from refimpl.lines.settings import Engine
from refimpl.model.layers import Layers
from refimpl.model.sweep import Numbers


def coupled(
    *,
    width: Numbers | None = None,
    gap: Numbers,
    height: Numbers | None = None,
    er: Numbers | None = None,
    layer: Layers | None = None,
    cover: Layers | None = None,
    box_width: Numbers | None = None,
    box_height: Numbers | None = None,
    thickness: Numbers | None = None,
    tan_delta: Numbers | None = None,
    conductivity: Numbers | None = None,
    z0: Numbers | None = None,
    freq: Numbers | None = None,
    quasi_static: bool = False,
    mode: Numbers | None = None,
    digits: Numbers | None = None,
    order: Numbers | None = None,
    engine: Engine = "arb",
    eta0: Numbers = "codata2022",
    progress: bool = False,
    workers: int | None = None,
) -> Any:
    """Two equal microstrips, `gap` apart.

    Results end in `_even` and `_odd`, per strip, with `z_diff` and `z_common`. `z0` is a target for `z_diff`.
    """
    return answer(partial(line_jobs, "coupled"), locals(), warm=True)


def cpw(
    *,
    width: Numbers | None = None,
    gap: Numbers,
    height: Numbers | None = None,
    er: Numbers | None = None,
    grounded: bool = False,
    floor: Numbers | None = None,
    layer: Layers | None = None,
    cover: Layers | None = None,
    box_width: Numbers | None = None,
    box_height: Numbers | None = None,
    thickness: Numbers | None = None,
    tan_delta: Numbers | None = None,
    conductivity: Numbers | None = None,
    z0: Numbers | None = None,
    freq: Numbers | None = None,
    quasi_static: bool = False,
    mode: Numbers | None = None,
    digits: Numbers | None = None,
    order: Numbers | None = None,
    engine: Engine = "arb",
    eta0: Numbers = "codata2022",
    progress: bool = False,
    workers: int | None = None,
) -> Any:
    """Coplanar waveguide: a strip, a slot `gap` wide on each side, and grounds beyond the slots.

    A `height` of "inf" is a half-space. Below a finite substrate lies air; or a ground plane if `grounded`;
    or air and then a ground plane at the distance `floor`.
    """
    return answer(partial(line_jobs, "cpw"), locals(), warm=True)


def slotline(
    *,
    gap: Numbers | None = None,
    height: Numbers | None = None,
    er: Numbers | None = None,
    grounded: bool = False,
    floor: Numbers | None = None,
    layer: Layers | None = None,
    cover: Layers | None = None,
    box_width: Numbers | None = None,
    box_height: Numbers | None = None,
    thickness: Numbers | None = None,
    tan_delta: Numbers | None = None,
    conductivity: Numbers | None = None,
    z0: Numbers | None = None,
    freq: Numbers | None = None,
    quasi_static: bool = False,
    mode: Numbers | None = None,
    digits: Numbers | None = None,
    order: Numbers | None = None,
    engine: Engine = "arb",
    eta0: Numbers = "codata2022",
    progress: bool = False,
    workers: int | None = None,
) -> Any:
    """One slot, `gap` wide, between two sheets of metal. It has no quasi-static mode, so it needs a `freq`.

    What lies below it is as in `cpw`. Its `z0` is the power–voltage impedance, and as a target finds the gap.
    """
    return answer(partial(line_jobs, "slotline"), locals(), warm=True)


def stripline(
    *,
    width: Numbers | None = None,
    gap: Numbers | None = None,
    height: Numbers | None = None,
    er: Numbers | None = None,
    layer: Layers | None = None,
    cover: Layers | None = None,
    box_width: Numbers | None = None,
    box_height: Numbers,
    thickness: Numbers | None = None,
    tan_delta: Numbers | None = None,
    conductivity: Numbers | None = None,
    z0: Numbers | None = None,
    freq: Numbers | None = None,
    quasi_static: bool = False,
    mode: Numbers | None = None,
    digits: Numbers | None = None,
    order: Numbers | None = None,
    engine: Engine = "arb",
    eta0: Numbers = "codata2022",
    progress: bool = False,
    workers: int | None = None,
) -> Any:
    """A strip between ground planes `box_height` apart, in the dielectric `er`.

    It lies `height` above the lower plane, by default halfway. With a `gap` there are two, as in `coupled`.
    """
    return answer(partial(line_jobs, "stripline"), locals(), warm=True)

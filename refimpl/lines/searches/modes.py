"""Every mode of a microstrip line in a closed box."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from refimpl.lines.batch import Job
from refimpl.lines.methods import model_of
from refimpl.lines.request import Request
from refimpl.lines.searches.deviation import check_paper_search
from refimpl.lines.solver import Solver
from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.errors import InputError
from refimpl.model.exact import brief
from refimpl.model.quantity import Quantity
from refimpl.results.modes import Mode, Modes

MAX_MODES = 150
MAX_DIGITS = 50
MAX_ORDER = 61
MAX_BOX_OVER_GAP = 300


def modes_jobs(requests: Sequence[Request]) -> list[Job[Modes]]:
    for request in requests:
        if request["box_width"] is None or request["box_height"] is None:
            raise InputError("only a closed box has a list of modes: give both --box-width and --box-height.")
        if not request["freq"]:
            raise InputError("modes need a frequency: give --freq above zero.")
        check_paper_search(request, "modes", MAX_DIGITS)
        _check_limits(request)
    return [partial(_search, request) for request in requests]


def _check_limits(request: Request) -> None:
    if (request["order"] or 0) > MAX_ORDER:
        raise InputError(f"order is {request['order']}, past the limit of {MAX_ORDER} for modes: lower it.")
    if (span := request["box_width"] / request.section.nearest_interface) > MAX_BOX_OVER_GAP:
        raise InputError(
            f"box width is {brief(span)} times the strip's distance to the ground plane or lid, past the "
            f"limit of {MAX_BOX_OVER_GAP} for modes: narrow --box-width."
        )
    # Weyl's law: modes from the area of each layer in half waves, and from the length of its sides.
    layers, lowest = request.section.layers, request["min_gamma_squared"]
    half_waves = [
        2 * float(request["freq"]) / SPEED_OF_LIGHT * math.sqrt(max(x.er - lowest, 0)) for x in layers
    ]
    across = [float(request["box_width"]) * x for x in half_waves]
    up = [float(layer.thickness or 0) * x for layer, x in zip(layers, half_waves, strict=True)]
    expected = max(math.pi / 2 * sum(a * b for a, b in zip(across, up, strict=True)), across[0], 2 * sum(up))
    if expected > MAX_MODES:
        raise InputError(
            f"the box has about {expected:.3g} such modes, past the limit of {MAX_MODES}: raise "
            "--min-gamma-squared or lower --freq."
        )


def _search(request: Request, _solver: Solver) -> Modes:
    from refimpl.engine.wave.modes import solve_modes

    digits = request["digits"]
    solution = solve_modes(
        request.section, request["freq"], request["min_gamma_squared"], digits, request["order"]
    )
    found = (
        Mode(symmetry, *(Quantity.rounded(part, digits, "estimated") for part in parts))
        for symmetry, *parts in solution.modes
    )
    return Modes(
        **request.heading(without=("engine", "eta0")),
        # A box has more than its TEM mode.
        model=model_of(request.changed(mode=2)),
        modes=tuple(found),
        max_real=Fraction(solution.highest_real),
        max_imag=Fraction(solution.highest_imag),
    )

"""The table of methods: which requests each takes, its limits, what it proves, and its solver."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

from refimpl.lines import limits
from refimpl.lines.guided_checks import check_guided_limits
from refimpl.lines.material_checks import check_material_combination
from refimpl.lines.request import Request
from refimpl.lines.rlgc_checks import check_rlgc_combination, check_rlgc_limits
from refimpl.lines.solver import Solver
from refimpl.model.errors import AccuracyError, InputError, RefimplError
from refimpl.model.keys import causes_of, is_loss
from refimpl.model.microstrip import Microstrip
from refimpl.model.options import OPTIONS
from refimpl.model.outlines import area_of
from refimpl.model.quantity import Status
from refimpl.model.solution import Solution

_Test: TypeAlias = Callable[[Request], bool]


@dataclass(frozen=True)
class Method:
    """`solve` gives the mode with some ending, and its `tan_delta_eff` unless the static solver's will do.

    `proves` is about a line of given sizes, and `follows_sizes` says that Lemma 13 holds for its results.
    Asking for more than `most_digits` raises `too_many_digits`.
    """

    applies: _Test
    check_limits: Callable[[Request], None]
    most_digits: Callable[[Request], int]
    solve: Callable[[Solver, Request, str, int], Solution]
    proves: _Test = lambda _: True
    follows_sizes: _Test = lambda request: request["order"] is None
    too_many_digits: type[RefimplError] = InputError


def _check_series(request: Request) -> None:
    from refimpl.series import static, wave

    _by_arb(request).check_limits(request)
    limits.check_paper_range(request, "the mpmath engine")
    line, settings = Microstrip.of(request.section), (request["digits"], request["order"])
    if request.wave_freq:
        wave.check_limits(line, request.wave_freq, *settings)
    else:
        static.check_limits(line, *settings)


def _by_arb(request: Request) -> Method:
    return method_for(request.changed(engine="arb"))


_STATIC = Method(lambda x: not x.wave_freq, limits.check_proportions, limits.static_digits, Solver.static)
_MESHED = Method(
    lambda x: x.is_meshed,
    limits.check_meshed,
    lambda x: x.thick_digits,
    Solver.meshed,
    too_many_digits=AccuracyError,
)
_FULL_WAVE = Method(
    lambda _: True, limits.check_wave, limits.wave_digits, Solver.wave, follows_sizes=lambda _: False
)
# The first that applies is used.
METHODS = {
    "the paper's series": Method(
        lambda x: x["engine"] == "mpmath",
        _check_series,
        lambda x: _by_arb(x).most_digits(x),
        Solver.series,
        proves=lambda _: False,
    ),
    "RLGC": replace(
        _MESHED,
        applies=lambda x: x["rlgc"],
        check_limits=check_rlgc_limits,
        solve=Solver.rlgc,
        # No lemma says how a lossy line's results move between two sizes.
        proves=lambda x: not x.sought,
    ),
    "meshed full-wave": replace(
        _MESHED,
        applies=lambda x: x.is_guided,
        check_limits=check_guided_limits,
        solve=Solver.guided,
        proves=lambda _: False,
    ),
    "meshed TEM": replace(
        _MESHED, applies=lambda x: x.is_meshed and bool(x.wave_freq), solve=Solver.meshed_tem
    ),
    "meshed": _MESHED,
    "static": _STATIC,
    "TEM": replace(_STATIC, applies=lambda x: x.is_tem, solve=Solver.wave),
    "leaky": replace(_FULL_WAVE, applies=lambda x: x["leaky"], solve=Solver.leaky),
    "full-wave": _FULL_WAVE,
}


def method_for(request: Request) -> Method:
    return next(method for method in METHODS.values() if method.applies(request))


def check_combination(request: Request) -> None:
    """Refuse options that no method takes together, whatever the line's sizes."""
    check_rlgc_combination(request)
    check_material_combination(request)
    if request["engine"] == "mpmath" and (request.line != "microstrip" or request.departures):
        beyond = OPTIONS[min(request.departures)].flag if request.line == "microstrip" else request.line
        raise InputError(
            "the mpmath engine follows the paper, which has only microstrip on one substrate and no "
            f"{beyond}: leave out --engine."
        )
    if request["mode"] > 1 and not request.wave_freq:
        way = "leave out --quasi-static" if request["freq"] else "give --freq"
        raise InputError(f"only mode 1 is quasi-static: {way}, or leave out --mode.")
    if request["leaky"] and request["quasi_static"]:
        raise InputError("the quasi-static model has no radiation: leave out --leaky or --quasi-static.")
    if request["leaky"] and request["mode"] > 1:
        raise InputError("only the quasi-TEM mode is followed where it leaks: leave out --leaky or --mode.")
    if request["conductivity"] and not request["thickness"]:
        raise InputError("conductor loss diverges at zero thickness: give --thickness, such as 1oz.")
    if request["conductivity"] and not request["freq"]:
        raise InputError("conductor loss needs a frequency: give --freq, or leave out --conductivity.")
    if request.is_meshed:
        _check_meshed_combination(request)


def check_board(request: Request) -> None:
    """Refuse an option of a real board that has nothing to act on."""
    if request["mask_on_metal"] is not None and not request["mask"]:
        raise InputError("--mask-on-metal is the thickness of a mask: give --mask too, such as 1mil:3.8.")
    if request["ground_width"] and "ground_gap" in request.type.inputs and not request["ground_gap"]:
        raise InputError("a pair has coplanar grounds only with --ground-gap: give it, or no --ground-width.")
    if request["er_normal"] and request["er"] is None:
        raise InputError(
            "--er-normal goes with --er, and not with layers: for anisotropic layers, leave it out, add "
            "--describe, and edit that section file."
        )


def _check_meshed_combination(request: Request) -> None:
    check_board(request)
    flags = " and ".join(OPTIONS[name].flag for name in request.meshed_options)
    if request["mode"] > 1:
        raise InputError(
            f"a line with {flags} is solved only for its own mode: leave out --mode, or leave out {flags} "
            "for the plain line's other modes."
        )
    if request["order"] is not None:
        others = "" if request["section"] else f" or {flags}"
        raise InputError(f"order is the paper's truncation, for thin metal: leave out --order{others}.")


def check_limits(request: Request) -> None:
    method = method_for(request)
    method.check_limits(request)
    if request["digits"] > (most := method.most_digits(request)):
        line, cost = "a line of these proportions", "loss" * request.has_loss
        if request.is_meshed:
            line = (
                "a section" if request["section"] else "thick metal" if request["thickness"] else "this line"
            )
            cost = request.costliest
        raise method.too_many_digits(
            f"digits is {request['digits']}, past the limit of {most} for {line}{cost and ' with '}{cost}: "
            f"ask for --digits {most}."
        )


def best_status(request: Request, key: str) -> Status:
    """What this result is, unless its solution shows a reason for doubt."""
    method = method_for(request)
    is_by_wheelers_rule = request.conductivity and not request["rlgc"] and "conductivity" in causes_of(key)
    proved = method.proves(request) and not is_by_wheelers_rule
    if request.sought and not request.keeps_its_surroundings:
        # The impedance crosses its target within the size's ball, but nothing else is bounded across it.
        proved = proved and key in (request.sought, "z0", "z_diff")
    elif request.sought:
        # A wider gap takes a pair's strips towards the walls, so there the capacitances need not follow it.
        is_hemmed_in = request.sought == "gap" and len(request.sections) > 1 and request["box_width"]
        proved = proved and method.follows_sizes(request) and not (is_hemmed_in or is_loss(key))
    return "proved" if proved else "estimated"


def model_of(request: Request) -> str:
    """The problem whose exact answer a status speaks of."""
    loss = "loss to all orders" if request.is_to_all_orders else "loss to first order"
    parts = [
        _of_the_field(request),
        loss if request.has_loss else "lossless",
        "superconducting" if request.has_superconductor else "",
        "causal dielectrics" if request.causal else "",
        "with radiation" if "leaky" in request.features else "",
        _of_thin_metal(request),
        "" if request["order"] is None else f"the finite system of order {request['order']}",
    ]
    return ", ".join(filter(None, parts))


def _of_the_field(request: Request) -> str:
    if request["rlgc"]:
        return "quasi-TEM" + ", current inside the metal" * request.cross_section.has_inner_current
    if not request.wave_freq:
        return "quasi-static"
    return "full-wave TEM" if request.is_tem and not request.is_guided else "full-wave"


def _of_thin_metal(request: Request) -> str:
    are_thin = [not request["thickness"]]
    if request["section"]:
        are_thin = [area_of(metal.outline) == 0 for metal in request.cross_section.conductors]
    return f"{'' if all(are_thin) else 'some '}metal of no thickness" if any(are_thin) else ""

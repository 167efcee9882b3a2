"""How far a model may be from the real line. The sizes are estimates (docs/guide/models.md)."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from refimpl.lines.derive import solve
from refimpl.lines.metals import inner_dispersion
from refimpl.lines.methods import check_limits
from refimpl.lines.mode_notes import mode_notes, static_leak
from refimpl.lines.request import Request
from refimpl.lines.solver import Solver
from refimpl.lines.types import RLGC_OPTIONS
from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.errors import LeakError, RefimplError
from refimpl.model.exact import brief
from refimpl.model.keys import KEYS, MATRIX_KEYS, key_of
from refimpl.model.notes import Code, Note, has_code
from refimpl.model.options import OPTIONS
from refimpl.model.outlines import box_of, length_of
from refimpl.model.quantity import Enclosure
from refimpl.model.section import Section
from refimpl.model.units import THICKNESS_UNITS, frequency_text
from refimpl.results.words import percent

NOTABLE = 0.01
# Across a line of fewer radians than this, dispersion is not notable, unless a wave between plates is near.
_SMALL_RADIANS = 0.04
_DISPERSION_DIGITS = 2
_DISPERSIVE = ("beta", "eps_eff", "z0")
OUNCE_NOTE = Note(f"A thickness of 1 oz is taken as {brief(THICKNESS_UNITS['oz'] * 10**6)} um.", Code.OUNCE)


def input_notes(request: Request) -> Iterator[Note]:
    if ("thickness", "oz") in request.typed_units:
        yield OUNCE_NOTE
    if request.has_loss and not request["freq"]:
        given = "loss_capacitance" if "loss_capacitance_1_1" in request.result_units else "tan_delta_eff"
        text = f"Attenuation needs a frequency. Without one, {given} is the only loss given."
        yield Note(text, Code.NO_FREQUENCY)
    elif request["section"] and request.cross_section.lowest_conductivity and not request["freq"]:
        yield Note("Conductor loss needs a frequency. Without one, the metal is perfect.", Code.NO_FREQUENCY)
    if request.sought and not request.keeps_its_surroundings:
        holds = "holds" if request.is_to_all_orders else "is proved to hold"
        yield Note(
            f"The error bound {holds} a {request.sought} with this impedance, but other "
            f"{request.sought}s may have it too: with a mask or added grounds, the impedance is not known to "
            "change one way only.",
            Code.OTHER_SIZES,
        )


def dispersion_notes(request: Request, results: Mapping[str, Enclosure], solver: Solver) -> Iterator[Note]:
    """What `quasi_static` or `rlgc` leaves out."""
    notes = list(_of_the_dielectrics(request, results, solver))
    if not notes and request["rlgc"] and (size := inner_dispersion(request)) > NOTABLE:
        text = (
            f"The quasi-TEM model leaves out dispersion, and at {frequency_text(request['freq'])} the field "
            f"inside the metal may cause up to about {percent(size, 1)} of it."
        )
        is_solvable = request.changed(rlgc=False).is_guided
        notes.append(Note(text + " Leave out --rlgc to include it." * is_solvable, Code.DISPERSION, size))
    yield from notes


def _of_the_dielectrics(request: Request, results: Mapping[str, Enclosure], solver: Solver) -> Iterator[Note]:
    """From the same line with thin metal, solved both ways."""
    freq = request["freq"]
    if not (freq and (request["quasi_static"] or request["rlgc"])) or request.is_tem:
        return
    thin = None if request["section"] else _plain(request)
    if thin is None or thin.is_tem:
        size, contrast = _size_and_contrast(request.cross_section)
        if _radians(size, freq, contrast) > _SMALL_RADIANS:
            yield _unknown_dispersion(
                request, results, size, f"finding it takes a solve without {_flag(request)}"
            )
        return
    section = thin.section
    # The air above the last cover does not guide the field.
    layers = section.layers[: -1 if section.above[-1].er == 1 else None]
    size = (section.box_width or section.span) + sum(layer.thickness or 0 for layer in layers)
    radians = _radians(size, freq, section.highest_er - section.lowest_er)
    has_plates = any(er > section.lowest_er for er in section.static_waves().values())
    if radians < _SMALL_RADIANS and not has_plates:
        return
    try:
        truth, model = _with_dispersion(thin, solver), solve(thin, _DISPERSION_DIGITS, solver).enclosures
    except RefimplError as error:
        # A leak grows at least in proportion to the frequency.
        if radians > _SMALL_RADIANS / 10:
            reason = error.fate if isinstance(error, LeakError) else "the line is past the full-wave limits"
            yield _unknown_dispersion(request, results, size, reason)
        return
    changes = max(
        (
            {
                key + end: float(truth[key + end].midpoint / model[key + end].midpoint) - 1
                for key in _DISPERSIVE
            }
            for end in request.sections
        ),
        key=lambda shares: max(map(abs, shares.values())),
    )
    if (largest := max(map(abs, changes.values()))) > NOTABLE:
        beta, eps_eff, z0 = (f"{key} by {percent(x, signed=True)}" for key, x in changes.items())
        ending = ""
        if request.meshed_options:
            flags = [
                OPTIONS[x].flag for x in request.meshed_options if x not in ("thickness", "mask_on_metal")
            ]
            ending = f", judged by the same line with thin metal{''.join(f' and no {x}' for x in flags)}"
        yield Note(
            f"The {_name(request)} model leaves out dispersion, which at {frequency_text(freq)} changes "
            f"{beta}, {eps_eff} and {z0}{ending}. Leave out {_flag(request)} to include it.",
            Code.DISPERSION,
            largest,
        )


def _name(request: Request) -> str:
    return "quasi-TEM" if request["rlgc"] else "quasi-static"


def _flag(request: Request) -> str:
    return "--rlgc" if request["rlgc"] else "--quasi-static"


def _plain(request: Request) -> Request:
    """The nearest line whose full-wave solution needs no mesh. Most of the field crosses the substrate."""
    defaults = {name: OPTIONS[name].default for name in (*request.meshed_options, *RLGC_OPTIONS)}
    er = request["er_normal"] or request["er"]
    return request.lossless().changed(
        **defaults, er=er, quasi_static=True, order=None, digits=_DISPERSION_DIGITS
    )


def _radians(size: Fraction, freq: Fraction, contrast: Fraction) -> float:
    return 2 * math.pi * float(size * freq / SPEED_OF_LIGHT) * math.sqrt(contrast)


def _size_and_contrast(section: Section) -> tuple[Fraction, Fraction]:
    """The span between the walls, or else of the signals, plus the height of all that is not endless."""
    signals = [box_of(signal.outline) for signal in section.signals]
    boxes = [*signals, *(box_of(dielectric.outline) for dielectric in section.dielectrics)]
    xs = [x for box in signals for x in box.x if x is not None]
    ys = [y for y in (section.bottom, *(y for box in boxes for y in box.y)) if y is not None]
    ers = [er for dielectric in section.dielectrics for er in dielectric.er]
    return (length_of(section.bounds.x) or max(xs) - min(xs)) + max(ys) - min(ys), max(ers) - 1


def _unknown_dispersion(
    request: Request, results: Mapping[str, Enclosure], size: Fraction, reason: str
) -> Note:
    beta = max(x.midpoint for key, x in results.items() if key_of(key) in (KEYS["beta"], MATRIX_KEYS["beta"]))
    wavelengths = float(size * beta) / (2 * math.pi)
    return Note(
        f"The {_name(request)} model leaves out dispersion and radiation. Their size at "
        f"{frequency_text(request['freq'])} is not known, as {reason}. The cross-section measures "
        f"{wavelengths:.2g} wavelengths, and the model needs it to be far less than one.",
        Code.DISPERSION_UNKNOWN,
        wavelengths,
    )


def _with_dispersion(static: Request, solver: Solver) -> Mapping[str, Enclosure]:
    """Raises LeakError too where the slowest mode is another wave than the static line's."""
    wave = static.changed(quasi_static=False)
    check_limits(wave)
    for section in wave.sections.values():
        if leak := static_leak(section):
            raise LeakError(fate=f"the {section.pattern.mode_name} leaks into {leak}")
    results, modes = solve(wave, _DISPERSION_DIGITS, solver)
    if has_code(mode_notes(wave, modes, solver), Code.CROSSED_MODES):
        raise LeakError(fate="the line's mode has crossed a resonance of the box")
    return results

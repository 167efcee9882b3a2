"""How far a model may be from the real line. The sizes are estimates (docs/guide/models.md)."""

import cmath
import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from refimpl.lines.derive import solve
from refimpl.lines.methods import check_limits
from refimpl.lines.mode_notes import mode_notes, static_leak
from refimpl.lines.request import Request
from refimpl.lines.solver import Solver
from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.errors import LeakError, RefimplError
from refimpl.model.exact import brief
from refimpl.model.notes import Code, Note, has_code
from refimpl.model.quantity import Enclosure
from refimpl.model.units import THICKNESS_UNITS, frequency_text
from refimpl.results.words import percent

NOTABLE = 0.01
FEWEST_SKIN_DEPTHS = 3
# Across a line of fewer radians than this, dispersion is not notable, unless a wave between plates is near.
_SMALL_RADIANS = 0.04
_DISPERSION_DIGITS = 2
_DISPERSIVE = ("beta", "eps_eff", "z0")
OUNCE_NOTE = Note(f"A thickness of 1 oz is taken as {brief(THICKNESS_UNITS['oz'] * 10**6)} um.", Code.OUNCE)


def input_notes(request: Request) -> Iterator[Note]:
    if ("thickness", "oz") in request.typed_units:
        yield OUNCE_NOTE
    if request.has_loss and not request["freq"]:
        text = "Attenuation needs a frequency. Without one, tan_delta_eff is the only loss given."
        yield Note(text, Code.NO_FREQUENCY)


def dispersion_notes(request: Request, results: Mapping[str, Enclosure], solver: Solver) -> Iterator[Note]:
    """What `quasi_static` leaves out, from the same line with thin metal, solved both ways."""
    section, freq = request.section, request["freq"]
    if not (freq and request["quasi_static"]) or section.is_tem:
        return
    # The air above the last cover does not guide the field.
    layers = section.layers[: -1 if section.above[-1].er == 1 else None]
    size = (section.box_width or section.span) + sum(layer.thickness or 0 for layer in layers)
    contrast = section.highest_er - section.lowest_er
    radians = 2 * math.pi * float(size * freq / SPEED_OF_LIGHT) * math.sqrt(contrast)
    thin = request.lossless().changed(thickness=Fraction(0), order=None, digits=_DISPERSION_DIGITS)
    has_plates = any(er > section.lowest_er for er in section.static_waves().values())
    if radians < _SMALL_RADIANS and not has_plates:
        return
    try:
        model, truth = solve(thin, _DISPERSION_DIGITS, solver).enclosures, _with_dispersion(thin, solver)
    except RefimplError as error:
        # A leak grows at least in proportion to the frequency.
        if radians > _SMALL_RADIANS / 10:
            reason = error.fate if isinstance(error, LeakError) else "the line is past the full-wave limits"
            wavelengths = max(float(size / results["wavelength" + end].midpoint) for end in request.sections)
            yield Note(
                "The quasi-static model leaves out dispersion and radiation. Their size at "
                f"{frequency_text(freq)} is not known, as {reason}. The cross-section measures "
                f"{wavelengths:.2g} wavelengths, and the model needs it to be far less than one.",
                Code.DISPERSION_UNKNOWN,
                wavelengths,
            )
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
        thick, otherwise = (
            ", judged by the same line with thin metal.",
            ". Leave out --quasi-static to include it.",
        )
        ending = thick if request["thickness"] else otherwise
        yield Note(
            f"The quasi-static model leaves out dispersion, which at {frequency_text(freq)} changes {beta}, "
            f"{eps_eff} and {z0}{ending}",
            Code.DISPERSION,
            largest,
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


def loss_notes(request: Request, results: Mapping[str, Enclosure]) -> Iterator[Note]:
    if not (request["freq"] and request.has_loss):
        return
    values = {key: float(x.midpoint) for key, x in results.items()}
    worst = max((_high_loss(request, values, ending) for ending in request.sections), key=lambda x: x.size)
    if worst.size > NOTABLE:
        yield worst
    if request["conductivity"] is not None:
        yield from _of_skin_depth(request, min(values["resistance" + ending] for ending in request.sections))


def _high_loss(request: Request, values: Mapping[str, float], ending: str) -> Note:
    """The telegrapher's equations, with the metal's internal reactance equal to its resistance."""
    beta, z0 = values["beta" + ending], values["z0" + ending]
    series = values.get("resistance" + ending, 0) / (beta * z0)
    shunt = values.get("tan_delta_eff" + ending, 0)
    lossiest = float(request.section.highest_tan_delta)
    # The lossy layers lie somewhere between beside the rest and in series with it.
    admittances = (1 - 1j * shunt, (1 - 1j * lossiest) / (1 - 1j * (lossiest - shunt)))
    impedance = 1 + series - 1j * series
    changes = {
        "beta": [cmath.sqrt(impedance * y).real - 1 for y in admittances],
        "z0": [cmath.sqrt(impedance / y).real - 1 for y in admittances],
        "attenuation": [
            -2 * cmath.sqrt(impedance * y).imag / (series + shunt) - 1 if series + shunt else 0
            for y in admittances
        ],
    }
    largest = {key + ending: max(shares, key=abs) for key, shares in changes.items()}
    beta_text, z0_text, loss_text = (f"{key} by {percent(x, signed=True)}" for key, x in largest.items())
    causes = [f"R is {series:.2g} times ωL"] * (series > shunt / 10) + [f"tan_delta is {lossiest:.2g}"] * (
        shunt > series / 10
    )
    return Note(
        f"Loss is taken to first order, but at {frequency_text(request['freq'])} {' and '.join(causes)}. "
        f"What is left out may change {beta_text}, {z0_text} and {loss_text}.",
        Code.HIGH_LOSS,
        max(map(abs, largest.values())),
    )


def _of_skin_depth(request: Request, resistance: float) -> Iterator[Note]:
    width, thickness, conductivity = request["width"], request["thickness"], request["conductivity"]
    mu0 = request.eta0.rough_ohms / SPEED_OF_LIGHT
    least, way = min((thickness, "thick"), (width, "wide"))
    skin_depth = 1 / math.sqrt(math.pi * float(request["freq"] * conductivity * mu0))
    depths, direct = float(least) / skin_depth, float(1 / (conductivity * width * thickness))
    gap = float(request["gap"] or math.inf)
    # For a slab with current on both faces; for corners, where the current is singular; and for a narrow gap.
    # The last two factors are fitted to solutions with the current inside the metal.
    size = 2 * math.sqrt(2) * math.exp(-depths) + 0.1 * min(depths, gap / skin_depth) ** (-1 / 3)
    size += 0.2 * skin_depth / gap
    effect = f"the conductor loss may be off by roughly {percent(size, 1)}"
    if resistance < direct:
        size = max(size, direct / resistance - 1)
        effect = (
            f"the resistance of {resistance:.3g} ohm/m is too low: the strip's DC resistance alone is "
            f"{direct:.3g} ohm/m"
        )
    if size > NOTABLE:
        yield Note(
            f"Conductor loss assumes metal many skin depths deep. At {frequency_text(request['freq'])} the "
            f"strip is {depths:.2g} skin depths {way}, so {effect}.",
            Code.THIN_METAL if depths < FEWEST_SKIN_DEPTHS else Code.SKIN_DEPTH,
            size,
        )

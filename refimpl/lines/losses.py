"""One mode of a planar line, with what loss and a quasi-static frequency add to its results."""

import math
from dataclasses import replace
from fractions import Fraction

from refimpl.lines.any_case import is_dispersive
from refimpl.lines.planar_case import PlanarCase
from refimpl.lines.solver import Solver
from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.errors import AccuracyError
from refimpl.model.losses import LOSS_UNITS
from refimpl.model.quantity import Enclosure
from refimpl.model.section import CrossSection
from refimpl.model.solution import STATIC_UNITS, WAVE_UNITS, StaticSolution, WaveSolution

_FEWEST_SKIN_DEPTHS = 3
THIN_METAL = "under three skin depths"


def added_units(case: PlanarCase) -> dict[str, str]:
    """The further results of each mode."""
    keys = ["beta", "wavelength"] if case.freq and case.quasi_static else []
    if case.has_dielectric_loss:
        keys += ["tan_delta_eff", *(["attenuation_dielectric", "attenuation"] if case.freq else [])]
    if case.conductivity is not None:
        keys += ["resistance", "attenuation_conductor", "attenuation"]
    return {key: unit for key, unit in (WAVE_UNITS | LOSS_UNITS).items() if key in keys}


def solve_mode(
    case: PlanarCase, section: CrossSection, digits: int, solver: Solver
) -> StaticSolution | WaveSolution:
    """One mode, with those results too."""
    added, mode = added_units(case), _lossless_mode(case, section, digits, solver)
    found = dict(mode.enclosures)
    # A thick mode brings its own derivatives.
    if case.has_dielectric_loss and "tan_delta_eff" not in found:
        try:
            found["tan_delta_eff"] = _tan_delta_eff(case, section, digits + 1, solver)
        except AccuracyError:
            raise AccuracyError(
                f"the dielectric loss did not reach {digits} digits: the lossy layers may hold too little of "
                "the field."
            ) from None
    if case.freq and added:
        from refimpl.engine.attenuation import at_frequency

        found = at_frequency(found, case.freq, case.conductivity, case.settings.eta0, digits) | found
    keys = (*(WAVE_UNITS if case.wave_freq else STATIC_UNITS), *added)
    return replace(mode, enclosures={key: found[key] for key in keys})


def is_loss_proved(case: PlanarCase) -> bool:
    return not (case.line.thickness or is_dispersive(case))


def loss_notes(case: PlanarCase) -> list[str]:
    notes = []
    if case.has_dielectric_loss and not case.freq:
        notes.append("Attenuation needs a frequency. Without one, tan_delta_eff is the only loss given.")
    if case.has_dielectric_loss and case.freq:
        notes.append("Loss is to first order in the loss tangents. The radii do not cover higher orders.")
    if case.conductivity is not None:
        mu0 = case.settings.eta0.rough_ohms / SPEED_OF_LIGHT
        least, way = min((case.line.thickness, "thick"), (case.line.width, "wide"))
        if least * least * case.freq * case.conductivity * Fraction(math.pi * mu0) < _FEWEST_SKIN_DEPTHS**2:
            notes.append(
                f"The metal is {THIN_METAL} {way}, so the incremental-inductance rule does not "
                "hold, and the conductor loss is unreliable."
            )
    return notes


def _lossless_mode(
    case: PlanarCase, section: CrossSection, digits: int, solver: Solver
) -> StaticSolution | WaveSolution:
    if section.thickness:
        return solver.solve_thick(section, case.settings, digits, recession=case.conductivity is not None)
    # What is derived from the mode needs a digit to spare.
    return solver.solve_section(
        section, case.wave_freq, case.settings, digits + bool(added_units(case)), case.rank
    )


def _tan_delta_eff(case: PlanarCase, section: CrossSection, digits: int, solver: Solver) -> Enclosure:
    if not section.highest_tan_delta:
        return Enclosure(Fraction(0), Fraction(0))
    if is_dispersive(case):
        from refimpl.engine.wave.filling import wave_tan_delta

        return wave_tan_delta(section, case.freq, digits, case.settings.order, case.rank, solver.tables)
    if not section.has_mixed_losses:
        # The filling factors sum to 1.
        return Enclosure(section.highest_tan_delta, Fraction(0))
    from refimpl.engine.filling import static_tan_delta

    return static_tan_delta(section, digits, case.settings.order)

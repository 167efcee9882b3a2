"""What a line with thickness or loss may ask for (docs/limits.md)."""

from refimpl.lines.planar_case import PlanarCase
from refimpl.model.errors import AccuracyError, InputError
from refimpl.model.exact import brief
from refimpl.model.section import CrossSection

MAX_THICKNESS_OVER_WIDTH = 10
MAX_SIZE_OVER_FEATURE = 10**7


def check_thickness_and_loss(case: PlanarCase, section: CrossSection) -> None:
    if case.conductivity is not None and not section.thickness:
        raise InputError("conductor loss diverges at zero thickness: give a thickness with conductivity.")
    if case.conductivity is not None and not case.freq:
        raise InputError("conductor loss needs a frequency: give freq and quasi-static with conductivity.")
    if not section.thickness:
        return
    if case.wave_freq:
        raise InputError(
            "thickness at a frequency has no exact model here; the nearest exact problems are the thick line "
            "without dispersion (add --quasi-static) and the full-wave line of zero thickness (leave out "
            "--thickness)."
        )
    if case.settings.order is not None:
        raise InputError(
            "order is the paper's truncation, for metal of zero thickness: leave out one of them."
        )
    if section.thickness > MAX_THICKNESS_OVER_WIDTH * case.line.width:
        raise InputError(
            f"thickness/width is {brief(section.thickness / case.line.width)}, past the limit of "
            f"{MAX_THICKNESS_OVER_WIDTH}."
        )
    _check_features(section)
    if case.settings.digits > case.thick_digits:
        raise AccuracyError(
            f"with thickness this call can give {case.thick_digits} digits, not the {case.settings.digits} "
            "asked for."
        )


def _check_features(section: CrossSection) -> None:
    for name, feature in (
        ("the thickness", section.thickness),
        ("the distance from a corner of the metal to the nearest face", section.finest_feature),
        ("a layer, or the air under the lid,", section.thinnest_layer),
    ):
        if section.active_size > MAX_SIZE_OVER_FEATURE * feature:
            raise InputError(
                f"{name} is {brief(feature / section.active_size)} of the line's span or its substrate's "
                "depth, under the limit of 1e-7."
            )

"""The range in which every call is known to finish (docs/limits.md). Anything outside is refused at once."""

import math
from fractions import Fraction

from refimpl.model.constants import SPEED_OF_LIGHT
from refimpl.model.errors import InputError
from refimpl.model.exact import brief
from refimpl.model.microstrip import Microstrip

MIN_WIDTH_OVER_HEIGHT = Fraction(1, 10**4)
MAX_WIDTH_OVER_HEIGHT = 100
MAX_ER = 10**5
MAX_BOX_OVER_HEIGHT = 10**4
MAX_WIDTH_OVER_GAP = {"wall": 50, "lid": 100}
# Pairs of crowding and the most digits offered up to it: cost rises steeply with both.
DIGITS_BY_CROWDING = ((4, 500), (20, 150), (100, 60), (400, 20))

GHZ_MM = Fraction(10**6)
MIN_FREQ_HEIGHT = Fraction(1, 10**9)
MAX_FREQ_HEIGHT = Fraction(60)
WAVE_WIDTH_OVER_HEIGHT = (Fraction(1, 100), Fraction(20))
WAVE_MAX_ER = 130
WAVE_MIN_CONTRAST = Fraction(1, 10**30)
WAVE_MAX_DIGITS = 100

MAX_MODES = 150
MODES_MAX_DIGITS = 50
MODES_MAX_ORDER = 61
MODES_MAX_BOX_OVER_GAP = 300


def check_static_limits(line: Microstrip, digits: int) -> None:
    aspect = line.width / line.height
    if not MIN_WIDTH_OVER_HEIGHT <= aspect <= MAX_WIDTH_OVER_HEIGHT:
        raise InputError(
            f"width/height is {brief(aspect)}, outside the limits of "
            f"{brief(MIN_WIDTH_OVER_HEIGHT)} to {MAX_WIDTH_OVER_HEIGHT}."
        )
    if line.er > MAX_ER:
        raise InputError(f"er is {brief(line.er)}, past the limit of {MAX_ER}.")
    for name, size in (("box width", line.box_width), ("box height", line.box_height)):
        if size is not None and size > MAX_BOX_OVER_HEIGHT * line.height:
            raise InputError(
                f"{name} is {brief(size / line.height)} times the height, past the limit of "
                f"{MAX_BOX_OVER_HEIGHT}: leave it out to make it infinite."
            )
    crowding, nearest = aspect, "ground plane"
    for name, gap in (("wall", line.wall_gap), ("lid", line.lid_gap)):
        if gap is None:
            continue
        closest = MAX_WIDTH_OVER_GAP[name]
        if line.width > closest * gap:
            raise InputError(f"the {name} is closer to the strip than the limit of width/{closest}.")
        crowding, nearest = max((crowding, nearest), (line.width / gap, name))
    most = most_digits(crowding)
    if digits > most:
        raise InputError(
            f"digits is {digits}, past the limit of {most} for a strip {float(crowding):.4g} times as wide "
            f"as its distance to the {nearest}."
        )


def most_digits(crowding: Fraction) -> int:
    return next(most for limit, most in DIGITS_BY_CROWDING if crowding <= limit)


def check_wave_limits(line: Microstrip, freq: Fraction, digits: int) -> None:
    """What a frequency adds to the quasi-static limits."""
    aspect, (narrowest, widest) = line.width / line.height, WAVE_WIDTH_OVER_HEIGHT
    if not narrowest <= aspect <= widest:
        raise InputError(
            f"width/height is {brief(aspect)}, outside the full-wave limits of {brief(narrowest)} to "
            f"{widest}."
        )
    product = freq * line.height / GHZ_MM
    if not MIN_FREQ_HEIGHT <= product <= MAX_FREQ_HEIGHT:
        raise InputError(
            f"freq times height is {brief(product)} GHz mm, outside the limits of {brief(MIN_FREQ_HEIGHT)} "
            f"to {MAX_FREQ_HEIGHT}."
        )
    if line.er > WAVE_MAX_ER:
        raise InputError(f"er is {brief(line.er)}, past the full-wave limit of {WAVE_MAX_ER}.")
    if 0 < line.er - 1 < WAVE_MIN_CONTRAST:
        raise InputError(f"at a frequency er must be 1, or above it by at least {brief(WAVE_MIN_CONTRAST)}.")
    if digits > WAVE_MAX_DIGITS:
        raise InputError(f"digits is {digits}, past the full-wave limit of {WAVE_MAX_DIGITS}.")


def check_mode_limits(
    line: Microstrip, freq: Fraction, lowest: Fraction, digits: int, order: int | None
) -> None:
    assert line.box_width is not None
    assert line.lid_gap is not None
    if digits > MODES_MAX_DIGITS:
        raise InputError(f"digits is {digits}, past the limit of {MODES_MAX_DIGITS} for modes.")
    if order is not None and order > MODES_MAX_ORDER:
        raise InputError(f"order is {order}, past the limit of {MODES_MAX_ORDER} for modes.")
    span = line.box_width / min(line.height, line.lid_gap)
    if span > MODES_MAX_BOX_OVER_GAP:
        raise InputError(
            f"box width is {brief(span)} times the strip's distance to the ground plane or lid, past the "
            f"limit of {MODES_MAX_BOX_OVER_GAP} for modes."
        )
    # Weyl's law: modes from the area of each layer in half waves, and from the length of its sides.
    half_waves = [
        2 * float(freq) / SPEED_OF_LIGHT * math.sqrt(max(float(er - lowest), 0)) for er in (line.er, 1)
    ]
    across = [float(line.box_width) * x for x in half_waves]
    up = [float(thickness) * x for thickness, x in zip((line.height, line.lid_gap), half_waves, strict=True)]
    expected = max(math.pi / 2 * sum(a * b for a, b in zip(across, up, strict=True)), across[0], 2 * sum(up))
    if expected > MAX_MODES:
        raise InputError(
            f"the box has about {expected:.3g} such modes, past the limit of {MAX_MODES}: raise min gamma "
            "squared or lower freq."
        )

"""The range in which every call is known to finish (docs/limits.md). Anything outside is refused at once."""

from fractions import Fraction

from refimpl.model.errors import InputError
from refimpl.model.exact import brief
from refimpl.model.microstrip import Microstrip

MIN_WIDTH_OVER_HEIGHT = Fraction(1, 10**4)
MAX_WIDTH_OVER_HEIGHT = 100
MAX_ER = 10**5
MAX_BOX_OVER_HEIGHT = 10**4
MAX_WIDTH_OVER_GAP = {"wall": 50, "lid": 100}
# Pairs of crowding and the most digits offered up to it: cost rises steeply with both.
DIGITS_BY_CROWDING = ((4, 500), (20, 150), (100, 60))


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
    most = next(most for limit, most in DIGITS_BY_CROWDING if crowding <= limit)
    if digits > most:
        raise InputError(
            f"digits is {digits}, past the limit of {most} for a strip {float(crowding):.4g} times as wide "
            f"as its distance to the {nearest}."
        )

"""The systematic offset of Tables 1 and 2: they fit a low frequency rather than none, and far walls."""

import math
from functools import cache

from .claims.abbreviations import written_out
from .claims.dispersion import EQ_2B, blocks_of
from .full_wave import Mode, mode
from .notation import Expr, W, a, b, eps, h
from .paper_lines import TABLE_ER, static_line

# Both were fitted to the tables. The paper states neither.
FREQUENCY = 0.1
FAR_GAP = 180

EXPLANATION = (
    f"The printed figures fit the full-wave system (2b) at f_n = {FREQUENCY} GHz·mm, the lowest frequency of "
    f"Table 3, with walls at S/h = {FAR_GAP} wherever the line is called open. We fitted these two numbers; "
    "the paper states neither. The frequency raises n, most for a wide strip, and the walls lower nZ by "
    "20π²(h/a)² Ω, about 0.005 Ω. With both, a close n or Z is within one unit of its last place. A close δ "
    "is within 0.005, which is 5e-5 of nZ, the size of its fifth digit. Table 1 prints no δ below 0.001."
)

_NO_FREQUENCY = 1e-5
_NO_LID = 1e15


@cache
def _blocks() -> dict[Expr, Expr]:
    return {name: written_out(block) for name, block in blocks_of(EQ_2B.statement).items()}


@cache
def offset_line(
    width: str, order: int, gap: int | None, frequency: float = FREQUENCY, far_gap: int = FAR_GAP
) -> Mode:
    """The static line between walls, times the small change that (2b) gives from no frequency to this one."""
    gap = gap or far_gap
    static, box = static_line(width, order, gap), float(width) + gap
    line = {W: float(width), h: 1, a: box, b: _NO_LID, eps: float(TABLE_ER)}
    # Both solutions share this coarse cut, so its error cancels in their ratio.
    reach = math.ceil(box * max(2, 3 / float(width)))
    moving, still = (
        mode(_blocks(), line, each, order, static.n, reach) for each in (frequency, _NO_FREQUENCY)
    )
    return Mode(static.n * moving.n / still.n, static.z0 * moving.z0 / still.z0)

"""The systematic offset of Tables 1 and 2: they fit a low frequency rather than none, and far walls."""

from .paper_lines import TABLE_ER, SlowingAndImpedance, dispersion

# Both were fitted to Tables 1 and 2. The paper states neither.
FREQUENCY = "0.1"
FAR_GAP = 180

EXPLANATION = (
    f"Tables 1 and 2 fit the full-wave system (2b) at f_n = {FREQUENCY} GHz·mm, the lowest frequency of "
    f"Table 3, with walls at S/h = {FAR_GAP} wherever the line is called open. We fitted these two numbers; "
    "the paper states neither. The frequency raises n, most for a wide strip, and the walls lower nZ by "
    "20π²(h/a)² Ω, about 0.005 Ω. With both, a close n or Z is within one unit of its last place. A close δ "
    "is within 0.005, which is 5e-5 of nZ, the size of its fifth digit. Table 1 prints no δ below 0.001."
)


def offset_line(
    width: str, order: int, gap: int | None, frequency: str = FREQUENCY, far_gap: int = FAR_GAP
) -> SlowingAndImpedance:
    return dispersion(width, order, gap or far_gap, TABLE_ER, (frequency,), 8)[0]

"""What a user should know about a full-wave mode: that it is not the static one, or that it is not alone."""

from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING

from refimpl.model.constants import CODATA_2022
from refimpl.model.section import CrossSection, Pattern
from refimpl.model.solution import Company
from refimpl.model.units import frequency_text

if TYPE_CHECKING:
    from refimpl.engine.wave.tables import Tables

BACKWARD_NOTE = (
    "A mode this fast may have backward waves before it, which are not found and upset the count. So "
    "its number is not proved."
)


def rank_note(number: int) -> str:
    return f"As asked, this is mode {number} of its symmetry, counted from the slowest, not the dominant one."


def leak_notes(section: CrossSection) -> list[str]:
    wave = static_leak(section)
    if wave is None:
        return []
    return [
        f"At low frequency the line's quasi-TEM {section.pattern.mode_name} leaks into {wave}. This is the "
        "slowest bound mode, which does not tend to the quasi-static line."
    ]


@lru_cache(maxsize=64)
def static_leak(section: CrossSection) -> str | None:
    """The wave that is slower than the quasi-TEM mode as the frequency falls, if one can carry it away."""
    if section.pattern is Pattern.SLOT or section.is_tem:
        return None
    waves, least = section.static_waves(), section.lowest_er
    if max(waves.values(), default=least) == least:
        return None
    slowest = max(waves, key=waves.__getitem__)
    from refimpl.engine.static import solve_static

    # In nearly one dielectric the two differ only in later digits.
    digits = 4 + len(str(int(least / (section.highest_er - least))))
    eps_eff = solve_static(section, digits, None, CODATA_2022).enclosures["eps_eff"]
    return slowest if eps_eff.midpoint + eps_eff.radius < waves[slowest] else None


def company_notes(section: CrossSection, freq: Fraction, eps_eff: Fraction, tables: "Tables") -> list[str]:
    from refimpl.engine.wave.company import company_of

    company, mode = company_of(section, freq, eps_eff, tables), section.pattern.mode_name
    if company is None:
        return [f"At {frequency_text(freq)} the other modes of the box could not be counted."]
    notes = []
    if company.near_wave is not None:
        notes.append(
            f"The {mode} is barely slower than {company.near_wave}, so its field spreads far to the sides, "
            "and a small change may make it leak."
        )
    if company.has_others:
        start = "" if section.pattern is Pattern.SLOT else ", on the branch that starts from the static mode"
        notes.append(f"Other modes of the same symmetry propagate too. This {mode} is the slowest{start}.")
    if company.close:
        notes.append(_close_note(company, mode, freq))
    return notes


def _close_note(company: Company, mode: str, freq: Fraction) -> str:
    listed = ", ".join(f"{other.eps_eff:.4g}" for other in company.close)
    note = f"At {frequency_text(freq)} the {mode} has neighbours at eps_eff {listed}"
    if company.unlisted:
        return f"{note}, and {company.unlisted} more. It may have crossed them, and be a wave of the box."
    if company.successor is None:
        return f"{note}."
    return (
        f"{note}. It is past an avoided crossing, and partly a wave of the box: mode "
        f"{company.successor.number}, at {company.successor.eps_eff:.4g}, is now more like the line."
    )

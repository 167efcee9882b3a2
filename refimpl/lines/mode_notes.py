"""What a user should know about a full-wave mode: that it is not the static one, or that it is not alone."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import lru_cache

from refimpl.lines.limits import too_many_wavelengths
from refimpl.lines.metals import extent_of_signals
from refimpl.lines.request import Request
from refimpl.lines.solver import Solver
from refimpl.model.constants import CODATA_2022, SPEED_OF_LIGHT
from refimpl.model.notes import Code, Note
from refimpl.model.solution import Neighbours, Solution
from refimpl.model.strips import Pattern, Strips
from refimpl.model.units import frequency_text

# Another mode matters if the line excites it this much, against its own mode.
_NOTABLE_SHARE = 0.25
# In wavelengths of the densest dielectric.
_WIDE = 0.5


def is_counted(request: Request, modes: Mapping[str, Solution]) -> bool:
    """Whether the modes slower than those found are known to be as many as were asked for."""
    if not request.wave_freq or request.is_meshed:
        return True
    found = (
        (request.sections[ending], mode.enclosures["eps_eff"])
        for ending, mode in modes.items()
        if not mode.leaks_into
    )
    return all(section.rules_out_backward_waves(x.midpoint - x.radius) for section, x in found)


def mode_notes(request: Request, modes: Mapping[str, Solution], solver: Solver) -> Iterator[Note]:
    if request.is_guided:
        for ending, mode in modes.items():
            yield from _of_meshed_mode(request, ending, mode)
    if request.is_meshed:
        return
    if (number := request["mode"]) > 1:
        text = f"As asked, this is mode {number} of its symmetry, from the slowest, and not the dominant one."
        yield Note(text, Code.HIGHER_MODE, subject=str(number))
    for ending, mode in modes.items():
        if mode.doubt:
            name = request.sections[ending].pattern.mode_name
            yield Note(
                f"The {name} is estimated and not proved, because {mode.doubt}.", Code.UNPROVED, subject=name
            )
    if not is_counted(request, modes):
        yield Note(
            "A mode this fast may have backward waves before it, which are not found and upset the count. So "
            "its number is not proved.",
            Code.BACKWARD_WAVES,
        )
    if number > 1 or not request.wave_freq or request.section.is_tem:
        return
    for ending, section in request.sections.items():
        name = section.pattern.mode_name
        if modes[ending].leaks_into:
            yield from _of_leak(modes[ending], name, section.box_width is not None)
            continue
        if not request["leaky"] and (wave := static_leak(section)):
            yield _static_leak_note(name, wave)
        eps_eff = modes[ending].enclosures["eps_eff"].midpoint
        for code, text in _of_neighbours(section, request["freq"], eps_eff, solver):
            yield Note(text, code, subject=name)


def _static_leak_note(name: str, wave: str) -> Note:
    return Note(
        f"At low frequency the line's quasi-TEM {name} leaks into {wave}. This is the slowest bound "
        "mode, which does not tend to the quasi-static line. Add --leaky for the one that does.",
        Code.STATIC_LEAK,
        subject=name,
    )


def _near_leak_text(name: str, wave: str) -> str:
    return (
        f"The {name} is barely slower than {wave}, so its field spreads far to the sides, and a small "
        "change may make it leak."
    )


@lru_cache(maxsize=64)
def static_leak(section: Strips) -> str | None:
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


def _of_meshed_mode(request: Request, ending: str, mode: Solution) -> Iterator[Note]:
    own = [x.midpoint for key, x in mode.enclosures.items() if key.startswith("eps_eff")]
    name = "fastest mode" if len(own) > 1 else f"{ending[1:]} mode".lstrip()
    if mode.has_loose_grounds:
        yield Note(
            f"Grounds that do not touch are not joined in a full-wave solution, so this {name} may be far "
            "from that of a board whose vias join them, even at a low frequency. Add --rlgc or "
            "--quasi-static for joined grounds.",
            Code.LOOSE_GROUNDS,
            subject=name,
        )
    if mode.leaks_into:
        yield from _of_leak(mode, name, request.cross_section.right is not None)
    if mode.leaks_into and _wavelengths_across(request) > _WIDE:
        yield Note(
            f"The line is over half a wavelength wide, so it may have several leaky modes. This {name} is "
            "the one that the line excites most, and need not be the one that starts from the static mode.",
            Code.OTHER_MODES,
            subject=f"wide {name}",
        )
    if mode.static_leak:
        yield _static_leak_note(name, mode.static_leak)
    if mode.near_wave:
        yield Note(_near_leak_text(name, mode.near_wave), Code.NEAR_LEAK, subject=name)
    rivals = sorted((x for x in mode.rivals if x[1] > _NOTABLE_SHARE or x[0] > min(own)), reverse=True)
    if not rivals:
        return
    yield Note("Other modes that the line excites propagate too.", Code.OTHER_MODES, subject=name)
    listed = ", ".join(f"{eps_eff:.4g} (excited {share:.2g} times as much)" for eps_eff, share in rivals)
    text = f"At {frequency_text(request['freq'])} the {name} has neighbours at eps_eff {listed}."
    crossing = ""
    if rivals[0][0] > min(own):
        crossing = " One is slower, so the two may have crossed, and a sweep may jump from one to the other."
    elif max(share for _, share in rivals) > 1:
        crossing = " It is past an avoided crossing, and the most excited mode is now more like the line."
    yield Note(text + crossing, Code.CROSSED_MODES if crossing else Code.CLOSE_MODES, subject=name)


def _wavelengths_across(request: Request) -> float:
    section = request.cross_section
    er = max((max(x.er) for x in section.dielectrics), default=1)
    span = extent_of_signals(section) if request["section"] else float(request.section.span)
    return span * float(request["freq"] / SPEED_OF_LIGHT) * math.sqrt(er)


def _of_leak(mode: Solution, name: str, has_walls: bool) -> Iterator[Note]:
    *others, last = mode.leaks_into
    waves = f"{', '.join(others)} and {last}" if others else last
    yield Note(f"The {name} leaks into {waves}.", Code.LEAKS, subject=f"{name} {waves}")
    if others or has_walls:
        yield Note(
            f"With several waves to leak into, the line may have other leaky modes beside this {name}, and a "
            "sweep may jump to the one that a source excites most.",
            Code.OTHER_MODES,
            subject=f"leaky {name}",
        )
    if not mode.is_physical:
        yield Note(
            f"The {name} is in the gap at a wave's threshold, where this root is not physical: it does not "
            "leak into just the waves that are slower than it, so a source on the line barely excites it.",
            Code.NOT_PHYSICAL,
            subject=name,
        )


def _of_neighbours(
    section: Strips, freq: Fraction, eps_eff: Fraction, solver: Solver
) -> Iterator[tuple[Code, str]]:
    from refimpl.engine.wave.neighbours import neighbours_of

    is_vast = section.box_width is not None and too_many_wavelengths(section, freq)
    found, mode = (
        None if is_vast else neighbours_of(section, freq, eps_eff, solver.tables),
        section.pattern.mode_name,
    )
    if found is None:
        yield (
            Code.UNCOUNTED_MODES,
            f"At {frequency_text(freq)} the other modes of the box could not be counted.",
        )
        return
    if found.near_wave is not None:
        yield Code.NEAR_LEAK, _near_leak_text(mode, found.near_wave)
    if found.has_others:
        start = "" if section.pattern is Pattern.SLOT else ", on the branch that starts from the static mode"
        yield (
            Code.OTHER_MODES,
            f"Other modes of the same symmetry propagate too. This {mode} is the slowest{start}.",
        )
    if found.close:
        is_crossed = found.unlisted or found.successor is not None
        yield Code.CROSSED_MODES if is_crossed else Code.CLOSE_MODES, _of_close_modes(found, mode, freq)


def _of_close_modes(found: Neighbours, mode: str, freq: Fraction) -> str:
    listed = ", ".join(f"{other.eps_eff:.4g}" for other in found.close)
    note = f"At {frequency_text(freq)} the {mode} has neighbours at eps_eff {listed}"
    if found.unlisted:
        return f"{note}, and {found.unlisted} more. It may have crossed them, and be a wave of the box."
    if found.successor is None:
        return f"{note}."
    return (
        f"{note}. It is past an avoided crossing, and partly a wave of the box: mode "
        f"{found.successor.number}, at {found.successor.eps_eff:.4g}, is now more like the line."
    )

"""The phase, impedance and loss of a uniform line, from its two-port data."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from refimpl.validation.cells import Absent, Cell, Figure
from refimpl.validation.limits import check_lines
from refimpl.validation.readers import launches
from refimpl.validation.readers.extraction import (
    MAX_ASYMMETRY,
    Chain,
    Flags,
    Wave,
    faults,
    turns_note,
    unusable,
    whole_phases,
)
from refimpl.validation.readers.network_cells import (
    ATTENUATION,
    EPS_EFF,
    FREQUENCY,
    Z0,
    eps_eff_of,
    figure_of,
    frequency_cell,
)
from refimpl.validation.readers.scattering import Complexes, Reals, Scattering
from refimpl.validation.readers.sheet import Hints, Record, Sheet
from refimpl.validation.readers.touchstone_syntax import Network

_FORMAT = "Touchstone, two-port line"
# Where a launch moves z0 or the attenuation by less than this share, an error that three launches cannot
# explain still fails.
_MODERATE, _LAUNCHES_ALLOWED = 0.1, 3
_MOVED = Absent(f"{launches.LAUNCH} would move it past the tolerance", excused=True)
_ONE_WAY = Absent("S21 and S12 give different values, and a line is reciprocal")
_UNLIKE_ENDS = Absent("S11 and S22 give different values, and a uniform line is symmetric")
_LATE = Absent(
    f"{launches.LAUNCH} could explain the error in eps_eff, and only another length with --second cancels it",
    excused=True,
)


class TwoPort(NamedTuple):
    """A line, or the `mode` of a pair. The rest is as in `Scattering`."""

    freq: list[float]
    s: Complexes
    rounded: Iterable[Sequence[Complexes]]
    resistance: Reals
    mode: str = ""


class Extracted(NamedTuple):
    """`cells` has eps_eff, z0 and the attenuation at each point."""

    cells: list[list[Cell]]
    notes: list[str]


@np.errstate(all="ignore")
def read(network: Network, length: float, turns: int | None, hints: Hints) -> Sheet:
    points = points_of(network, hints)
    freq, data = [network.freq[x] for x in points], Scattering(network, points)
    hints.guide.prepare(freq)
    found = extract(TwoPort(freq, data.s, data.rounded(), data.resistance), length, turns, hints)
    records = [
        Record(f"point {point + 1}", [frequency_cell(at), *cells])
        for point, at, cells in zip(points, freq, found.cells, strict=True)
    ]
    parameter = network.options.parameter.upper()
    source = f"eps_eff = (βc/ω)², z0 and the attenuation come from the {parameter}-parameters."
    notes = [source, *data.notes, *found.notes, *network.notes]
    return Sheet(_FORMAT, [FREQUENCY, EPS_EFF, Z0, ATTENUATION], records, notes)


def points_of(network: Network, hints: Hints) -> list[int]:
    points = [index for index, freq in enumerate(network.freq) if freq]
    check_lines(() if hints.is_static else points)
    return points


def extract(data: TwoPort, length: float, turns: int | None, hints: Hints) -> Extracted:
    freq, s, chain = data.freq, data.s, _chain(data.s)
    wave = _wave(chain)
    spoilt = faults(
        (unusable(s), "an S-parameter or its reference impedance is not a usable number"),
        (
            np.maximum(abs(s[0] - s[3]), abs(s[1] - s[2])) > MAX_ASYMMETRY,
            "the two-port is not symmetric and reciprocal, as a uniform line is",
        ),
        (~np.isfinite(np.log(wave.growth)), "the S-parameters do not determine a line here"),
    )
    phase = whole_phases(freq, wave, spoilt, length, hints.guide, turns, data.mode)
    nepers = np.log(abs(wave.growth))
    doubts = np.sum([wave.distance(_wave(_chain(x)) for x in ends) for ends in data.rounded], axis=0)
    moves = wave.distance(map(_wave, launches.with_launches(chain, np.array(freq), data.resistance)))
    values = np.array([phase, abs(wave.z), nepers])
    ohms = wave.z.real * data.resistance
    line = launches.Line(np.array(freq), length, wave.is_near_half_wave(phase), values, doubts, moves, ohms)
    tolerance = float(hints.tolerance)
    excused, widened, is_all_late = launches.weigh(line, tolerance, hints.guide, data.mode)
    doubts = np.where(widened, doubts + moves, doubts)
    # eps_eff goes as the square of the phase.
    is_split = _splits(s, wave) > abs(values) * [[tolerance / 2], [tolerance], [tolerance]] + 2 * doubts

    scales = np.array([np.full(len(freq), 1 / length), data.resistance, np.full(len(freq), 1 / length)])
    results = np.array([phase, wave.z, nepers]) * scales
    excuse, rows = _LATE if is_all_late else _MOVED, []
    by_point = (x.T.tolist() for x in (results, doubts * scales, moves * scales, excused, is_split))
    for at, fault, found, doubt, move, left_out, split in zip(freq, spoilt, *by_point, strict=True):
        cells: list[Cell] = [eps_eff_of(found[0].real, doubt[0], at), *map(figure_of, found[1:], doubt[1:])]
        for index, disagreement in enumerate((_ONE_WAY, _UNLIKE_ENDS, _ONE_WAY)):
            if left_out[index]:
                blurred = figure_of(found[index], doubt[index] + _LAUNCHES_ALLOWED * move[index])
                can_fail = index and move[index] < _MODERATE * abs(found[index])
                cells[index] = excuse._replace(
                    blurred=blurred if can_fail and isinstance(blurred, Figure) else None
                )
            elif split[index]:
                cells[index] = disagreement
        rows.append([fault] * 3 if fault else cells)
    subject = f"The {data.mode[1:]} mode" if data.mode else "The line"
    return Extracted(rows, [*turns_note(subject, phase), *_launch_notes(excused, widened)])


def impedance_of(s: Complexes) -> Complexes:
    """Over the ports' resistance."""
    return _wave(_chain(s)).z


def _launch_notes(excused: Flags, widened: Flags) -> Iterator[str]:
    if excused.any():
        yield (
            f"A value is left out where {launches.LAUNCH} would move it past the tolerance, as it does to z0 "
            "near a multiple of half a wavelength. With --second, another length cancels the launches."
        )
    for name, flags in zip(("z0", "the attenuation"), widened[1:], strict=True):
        if flags.any():
            yield (
                f"At every point, {launches.LAUNCH} would move {name} past the tolerance. Where it would "
                "move it little, the value is judged with that much added to its rounding."
            )


def _splits(s: Complexes, wave: Wave) -> Reals:
    """How far βl and αl move if only S21 is read, and z if only S11 is. `wave` is from the means."""
    splits = wave.distance([_wave(_chain(s[[0, 2, 2, 3]]))])
    splits[1] = abs(impedance_of(s[[0, 1, 2, 0]]) - wave.z)
    return splits


def _chain(s: Complexes) -> Chain:
    reflected = (s[0] + s[3]) / 2
    return Chain.of(reflected, (s[1] + s[2]) / 2, reflected)


def _wave(chain: Chain) -> Wave:
    """A line's chain matrix holds cosh γl, Z sinh γl and sinh γl/Z."""
    z = np.sqrt(chain.b / chain.c)
    # At exactly half a wavelength the phase is known, though the impedance is not.
    return Wave(chain.a + np.where(chain.b * chain.c == 0, 0, chain.b / z), z)

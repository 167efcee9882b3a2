"""A pair of equal strips, from its four-port data: each of its two modes is a two-port line."""

import numpy as np

from refimpl.model.errors import InputError
from refimpl.model.keys import MODES
from refimpl.validation.cells import Absent
from refimpl.validation.readers.extraction import MAX_ASYMMETRY
from refimpl.validation.readers.network_cells import ATTENUATION, EPS_EFF, FREQUENCY, Z0, frequency_cell
from refimpl.validation.readers.port_order import WAYS, PortOrder, detected_order, stated_order
from refimpl.validation.readers.scattering import Complexes, Scattering
from refimpl.validation.readers.sheet import Hints, Record, Sheet
from refimpl.validation.readers.touchstone_syntax import Network
from refimpl.validation.readers.two_port import TwoPort, extract, points_of
from refimpl.validation.wording import share

_FORMAT = "Touchstone, four-port pair"
# Both modes of a line of no length.
_THROUGH = np.kron(np.eye(2), [[0, 1], [1, 0]])


@np.errstate(all="ignore")
def read(network: Network, length: float, turns: int | None, hints: Hints) -> Sheet:
    points, order = points_of(network, hints), stated_order(network, hints.ports)
    freq = [network.freq[x] for x in points]
    # A line that is no pair is refused before its sweep is solved.
    hints.guide.value("n_even", freq[0])
    hints.guide.prepare(freq)
    data = Scattering(network, points, scales=order.scales if order else (1,))
    how = "are" if order else "are found to be"
    order = order or detected_order(data.s, freq, hints.guide)
    unequal = _unequal(data, order, float(hints.tolerance))
    if all(unequal) and unequal[0]:
        raise InputError(f"with the ports {order}, {unequal[0].reason}: widen --tolerance, or {WAYS}.")
    modes = [extract(_of_mode(freq, data, order, mode), length, turns, hints) for mode in MODES]
    records = [
        Record(f"point {point + 1}", [frequency_cell(at), *([fault] * 6 if fault else even + odd)])
        for point, at, fault, even, odd in zip(points, freq, unequal, *(x.cells for x in modes), strict=True)
    ]
    ends = "each mode" if order.is_mixed else "each strip"
    notes = [
        f"The near and far ends of {ends} {how} the ports {order}, as --ports would give them.",
        f"Each mode's eps_eff = (βc/ω)², z0 and attenuation come from the {network.options.parameter.upper()}"
        "-parameters. Its z0 is per strip, so z_diff is twice z0_odd.",
        *_resistance_note(data, order),
        *data.notes,
        *dict.fromkeys(note for mode in modes for note in mode.notes),
        *network.notes,
    ]
    results = [x.partition(" ") for x in (EPS_EFF, Z0, ATTENUATION)]
    headings = [f"{name}{mode}{space}{unit}" for mode in MODES for name, space, unit in results]
    return Sheet(_FORMAT, [FREQUENCY, *headings], records, notes)


def _of_mode(freq: list[float], data: Scattering, order: PortOrder, mode: str) -> TwoPort:
    rounded = ([order.two_port(x, mode) for x in ends] for ends in data.rounded())
    return TwoPort(freq, order.two_port(data.s, mode), rounded, data.resistance, mode)


def _unequal(data: Scattering, order: PortOrder, tolerance: float) -> list[Absent | None]:
    """No result shows what one mode gives the other, so that is held to the tolerance here.

    A short line does little to any wave, so there it counts against the most that the line does.
    """

    def conversions(s: Complexes) -> Complexes:
        modal = order.modal(s)
        return np.concatenate([modal[:, :2, 2:], modal[:, 2:, :2]], axis=1).reshape(len(modal), -1)

    found = conversions(data.s)
    doubt = sum(abs(conversions(above) - found) for above, _ in data.rounded())
    effects = np.minimum(1, abs(order.modal(data.s) - _THROUGH).max(axis=(1, 2)))
    return [
        Absent(f"{share(x)} of one mode turns into the other, and none does in a pair of equal strips")
        if x > min(tolerance, MAX_ASYMMETRY) * effect
        else None
        for x, effect in zip((abs(found) - doubt).max(axis=1).tolist(), effects.tolist(), strict=True)
    ]


def _resistance_note(data: Scattering, order: PortOrder) -> list[str]:
    if not (order.is_mixed and data.is_rescaled):
        return []
    ohms = float(data.resistance[0])
    return [
        f"The differential ports are read as referred to {2 * ohms:g} ohm, and the common to {ohms / 2:g}."
    ]

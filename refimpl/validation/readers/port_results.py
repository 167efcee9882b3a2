"""The propagation constant and impedance that HFSS finds at each port, as results to judge."""

import cmath
import math

from refimpl.model.errors import InputError
from refimpl.validation.cells import Absent, Cell, Figure
from refimpl.validation.limits import check_lines, check_rows
from refimpl.validation.readers.network_cells import (
    ATTENUATION,
    EPS_EFF,
    FREQUENCY,
    Z0,
    eps_eff_of,
    figure_of,
    frequency_cell,
)
from refimpl.validation.readers.port_comments import Written, per_port, says
from refimpl.validation.readers.printed import half_unit
from refimpl.validation.readers.sheet import Record, Sheet
from refimpl.validation.readers.touchstone_syntax import Network

_RENORMALISED = Absent("the port is renormalised, so its impedance is no result", excused=True)
# A line reflects less than this at a port that has the line's own impedance.
_MATCHED = 0.01


def read(network: Network, is_static: bool) -> Sheet:
    check_rows(sum(map(bool, network.freq)) * network.ports)
    written_gamma, z0 = per_port(network, "Gamma"), per_port(network, "Port Impedance")
    gamma = written_gamma if any(x.value for row in written_gamma for x in row) else []
    if gamma and not is_static:
        check_lines(filter(None, network.freq))
    found = [port for port in range(network.ports) if z0 and not _is_chosen(network, z0, port)]
    if not gamma and not found:
        what = "only placeholders for" if written_gamma or z0 else "no comments with"
        raise InputError(
            f"the Touchstone file has {what} gamma and port impedance: give --length to judge its "
            "S-parameters as a two-port line."
        )
    records = []
    for index, freq in enumerate(network.freq):
        for port in range(network.ports if freq else 0):
            cells: list[Cell] = [frequency_cell(freq)]
            if gamma:
                beta = gamma[index][port].imaginary
                cells.append(eps_eff_of(float(beta), _rounding(beta), freq))
            if found:
                cells.append(_figure(z0[index][port]) if port in found else _RENORMALISED)
            if gamma:
                cells.append(_figure(Written(gamma[index][port].real, "0")))
            records.append(Record(f"point {index + 1}, port {port + 1}", cells))
    notes = [
        "eps_eff is (βc/ω)² and the attenuation is α, with α + jβ from the gamma comments."
        if gamma
        else "The file gives no gamma, so only the impedance is judged."
    ]
    if z0 and not found:
        notes.append(
            "The ports are renormalised, so the port impedance comments are not results. With --length, z0 "
            "comes from the S-parameters."
        )
    headings = [FREQUENCY, *[EPS_EFF] * bool(gamma), *[Z0] * bool(found), *[ATTENUATION] * bool(gamma)]
    return Sheet("Touchstone, port comments", headings, records, notes + network.notes)


def _is_chosen(network: Network, z0: list[list[Written]], port: int) -> bool:
    """Whether the user set this port's impedance. One that the solver found must not be dropped."""
    value, *others = {row[port].value for row in z0}
    if others or not cmath.isfinite(value):
        return False
    is_stated = network.options.resistances or network.references[port] != 50
    if is_stated and cmath.isclose(value, network.references[port], rel_tol=1e-7):
        return True
    if says(network, "not renormalized"):
        return value == 50
    is_short = all(float(f"{part:.4g}") == part for part in (value.real, value.imag))
    return value == round(value.real) or (is_short and _reflects(network))


def _reflects(network: Network) -> bool:
    if network.options.parameter != "s":
        return False
    pairs = [(float(row[0]), float(row[1])) for row in network.words]
    if network.options.form == "db":
        return any(first > 20 * math.log10(_MATCHED) for first, _ in pairs)
    return any(math.hypot(a, b if network.options.form == "ri" else 0) > _MATCHED for a, b in pairs)


def _figure(number: Written) -> Figure | Absent:
    return figure_of(number.value, _rounding(number.real))


def _rounding(word: str) -> float:
    """HFSS drops final zeros, so a whole number is good to a decimal place at the least."""
    return min(half_unit(word), half_unit(repr(float(word))))

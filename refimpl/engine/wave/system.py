"""The matrix of eq. (2a), enclosed, in a symmetric form that stays well conditioned as k0 → 0.

The unknowns are a_0, a_1, t_1, a_2, t_2, …: the current η_z has terms a_l, and the charge a_l + t_l. So the
system of order K is the leading K × K block.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from flint import arb, arb_mat

from refimpl.engine.balls import plus_or_minus, require
from refimpl.engine.spectrum import Spectrum
from refimpl.engine.wave import errors
from refimpl.engine.wave.guide import Guide
from refimpl.engine.wave.integrals import SLOPES, integrals
from refimpl.engine.wave.planning import Plan
from refimpl.engine.wave.tables import Tables


def planned_integrals(
    guide: Guide, gamma2: arb, names: Sequence[str], size: int, plan: Plan, tables: Tables
) -> dict[str, arb_mat]:
    """Each named kernel's matrix as the plan computes it, for every Γ² in the ball `gamma2`."""
    box_width, edge = guide.shape.box_width, plan.tail.edge
    spectrum = Spectrum(box_width, plan.panels)
    require(any(panel.stop == edge for panel in plan.panels), "the tail starts where a panel ends")
    head = [tables.nodes(box_width, spectrum, panel, size) for panel in plan.panels if panel.start < edge]
    rest = [tables.nodes(box_width, spectrum, panel, size) for panel in plan.panels if panel.start >= edge]
    return integrals(guide, gamma2, names, head, tables.tail(box_width, plan.tail, size), rest)


def with_errors(
    parts: Mapping[str, arb_mat], guide: Guide, gamma2: arb, surface_wave: arb, plan: Plan
) -> dict[str, arb_mat]:
    """Those matrices, widened to hold the exact ones."""
    require(plan.tail.terms > 1, "every kernel has a term of its expansion")
    spectrum, edge = Spectrum(guide.shape.box_width, plan.panels), plan.tail.edge
    # The expansion of m/k² starts a term later, so it has one term fewer.
    beyond = errors.laurent_error(guide, gamma2, spectrum.unit * edge, plan.tail.terms - 1)
    beyond += errors.cutoff_error(guide, gamma2, spectrum.cutoff)
    balls = {
        slope: plus_or_minus(beyond + errors.rule_error(guide, gamma2, surface_wave, spectrum, edge, slope))
        for slope in {name in SLOPES for name in parts}
    }
    return {
        name: matrix + arb_mat([[balls[name in SLOPES]] * matrix.ncols()] * matrix.nrows())
        for name, matrix in parts.items()
    }


def system_matrix(guide: Guide, gamma2: arb, parts: Mapping[str, arb_mat]) -> arb_mat:
    cross = parts["scalar"] * -gamma2
    transverse = parts["transverse"] * (gamma2 * guide.k0_squared)
    return arb_mat(interleaved(parts["vector"] + cross, cross, cross, cross + transverse))


def system_slope(guide: Guide, gamma2: arb, parts: Mapping[str, arb_mat]) -> arb_mat:
    """The derivative of `system_matrix` in Γ²."""
    cross = -(parts["scalar"] + parts["scalar_slope"] * gamma2)
    transverse = (parts["transverse"] + parts["transverse_slope"] * gamma2) * guide.k0_squared
    return arb_mat(interleaved(parts["vector_slope"] + cross, cross, cross, cross + transverse))


def interleaved(aa: Any, at: Any, ta: Any, tt: Any, parity: int = 0) -> list[list[Any]]:
    """Rows of the whole system from its four blocks. Only odd modes have a t_0."""
    blocks = [[aa.tolist(), at.tolist()], [ta.tolist(), tt.tolist()]]
    unknowns = [(l, kind) for l in range(aa.nrows()) for kind in (0, 1) if parity or (l, kind) != (0, 1)]
    return [[blocks[row][column][q][l] for l, column in unknowns] for q, row in unknowns]

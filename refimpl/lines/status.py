"""How far a line's results can be trusted: their statuses, and the notes that go with them."""

from collections.abc import Iterable

from refimpl.lines.any_case import AnyCase, Modes, is_dispersive
from refimpl.lines.losses import is_loss_proved, loss_notes
from refimpl.lines.notes import BACKWARD_NOTE, company_notes, leak_notes, rank_note
from refimpl.lines.planar_case import PlanarCase
from refimpl.lines.solver import Solver
from refimpl.model.losses import LOSS_UNITS
from refimpl.model.quantity import Status


def status_of(case: AnyCase, synthesised: bool = False) -> Status:
    """The best that its results can have. Only converged static ones are known to follow the width."""
    dispersive, truncated = is_dispersive(case), case.settings.order is not None
    proved = not (dispersive or truncated) if synthesised else truncated or not dispersive
    return "proved" if proved and case.settings.engine == "arb" else "estimated"


def _is_counted(case: AnyCase, modes: Modes) -> bool:
    """Whether the modes slower than those found are known to be as many as were asked for."""
    if not case.wave_freq:
        return True
    found = ((x, modes[ending].enclosures["eps_eff"]) for ending, x in case.line.sections().items())
    return all(section.rules_out_backward_waves(x.midpoint - x.radius) for section, x in found)


def result_statuses(case: AnyCase, keys: Iterable[str], synthesised: bool, modes: Modes) -> dict[str, Status]:
    usual: Status = status_of(case, synthesised) if _is_counted(case, modes) else "estimated"
    loss_proved = isinstance(case, PlanarCase) and not synthesised and is_loss_proved(case)
    losses = {key + ending for key in LOSS_UNITS for ending in ("", "_even", "_odd")}
    return {key: "estimated" if key in losses and not loss_proved else usual for key in keys}


def line_notes(case: AnyCase, modes: Modes, solver: Solver) -> tuple[str, ...]:
    notes = loss_notes(case) if isinstance(case, PlanarCase) else []
    if (case.rank or case.settings.order) and not _is_counted(case, modes):
        notes.append(BACKWARD_NOTE)
    if case.rank:
        return (rank_note(case.rank + 1), *notes)
    for ending, section in case.line.sections().items() if case.wave_freq else ():
        notes += leak_notes(section)
        # For the paper's line, `modes` lists the others.
        if isinstance(case, PlanarCase) and not section.is_tem:
            eps_eff = modes[ending].enclosures["eps_eff"].midpoint
            notes += company_notes(section, case.freq, eps_eff, solver.tables)
    return tuple(notes)

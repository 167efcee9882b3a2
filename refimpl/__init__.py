"""Reference values for planar transmission lines, to any number of proved digits."""

from refimpl import golden
from refimpl.lines.microstrip import microstrip
from refimpl.lines.modes import modes
from refimpl.lines.planar import coupled, cpw, slotline, stripline
from refimpl.lines.shield import shield
from refimpl.lines.validity import validity
from refimpl.model.errors import AccuracyError, InputError, LeakError, RefimplError
from refimpl.model.quantity import Quantity
from refimpl.paper_checks import paper
from refimpl.results.line import Currents, LineResult
from refimpl.results.modes import Mode, Modes
from refimpl.results.pair import PairResult
from refimpl.results.result import Result
from refimpl.results.slot import SlotResult
from refimpl.results.sweep import Sweep
from refimpl.validation import validate
from refimpl.version import __version__

__all__ = [
    "AccuracyError",
    "Currents",
    "InputError",
    "LeakError",
    "LineResult",
    "Mode",
    "Modes",
    "PairResult",
    "Quantity",
    "RefimplError",
    "Result",
    "SlotResult",
    "Sweep",
    "__version__",
    "coupled",
    "cpw",
    "golden",
    "microstrip",
    "modes",
    "paper",
    "shield",
    "slotline",
    "stripline",
    "validate",
    "validity",
]

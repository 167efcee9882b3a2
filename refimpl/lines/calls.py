"""The table of calls: each line type and each search, as the command and Python both offer it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from refimpl.lines.batch import Job
from refimpl.lines.jobs import line_jobs
from refimpl.lines.request import PAPER_INPUTS, Request, read_requests
from refimpl.lines.searches.modes import modes_jobs
from refimpl.lines.searches.shield import shield_jobs
from refimpl.lines.searches.validity import validity_jobs
from refimpl.lines.types import LINES, SETTINGS, LineType
from refimpl.model.options import OPTIONS, with_other_names
from refimpl.results.answer import Answer


@dataclass(frozen=True)
class Call:
    """It takes the `options`, but offers none that are `hidden`: any value but their default is refused."""

    name: str
    help: str
    examples: tuple[str, ...]
    line: LineType
    options: tuple[str, ...]
    hidden: tuple[str, ...]
    required: tuple[str, ...]
    plan: Callable[[Sequence[Request]], Sequence[Job[Answer]]]
    defaults: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_line(self) -> bool:
        return self.name == self.line.name

    @cached_property
    def keywords(self) -> list[str]:
        """The options, with their other names."""
        return [x for x in with_other_names(self.options) if x != "zdiff" or "z_diff" in self.line.results]

    def help_for(self, name: str) -> str:
        """What an option means here, its other names, and what holds without it."""
        option = OPTIONS[name]
        others = [x for x in self.keywords if x != name and OPTIONS[x].help == option.help]
        unset = "" if name in self.required else self.defaults.get(name, option.unset)
        also = f" Also called {' or '.join(others)}." if others else ""
        return self.line.wording.get(name, option.help) + also + (f"  [default: {unset}]" if unset else "")

    def offers(self, name: str) -> bool:
        """Whether help lists it. A mere other name is mentioned beside its option."""
        main = OPTIONS[name].stands_for or name
        return main not in self.hidden and (main == name or OPTIONS[name].help != OPTIONS[main].help)

    def requests(self, keywords: Mapping[str, object]) -> list[Request]:
        return read_requests(
            self.line, {**self.defaults, **{k: x for k, x in keywords.items() if x is not None}}
        )


def _of_line(line: LineType) -> Call:
    sizes = [name for name in ("width", "gap") if name in line.inputs]
    options = dict.fromkeys((*sizes, "z0", *(name for name in OPTIONS if name in line.inputs), *SETTINGS))
    hidden = (*line.refused, *["engine"] * (line.name != "microstrip"))
    return Call(line.name, line.help, line.examples, line, tuple(options), hidden, line.required, line_jobs)


_MICROSTRIP = LINES["microstrip"]
_BOARD = "--width 1mm --height 1mm --er 9.6"
_SEARCHES = (
    Call(
        "modes",
        "Every mode of a microstrip line in a closed box.\n\nIt lists even and odd modes, whether "
        "propagating, evanescent or complex. Over a sweep, the plot is the dispersion diagram.",
        (f"{_BOARD} --box-width 11mm --box-height 6mm --freq 25GHz",),
        _MICROSTRIP,
        (*PAPER_INPUTS, "min_gamma_squared", *SETTINGS),
        ("engine", "eta0"),
        PAPER_INPUTS,
        modes_jobs,
        {"min_gamma_squared": "0"},
    ),
    Call(
        "shield",
        "The smallest shield that stands in for the open line.",
        (f"{_BOARD} --error 0.1%", f"{_BOARD} --freq 10GHz --find both --digits 4"),
        _MICROSTRIP,
        (*PAPER_INPUTS, "error", "quantity", "find", *SETTINGS),
        ("engine", "eta0"),
        _MICROSTRIP.required,
        shield_jobs,
        {"error": "0.1%", "quantity": "nz", "find": "width"},
    ),
    Call(
        "validity",
        "The frequency at which the quasi-static answer first errs by so much.",
        (f"{_BOARD} --error 1% --digits 6",),
        _MICROSTRIP,
        (*PAPER_INPUTS, "error", "quantity", *SETTINGS),
        ("freq", "engine", "eta0"),
        _MICROSTRIP.required,
        validity_jobs,
        {"error": "1%", "quantity": "nz"},
    ),
)
CALLS = {call.name: call for call in (*map(_of_line, LINES.values()), *_SEARCHES)}

"""What all plots share. Importing this loads matplotlib, so it is imported only to draw."""

import io
import math
import textwrap
from collections.abc import Sequence
from os import PathLike
from os.path import expanduser
from pathlib import Path

from matplotlib.figure import Figure

from refimpl.model.constants import read_eta0
from refimpl.results.answer import Answer
from refimpl.results.files import plot_format, write_atomically
from refimpl.results.inputs import display_text, display_unit

_UNBOUNDED = (None, "inf")


def saved(figure: Figure, path: str | PathLike[str] | None) -> Figure:
    if path is not None:
        target, content = Path(expanduser(path)), io.BytesIO()
        figure.savefig(content, format=plot_format(target), dpi=130)
        write_atomically(target, content.getvalue())
    return figure


def titled(caption: str, height: float) -> Figure:
    figure = Figure(figsize=(7, height), layout="constrained")
    figure.suptitle(textwrap.fill(caption, 85), fontsize="medium")
    return figure


class SweepAxis:
    """The swept input with the most values, which runs along the horizontal axis."""

    def __init__(self, answers: Sequence[Answer], swept: Sequence[str]) -> None:
        self.name = max(swept, key=lambda name: len({answer.inputs[name] for answer in answers}))
        bare = answers[0].bare_lengths
        unit, self._unit_size = display_unit(self.name, bare)
        self.label = f"{self.name} ({unit})" if unit else self.name
        if any(answer.inputs[self.name] in _UNBOUNDED for answer in answers):
            self.label += f"; dashed: {display_text(self.name, None, bare)}"

    def position(self, answer: Answer) -> float:
        value = answer.inputs[self.name]
        if self.name == "eta0":
            value = read_eta0(value)
            return float(value.rough_ohms)
        return math.inf if value in _UNBOUNDED else float(value / self._unit_size)

"""The paper's microstrip has limits and an engine of its own. This tells it from every other line."""

from typing import Any, TypeAlias

from refimpl.lines.case import Case, read_cases
from refimpl.lines.planar_case import PlanarCase, read_planar_cases
from refimpl.model.errors import InputError
from refimpl.model.layers import is_given
from refimpl.model.planar import Kind
from refimpl.model.solution import StaticSolution, WaveSolution
from refimpl.model.sweep import read_values
from refimpl.model.units import read_thickness

AnyCase: TypeAlias = Case | PlanarCase
# Each mode's solution, by the ending of its results' names.
Modes: TypeAlias = dict[str, StaticSolution | WaveSolution]

_BEYOND_THE_PAPER = ("layer", "cover", "mode", "thickness", "tan_delta", "conductivity", "quasi_static")


def read_line_cases(kind: Kind, options: dict[str, Any], searching: bool = False) -> list[AnyCase]:
    if kind != "microstrip" or any(_departs(name, options.get(name)) for name in _BEYOND_THE_PAPER):
        return [*read_planar_cases(kind, searching=searching, **options)]
    for name in ("height", "er"):
        if options[name] is None:
            raise InputError(f"{name} is required, unless layers are given.")
    return [*read_cases(**{name: value for name, value in options.items() if name not in _BEYOND_THE_PAPER})]


def is_dispersive(case: AnyCase) -> bool:
    """Whether it needs the full-wave solver. In one dielectric, mode 1 is static at any frequency."""
    if not case.wave_freq:
        return False
    return bool(case.rank) or not all(section.is_tem for section in case.line.sections().values())


def _departs(name: str, value: object) -> bool:
    """Whether this option makes a microstrip more than the paper's."""
    if name == "thickness" and value is not None:
        return any(reading.value != 0 for reading in read_values(value, name, read_thickness))
    return is_given(value) and not (name == "quasi_static" and value is False)

"""What the validator must know of a line type. A new type is one more entry in KINDS."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from refimpl.lines.any_case import AnyCase, read_line_cases
from refimpl.lines.batch import Job
from refimpl.lines.jobs import line_jobs
from refimpl.model.errors import InputError
from refimpl.model.exact import quoted
from refimpl.model.losses import LOSS_UNITS
from refimpl.model.planar import Kind
from refimpl.model.section import CrossSection
from refimpl.model.solution import STATIC_UNITS, WAVE_UNITS
from refimpl.results.result import Result
from refimpl.validation.inputs import FLAGS, LOSSES, STACKS, Geometry, Value

MODES = ("_even", "_odd")
_SINGLE = {**STATIC_UNITS, **WAVE_UNITS, **LOSS_UNITS}
_PAIR = {key + mode: unit for mode in MODES for key, unit in _SINGLE.items()} | {
    "z_diff": "ohm",
    "z_common": "ohm",
}
_DEFAULTS: dict[str, Value] = {"box_width": None, "box_height": None, "freq": Fraction(0)}
_OF_EVERY_LINE = ("thickness", *LOSSES, "mode", "quasi_static")
_BELOW = ("grounded", "floor")


@dataclass(frozen=True)
class LineKind:
    """`results` holds every result's SI unit. `headline` is the result that a lone number stands for.

    `impedance` is the definition that its z0 has at a frequency.
    """

    name: Kind
    required: tuple[str, ...]
    optional: tuple[str, ...]
    results: Mapping[str, str]
    headline: str = "z0"
    impedance: str = "pi"

    @property
    def inputs(self) -> tuple[str, ...]:
        """The frequency is last, so that a sweep's lines sort together."""
        names = dict.fromkeys((*self.required, *self.optional, *_DEFAULTS, *_OF_EVERY_LINE))
        return tuple(sorted(names, key=lambda name: name == "freq"))

    @property
    def has_static_mode(self) -> bool:
        return "freq" not in self.required

    def missing(self, given: Collection[str]) -> list[str]:
        """Layers stand in place of height and er."""
        replaced = ("height", "er") if "layer" in given else ()
        return [name for name in self.required if name not in given and name not in replaced]

    def may_be_infinite(self, name: str) -> bool:
        if name == "height":
            return "floor" in self.optional
        return name in ("box_width", "box_height", "floor", "conductivity") and name not in self.required

    def geometry(self, values: Mapping[str, Value]) -> Geometry:
        """What changes nothing is left out, such as a flag that is off, no thickness or a perfect metal."""
        absent = {name for name in (*FLAGS, *STACKS, "thickness", *LOSSES) if not values.get(name)}
        absent |= {"mode"} if values.get("mode") == 1 else set()
        absent |= {"floor"} if values.get("floor") is None else set()
        complete = {**_DEFAULTS, **values}
        return tuple(
            (name, complete[name]) for name in self.inputs if name in complete and name not in absent
        )

    def is_plain(self, geometry: Geometry) -> bool:
        """The dominant mode of microstrip on one substrate with no cover, as in the paper."""
        return self.name == "microstrip" and not any(name in (*STACKS, "mode") for name, _ in geometry)

    def job(self, geometry: Geometry, digits: int, eta0: str) -> Job[Result]:
        return line_jobs(self.name, **self._options(geometry, digits, eta0))[0]

    def sections(self, geometry: Geometry) -> list[CrossSection]:
        """One for each mode."""
        return list(self._case(geometry).line.sections().values())

    def reachable(self, geometry: Geometry, digits: int) -> int:
        """As many of these digits as there are to be had: thick metal gives by default the most it can."""
        return min(digits, self._case(geometry).settings.digits) if "thickness" in dict(geometry) else digits

    def _case(self, geometry: Geometry) -> AnyCase:
        [case] = read_line_cases(self.name, self._options(geometry, None, "codata2022"))
        return case

    def _options(self, geometry: Geometry, digits: int | None, eta0: str) -> dict[str, Any]:
        options: dict[str, Any] = {name: False if name in FLAGS else None for name in self.inputs}
        options |= {name: "inf" if value is None else value for name, value in geometry}
        return options | {"digits": digits, "order": None, "engine": "arb", "eta0": eta0}


KINDS: dict[str, LineKind] = {
    kind.name: kind
    for kind in (
        LineKind("microstrip", ("width", "height", "er"), STACKS, _SINGLE),
        LineKind("coupled", ("width", "gap", "height", "er"), STACKS, _PAIR, "z_diff"),
        LineKind("cpw", ("width", "gap", "height", "er"), (*STACKS, *_BELOW), _SINGLE),
        LineKind(
            "slotline",
            ("gap", "height", "er", "freq"),
            (*STACKS, *_BELOW),
            WAVE_UNITS | LOSS_UNITS,
            impedance="pv",
        ),
        LineKind("stripline", ("width", "box_height", "er"), ("gap", "height", *STACKS), _SINGLE | _PAIR),
    )
}


def read_kind(line: object) -> LineKind:
    if str(line).lower() not in KINDS:
        raise InputError(f"line must be one of {', '.join(KINDS)}, not {quoted(line)}.")
    return KINDS[str(line).lower()]


def lines_with(name: str) -> str:
    """The types that have this input or result, in words."""
    return " or ".join(x.name for x in KINDS.values() if name in (*x.inputs, *x.results))


def split_mode(result: str) -> tuple[str, str]:
    """z0_odd is z0 and _odd."""
    mode = next((mode for mode in MODES if result.endswith(mode)), "")
    return result.removesuffix(mode), mode

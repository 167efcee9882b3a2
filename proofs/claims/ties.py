"""Holding a record's expression to the function of refimpl.series that implements it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from refimpl import Quantity

from ..notation import Expr, W, a, b, eps, h, l, q
from ..numeric import Values, evaluate
from ..record import Check, Statement, unfold
from ..steps import Steps
from .abbreviations import written_out

DIGITS = 9
PAIRS = ((0, 0), (1, 0), (1, 1), (1, 2))

# Lines on which every slow sum and integral reaches eight digits.
OPEN = {"width": 1.5, "height": 1, "er": 2}
WALLED = {**OPEN, "box_width": 5}
BOXED = {**WALLED, "box_height": 2.5}

_SYMBOLS = {"width": W, "height": h, "er": eps, "box_width": a, "box_height": b}


def sizes(line: Mapping[str, Any]) -> dict[Expr, Any]:
    return {_SYMBOLS[name]: value for name, value in line.items()}


def value_on(line: Mapping[str, Any], expr: Expr, indices: Values) -> Any:
    return evaluate(written_out(expr), {**sizes(line), **indices})


_computed: dict[str, float] = {}


def computed(function: Callable[..., Quantity], *indices: Any, **options: Any) -> float:
    """Several records are held to the same values, so each is computed once."""
    key = repr((function, indices, sorted(options.items())))
    if key not in _computed:
        _computed[key] = float(function(*indices, **options, digits=DIGITS))
    return _computed[key]


def tied_to(
    function: Callable[..., Quantity],
    line: Mapping[str, Any],
    uses: Statement = (),
    pairs: Sequence[tuple[int, int]] = PAIRS,
) -> Check:
    """A tie for a statement whose first formula gives entry (q, l) of `function`."""

    def tie(statement: Statement, steps: Steps) -> None:
        expr = unfold(
            statement[0].right, [*(each for each in statement[1:] if each.left != statement[0].left), *uses]
        )
        for row, column in pairs:
            steps.close(
                f"equals series.{function.__name__}",
                value_on(line, expr, {q: row, l: column}),
                computed(function, row, column, **line),
            )

    return tie

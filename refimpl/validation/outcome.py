"""The outcome of a validation."""

import json
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from os.path import expanduser
from pathlib import Path
from typing import TYPE_CHECKING, Any

from refimpl.model.errors import InputError
from refimpl.results.files import check_writable, write_atomically
from refimpl.validation import exports, summary
from refimpl.validation.checks import Check
from refimpl.validation.claims import ColumnReading
from refimpl.validation.criteria import Criteria
from refimpl.validation.diagnosis import Diagnosis
from refimpl.validation.rows import Row

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, repr=False)
class Validation:
    """Every row's checks, and what they add up to. It is true only if it passed."""

    source: str
    path: Path | None
    format: str
    criteria: Criteria
    columns: tuple[ColumnReading, ...]
    rows: tuple[Row, ...]
    diagnoses: tuple[Diagnosis, ...]
    notes: tuple[str, ...]

    @cached_property
    def passed(self) -> bool:
        return bool(self.rows) and all(row.passed for row in self.rows)

    @cached_property
    def checks(self) -> tuple[tuple[Row, Check], ...]:
        return tuple((row, found) for row in self.rows for found in row.checks)

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        """The inputs that any row has."""
        present = {name for row in self.rows for name, _ in row.geometry}
        return tuple(name for name in self.criteria.kind.inputs if name in present)

    @property
    def quantities(self) -> tuple[str, ...]:
        """The results that were judged."""
        return tuple(dict.fromkeys(found.quantity for _, found in self.checks))

    def worst(self, quantity: str | None = None) -> tuple[Row, Check] | None:
        """The row and check with the largest error, in one result or in any."""
        compared = (x for x in self.checks if x[1].error is not None and quantity in (None, x[1].quantity))
        return max(compared, key=lambda pair: pair[1].size, default=None)

    @property
    def max_error(self) -> float | None:
        """The size of the largest relative error. Results that could not be compared are not in it."""
        worst = self.worst()
        return None if worst is None else float(worst[1].size)

    def digits_of(self, quantity: str | None) -> float | None:
        digits = (found.digits for _, found in self.checks if quantity in (None, found.quantity))
        return min((x for x in digits if x is not None), default=None)

    @property
    def digits(self) -> float | None:
        """The digits of agreement that every compared result is certain to have."""
        return self.digits_of(None)

    @property
    def status(self) -> str | None:
        """The weakest status of any reference value."""
        statuses = {found.reference.status for _, found in self.checks if found.reference}
        return next((status for status in ("estimated", "proved") if status in statuses), None)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return exports.as_dict(self)

    def to_json(self) -> str:
        return json.dumps(self.to_dict())

    def to_csv(self) -> str:
        """One row for each check."""
        return exports.as_csv(self)

    def plot(self, quantity: str) -> "Figure":
        """One result's errors against the input that varies most, beside a map if a second varies."""
        from refimpl.validation.plots import error_figure

        if self.worst(quantity) is None:
            raise InputError(f"no {quantity} was compared, so there is nothing to plot.")
        return error_figure(self, quantity)

    def report(self, path: str | PathLike[str]) -> None:
        """Write one self-contained HTML page."""
        from refimpl.validation.report import page

        write_atomically(report_path(path, self.path), page(self).encode())

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return summary.text(self)


def report_path(path: str | PathLike[str], source: Path | None) -> Path:
    """Where a report may be written."""
    target = Path(expanduser(path))
    check_writable(target)
    if source is not None and target.exists() and source.exists() and target.samefile(source):
        raise InputError(f"the report {str(target)!r} would overwrite the file that it judges.")
    return target

"""The outcome of a validation."""

import json
from dataclasses import dataclass
from os import PathLike
from os.path import expanduser
from pathlib import Path
from typing import TYPE_CHECKING, Any

from refimpl.model.errors import InputError
from refimpl.results.files import check_writable, saved_text, write_atomically
from refimpl.validation import exports, summary
from refimpl.validation.findings import Findings

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OTHER_FORMATS = {
    f".{x}"
    for x in [
        "pdf",
        "png",
        "svg",
        "jpg",
        "jpeg",
        "doc",
        "docx",
        "odt",
        "xls",
        "xlsx",
        "ods",
        "pptx",
        "csv",
        "tsv",
        "json",
        "xml",
        "md",
        "tex",
    ]
}


@dataclass(frozen=True, kw_only=True, repr=False)
class Validation(Findings):
    """The findings, and their forms as text, JSON, CSV and a report. It is true only if it passed."""

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return exports.as_dict(self)

    def to_json(self) -> str:
        return json.dumps(self.to_dict())

    def to_csv(self, path: str | PathLike[str] | None = None) -> str:
        """One row for each check. It is also written to `path` if one is given."""
        return saved_text(exports.as_csv(self), path and _beside_source(path, self.path))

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
    target = _beside_source(path, source)
    if (suffix := target.suffix.lower()) in _OTHER_FORMATS:
        raise InputError(
            f"the report is an HTML page, and not {suffix}: give it a name that ends in .html. A browser "
            "prints that as PDF, and --json and --csv give the figures."
        )
    return target


def _beside_source(path: str | PathLike[str], source: Path | None) -> Path:
    target = Path(expanduser(path))
    check_writable(target)
    if source is not None and target.exists() and source.exists() and target.samefile(source):
        raise InputError(f"the file {str(target)!r} would overwrite the file that it judges.")
    return target

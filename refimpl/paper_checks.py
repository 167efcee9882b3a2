"""The door to the checks of the paper. They load sympy, so they are imported on first use."""

from pathlib import Path
from typing import TYPE_CHECKING

from refimpl.model.errors import InputError
from refimpl.results.files import check_writable, write_atomically

if TYPE_CHECKING:
    from proofs import Report


def paper(*names: str | int, errata: str | Path | None = None, progress: bool = False) -> "Report":
    """A verdict on each equation and table cell of the paper as transcribed, by running the checks.

    Args:
        names: What to check: an equation (16, "(16)", "2b"), a table ("table2"), "tables", "text", "lemmas"
            or a record's id ("16.radius"). With none, everything.
        errata: Also write the whole report to this file, as Markdown with typeset formulas.
        progress: Show a progress bar on a terminal's stderr.

    Raises:
        InputError: A name is unknown, or the file cannot be written. A failed check raises nothing: it makes
            the report's `passed` false, and the file is then left as it was.
    """
    path = None if errata is None else Path(errata).expanduser()
    if path is not None:
        if names:
            raise InputError("the errata cover the whole paper, so name no equation or table with them.")
        check_writable(path)
    if TYPE_CHECKING:
        import proofs
    else:
        from refimpl import proofs

    report = proofs.run(names, progress)
    if path is not None and report.passed:
        write_atomically(path, proofs.errata_page(report).encode())
    return report

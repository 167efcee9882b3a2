"""Other solvers' files, each read into a `Sheet`. Nothing in a file is evaluated or unpickled."""

from pathlib import Path

from refimpl.model.errors import InputError
from refimpl.validation.limits import MAX_ROWS_WITH_BLANKS, check_rows
from refimpl.validation.readers import atlc, delimited, json_records, sonnet, touchstone, workbook
from refimpl.validation.readers.decoding import decode, read_bytes
from refimpl.validation.readers.sheet import Hints, Sheet

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def read_sheet(path: Path, hints: Hints) -> Sheet:
    """The format is told from the content: names are often wrong."""
    content = read_bytes(path)
    if content.startswith(_OLD_OFFICE):
        raise InputError("this is an old or encrypted Excel file: save it as plain xlsx, or as CSV.")
    if content.startswith(_ZIP):
        _refuse_length(hints)
        return workbook.read(content, hints)
    if hints.sheet is not None:
        raise InputError("--sheet applies only to an xlsx workbook.")
    text, notes = decode(content, hints.encoding)
    if (lines := text.count("\n")) > MAX_ROWS_WITH_BLANKS:
        check_rows(lines)
    sheet = _read_text(text, path.suffix.lower(), hints)
    return sheet._replace(notes=(*notes, *sheet.notes))


def _read_text(text: str, suffix: str, hints: Hints) -> Sheet:
    # Sonnet also writes its port lines into Touchstone files, as comments.
    if touchstone.recognises(text, suffix) and (hints.length is not None or not sonnet.recognises(text)):
        return touchstone.read(text, suffix, hints)
    _refuse_length(hints)
    if json_records.recognises(text, suffix):
        return json_records.read(text)
    if sonnet.recognises(text):
        return sonnet.read(text)
    if atlc.recognises(text):
        return atlc.read(text)
    return delimited.read(text, hints)


def _refuse_length(hints: Hints) -> None:
    if hints.length is not None or hints.turns is not None:
        raise InputError("--length and --turns apply only to a Touchstone file.")
    if hints.second is not None or hints.second_length is not None:
        raise InputError("a second file and its length apply only to a Touchstone file.")

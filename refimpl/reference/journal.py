"""The finished cases of a run, appended as they arrive, so that a killed run can resume."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from refimpl.model.errors import InputError
from refimpl.reference.case import Case, Query, digest
from refimpl.reference.records import case_record, read_case
from refimpl.reference.solving import versions
from refimpl.reference.text import named


class Journal:
    """A line is a seal and a case. The seal covers the versions, so torn and stale lines fail it alike."""

    def __init__(self, output: Path) -> None:
        self.path = output.with_name(f"{output.name}.refimpl-journal")

    def finished(self, requests: Sequence[Query]) -> dict[str, Case]:
        """The cases that answer these very requests, whatever spec they were computed for."""
        wanted = {request.id: request.asked() for request in requests}
        found = {}
        with self._explained():
            if not self.path.exists():
                return {}
            with self.path.open(encoding="ascii", errors="replace") as lines:
                for line in lines:
                    seal, _, record = line.strip().partition(" ")
                    if seal == _seal(record):
                        case = read_case(json.loads(record))
                        if wanted.get(case.id) == case.asked():
                            found[case.id] = case
        return found

    def record(self, case: Case) -> None:
        text = json.dumps(case_record(case))
        # The first line end closes a line that a kill tore.
        with self._explained(), self.path.open("ab") as file:
            file.write(f"\n{_seal(text)} {text}\n".encode())

    def discard(self) -> None:
        with self._explained():
            self.path.unlink(missing_ok=True)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            reason = (error.strerror or "the system refused").lower()
            raise InputError(f"cannot keep the journal {named(self.path)}: {reason}.") from None


def _seal(record: str) -> str:
    return digest([versions(), record])

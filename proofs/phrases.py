"""Wording that the terminal and the errata page share."""

from collections import Counter
from collections.abc import Iterable

from .judging import Counterexample
from .record import Effect

AS_TRANSCRIBED = "Verdicts are on the paper as transcribed: we have not seen the journal's print."


def tally(verdicts: Iterable[str]) -> str:
    return ", ".join(f"{count} {verdict}" for verdict, count in Counter(verdicts).most_common())


def percent(error: float) -> str:
    return f"{100 * error:+.3g}%"


def effect_text(effect: Effect) -> str:
    return f"{percent(effect.n)} in n and {percent(effect.z0)} in Z, on {effect.line}"


def counterexample_text(found: Counterexample) -> str:
    return f"{found.where}: {found.transcribed:.5g} instead of {found.true:.5g}"

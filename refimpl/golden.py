"""Golden data sets: reference values to commit beside a solver's tests. docs/guide/golden.md is the manual.

A set or a spec is named by its path, or by the name of a shipped set.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from refimpl.model.errors import InputError
from refimpl.model.options import Engine
from refimpl.reference import catalogue
from refimpl.reference.case import Case, Failure
from refimpl.reference.catalogue import Listing, Source
from refimpl.reference.golden_set import GoldenSet

if TYPE_CHECKING:
    import pytest

    from refimpl.reference.generation import Generation
    from refimpl.reference.verification import Verification

__all__ = [
    "Case",
    "Failure",
    "GoldenSet",
    "Listing",
    "generate",
    "list",
    "load",
    "parametrize",
    "schema",
    "verify",
]


def list() -> Sequence[Listing]:
    """The sets that ship with refimpl.

    >>> "paper-table-1" in [listing.name for listing in refimpl.golden.list()]
    True
    """
    return tuple(catalogue.listings())


def load(source: Source) -> GoldenSet:
    """Read a set.

    >>> refimpl.golden.load("paper-table-1")[0]["z0"].status
    'proved'

    Raises:
        InputError: The file is no valid set, has a newer format, or does not match its checksum.
    """
    from refimpl.reference.loading import load_set

    return load_set(catalogue.locate(source, ".json"))


def schema() -> dict[str, Any]:
    """The JSON Schema of the sets that this release writes.

    >>> refimpl.golden.schema()["type"]
    'object'
    """
    return catalogue.set_schema()


def generate(
    spec: Source,
    output: Source | None = None,
    *,
    csv: Source | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> "Generation":
    """Compute every case of a TOML spec and write the set, resuming an earlier run if there was one.

    >>> from pathlib import Path
    >>> _ = Path("line.toml").write_text("width = [1, 2]\\nheight = 1\\ner = 9.6")
    >>> refimpl.golden.generate("line.toml")
    golden: 2 cases; wrote line.json

    Args:
        spec: The spec.
        output: The set's JSON file. Left out, the spec's name with .json.
        csv: Also write the set to this file as CSV.
        workers: How many processes to use. Left out, all cores where forking is safe, else one.
        scheduler: The address of a Dask scheduler to run on instead.
        progress: Show a progress bar on a terminal's stderr.

    Raises:
        InputError: The spec is malformed or past a limit, or a file cannot be written. A case that fails
            raises nothing: it is in the answer's `failures`.
        AccuracyError: The scheduler was lost.
    """
    from refimpl.reference.generation import generate_set

    return generate_set(spec, output, csv, workers, scheduler, progress)


def verify(
    source: Source,
    *,
    sample: int | None = None,
    seed: int = 0,
    engine: Engine | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> "Verification":
    """Compute a set's cases again, to more digits. The answer's `passed` says whether they all agree.

    >>> refimpl.golden.verify("paper-table-1", sample=2).passed
    True

    Args:
        source: The set.
        sample: Compute only this many cases, which `seed` chooses.
        engine: "arb" or "mpmath". Left out, the one that made each case.
        workers: As for `generate`.
        progress: Show a progress bar on a terminal's stderr.

    Raises:
        InputError: The file is no valid set, or has a newer format.
    """
    from refimpl.reference.verification import verify_set

    return verify_set(source, sample, seed, engine, workers, progress)


def parametrize(
    source: Source,
    argname: str = "case",
    *,
    where: Callable[[Case], object] | None = None,
    sample: int | None = None,
    seed: int = 0,
) -> "pytest.MarkDecorator":
    """A pytest mark that runs a test once for each case of a set, under the case's id.

    >>> @refimpl.golden.parametrize("paper-table-1", sample=5)
    ... def test_my_solver(case):
    ...     case.check(z0=my_solver(**case.floats), tolerance="0.1%")

    Args:
        source: The set.
        argname: The test's argument that receives the `Case`.
        where: Keep only the cases for which this is true.
        sample: Keep only this many of those, which `seed` chooses.

    Raises:
        InputError: As `load`; or no case is left, which pytest would let pass as a skip.
    """
    import pytest

    golden = load(source)
    kept = replace(golden, cases=tuple(filter(where, golden)) if where else golden.cases)
    if not kept:
        raise InputError(f"no case of the set {golden.name!r} meets the condition.")
    cases = kept.cases if sample is None else kept.sample(sample, seed)
    return pytest.mark.parametrize(argname, cases, ids=[case.id for case in cases])

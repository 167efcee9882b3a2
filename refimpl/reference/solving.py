"""One request in, one case or failure out. This is what runs in a worker."""

from functools import cache
from importlib.metadata import version

from refimpl.model.errors import AccuracyError, InputError
from refimpl.model.quantity import Quantity
from refimpl.reference.calls import evaluate
from refimpl.reference.case import Case, Failure, Query
from refimpl.results.modes import Modes
from refimpl.version import __version__

WORKER_DIED = "its worker process died on each attempt, perhaps for lack of memory."


@cache
def versions() -> tuple[tuple[str, str], ...]:
    """Of everything that can change a digit."""
    return (("refimpl", __version__), *((x, version(x)) for x in ("mpmath", "numpy", "python-flint")))


def solve(request: Query) -> Case | Failure:
    try:
        answer = evaluate(request.call, request.inputs, request.digits, request.engine)
    except InputError as error:
        return failed(request, str(error), "input")
    except AccuracyError as error:
        return failed(request, str(error))
    except Exception as error:
        # One case's bug must not cost the rest. Its message could put a path in the set.
        return failed(request, f"the engine stopped with an unexpected {type(error).__name__}.")
    if isinstance(answer, Quantity):
        return Case(**request.asked(), quantities=((request.call, answer),))
    if isinstance(answer, Modes):
        return Case(**request.asked(), modes=answer.modes, notes=answer.notes)
    return Case(**request.asked(), quantities=answer.quantities, notes=answer.notes)


def failed(request: Query, error: str, cause: str = "accuracy") -> Failure:
    return Failure(**request.asked(), cause=cause, error=error)

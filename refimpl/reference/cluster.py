"""Solving requests on a Dask cluster."""

import re
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from refimpl.model.errors import AccuracyError, InputError
from refimpl.model.exact import quoted
from refimpl.reference.case import Case, Failure, Query
from refimpl.reference.solving import WORKER_DIED, failed, solve, versions

CONNECT_SECONDS = 10
_ADDRESS = re.compile(r"((tcp|tls|wss?)://)?([\w.-]+|\[[0-9A-Fa-f:.]+\]):(?P<port>[0-9]{1,5})")


@contextmanager
def on_cluster(requests: Sequence[Query], address: str) -> Iterator[Iterator[Case | Failure]]:
    """Yields the outcomes in any order. Dask gives a dead worker's cases to the others."""
    # Dask would fill in a missing host or port, or start a cluster of its own.
    parts = _ADDRESS.fullmatch(address.strip()) if isinstance(address, str) else None
    if parts is None or not 0 < int(parts["port"]) < 2**16:
        raise InputError(f"scheduler must be an address such as tcp://host:8786, not {quoted(address)}.")
    dask = _distributed()
    try:
        client = dask.Client(address.strip(), timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, RuntimeError, TypeError, ValueError):
        raise InputError(f"no Dask scheduler answers at {quoted(address)}.") from None
    try:
        futures = client.map(_solve_with, list(requests), wanted=versions(), pure=False)
        asked = dict(zip(futures, requests, strict=True))
        arriving = dask.as_completed(futures, loop=client.loop)
        yield (_outcome(future, asked[future], dask) for future in arriving)
    finally:
        client.close()


def _distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask distributed: install refimpl[dask].") from None
    return distributed


def _solve_with(request: Query, wanted: tuple[tuple[str, str], ...]) -> Case | Failure:
    """The set records one list of versions, so every worker must have those."""
    for (name, ours), (_, theirs) in zip(wanted, versions(), strict=True):
        if ours != theirs:
            raise InputError(f"a worker has {name} {theirs}, not {ours}: install the same versions on all.")
    return solve(request)


def _outcome(future: Any, request: Query, dask: Any) -> Case | Failure:
    try:
        outcome: Case | Failure = future.result()
    except dask.KilledWorker:
        return failed(request, WORKER_DIED)
    except (CancelledError, OSError):
        raise AccuracyError("the scheduler was lost: run the same command again to resume.") from None
    except (ImportError, RuntimeError):
        raise InputError(
            "the cluster cannot load refimpl: install it on the scheduler and workers."
        ) from None
    return outcome

"""Solving requests on this machine's cores, each result handed over as soon as it exists.

A sweep's pool (refimpl.lines.batch) keeps its order and stops at a failure. This one does neither.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack, closing, contextmanager
from typing import TypeAlias

from refimpl.lines.workers import can_fork, worker_pool
from refimpl.reference.case import Case, Failure, Query
from refimpl.reference.solving import WORKER_DIED, failed

Outcome: TypeAlias = Case | Failure
Work: TypeAlias = Callable[[Query], Outcome]

_QUEUED_PER_WORKER = 3


@contextmanager
def on_cores(work: Work, requests: Sequence[Query], workers: int) -> Iterator[Iterator[Outcome]]:
    """Yields the outcomes in any order. Enter this before starting a thread: a lone thread can fork."""
    workers = min(workers, len(requests))
    if workers <= 1:
        yield map(work, requests)
        return
    fork = can_fork()
    with ExitStack() as first_pool:
        pool = first_pool.enter_context(worker_pool(workers, fork))

        def outcomes() -> Generator[Outcome, None, None]:
            waiting = deque(requests)
            suspects = yield from _until_broken(pool, work, waiting, workers)
            first_pool.close()
            while suspects:
                # A death breaks the whole pool. Alone, a case shows whether it was the cause.
                for request in suspects:
                    with worker_pool(1, fork) as alone:
                        if (yield from _until_broken(alone, work, deque([request]), 1)):
                            yield failed(request, WORKER_DIED)
                with worker_pool(workers, fork) as fresh:
                    suspects = yield from _until_broken(fresh, work, waiting, workers)

        with closing(outcomes()) as arriving:
            yield arriving


def _until_broken(
    pool: Executor, work: Work, waiting: deque[Query], workers: int
) -> Generator[Outcome, None, list[Query]]:
    """Takes requests from `waiting`. If a worker dies, returns those that were under way."""
    running: dict[Future[Outcome], Query] = {}
    lost: list[Query] = []
    while running or (waiting and not lost):
        while waiting and not lost and len(running) < _QUEUED_PER_WORKER * workers:
            request = waiting.popleft()
            try:
                running[pool.submit(work, request)] = request
            except BrokenExecutor:
                lost.append(request)
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            request = running.pop(future)
            if isinstance(future.exception(), BrokenExecutor):
                lost.append(request)
            else:
                yield future.result()
    return lost

"""Solving requests on this machine's cores, each result handed over as soon as it exists.

A sweep's pool (refimpl.lines.batch) keeps its order and stops at a failure. This one does neither.
"""

import multiprocessing
import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import TypeAlias

from refimpl.lines.batch import MAX_WORKERS, can_fork, load_engines, start_worker
from refimpl.model.exact import whole_number
from refimpl.reference.case import Case, Failure, Request
from refimpl.reference.solving import WORKER_DIED, failed

Outcome: TypeAlias = Case | Failure
Work: TypeAlias = Callable[[Request], Outcome]

_QUEUED_PER_WORKER = 3


def all_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    # Windows can wait on no more processes than this.
    return min(cores, 61 if sys.platform == "win32" else MAX_WORKERS)


def read_workers(workers: object) -> int:
    """Only a fork asks nothing of the caller's script, so only then is every core the default."""
    if workers is None:
        return all_cores() if can_fork() else 1
    return whole_number(workers, "workers", 1, MAX_WORKERS)


@contextmanager
def on_cores(work: Work, requests: Sequence[Request], workers: int) -> Iterator[Iterator[Outcome]]:
    """Yields the outcomes in any order. Enter this before starting a thread: a lone thread can fork."""
    workers = min(workers, len(requests))
    if workers <= 1:
        yield map(work, requests)
        return
    method = "fork" if can_fork() else "spawn"
    if method == "fork":
        load_engines()
    with ExitStack() as first_pool:
        pool = first_pool.enter_context(_pool(workers, method))

        def outcomes() -> Generator[Outcome, None, None]:
            waiting = deque(requests)
            suspects = yield from _until_broken(pool, work, waiting, workers)
            first_pool.close()
            while suspects:
                # A death breaks the whole pool. Alone, a case shows whether it was the cause.
                for request in suspects:
                    with _pool(1, method) as alone:
                        if (yield from _until_broken(alone, work, deque([request]), 1)):
                            yield failed(request, WORKER_DIED)
                with _pool(workers, method) as fresh:
                    suspects = yield from _until_broken(fresh, work, waiting, workers)

        with closing(outcomes()) as arriving:
            yield arriving


def _until_broken(
    pool: ProcessPoolExecutor, work: Work, waiting: deque[Request], workers: int
) -> Generator[Outcome, None, list[Request]]:
    """Takes requests from `waiting`. If a worker dies, returns those that were under way."""
    running: dict[Future[Outcome], Request] = {}
    lost: list[Request] = []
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


@contextmanager
def _pool(workers: int, method: str) -> Iterator[ProcessPoolExecutor]:
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(workers, multiprocessing.get_context(method), start_worker) as pool:
        try:
            # The first job forks every worker.
            with suppress(BrokenExecutor):
                pool.submit(int)
            yield pool
        except BaseException:
            for process in set(multiprocessing.active_children()) - others:
                process.kill()
            raise

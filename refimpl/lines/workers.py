"""Worker processes, for sweeps and golden sets: how many, how they start, and that none is left behind."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager

from refimpl.model.errors import InputError
from refimpl.model.exact import whole_number

MAX_WORKERS = 256


def can_fork() -> bool:
    # `threading` does not count the threads that it did not start, such as those of pytest-xdist.
    alone = len(sys._current_frames()) == 1
    return sys.platform == "linux" and alone and not multiprocessing.current_process().daemon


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
def worker_pool(workers: int, fork: bool) -> Iterator[Executor]:
    """A pool whose workers are killed if the block fails or is interrupted."""
    from concurrent.futures import ProcessPoolExecutor

    if getattr(multiprocessing.current_process(), "_inheriting", False):
        # This is a new worker, running a script that has no guard. Its parent says so.
        raise SystemExit(1)
    if fork:
        _load_engines()
    others = set(multiprocessing.active_children())
    context = multiprocessing.get_context("fork" if fork else "spawn")
    with ProcessPoolExecutor(workers, context, _start_worker) as pool:
        try:
            _start(pool, fork)
            yield pool
        except BaseException:
            for process in set(multiprocessing.active_children()) - others:
                process.kill()
            raise


def _start(pool: Executor, fork: bool) -> None:
    """The first job forks every worker. A worker that is not forked first runs the caller's script again."""
    try:
        first = pool.submit(int)
        if not fork:
            first.result()
    except BrokenExecutor:
        if not fork:
            raise InputError(
                "the worker processes could not start, as each one first runs the calling script: put the "
                'script\'s work under `if __name__ == "__main__":` in a file, or pass workers=1.'
            ) from None


def _load_engines() -> None:
    """Once, before the fork, instead of in every worker."""
    import numpy  # noqa: F401

    import refimpl.engine.wave.solve  # noqa: F401


def _start_worker() -> None:
    # The parent handles Ctrl-C. If it is killed instead, its workers must not outlive it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)

"""Running the points of a sweep in order, on several cores where that is safe."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import TypeAlias, TypeVar

from refimpl.lines.solver import Solver
from refimpl.model.errors import AccuracyError, RefimplError
from refimpl.model.exact import whole_number
from refimpl.model.sweep import is_sweep
from refimpl.results.answer import Answer
from refimpl.results.progress import tracked
from refimpl.results.sweep import Sweep

MAX_WORKERS = 256
_FEWEST_POINTS = 6
_LONGEST_STRETCH = 13

AnswerT = TypeVar("AnswerT", bound=Answer)
# A job must pickle, to reach a worker.
Job: TypeAlias = Callable[[Solver], AnswerT]

_workers_solver = Solver()


def answer(
    jobs: Sequence[Job[AnswerT]],
    options: Iterable[object],
    progress: bool,
    workers: object,
    warm: bool = False,
) -> AnswerT | Sweep[AnswerT]:
    """What a Python call returns: a sweep if any of its `options` is one, else the only answer."""
    answers = []
    with running(jobs, workers, warm) as arriving, tracked(len(jobs), progress) as advance:
        for finished in arriving:
            answers.append(finished)
            advance()
    return Sweep(answers) if any(map(is_sweep, options)) else answers[0]


@contextmanager
def running(jobs: Sequence[Job[AnswerT]], workers: object, warm: bool = False) -> Iterator[Iterator[AnswerT]]:
    """Yields the answers as they arrive. Enter this before starting a thread: a lone thread can fork.

    With `warm`, a worker takes a stretch of neighbouring points, and each root starts from those before it.
    """
    # A fork is quick and asks nothing of the caller's script, so only then is it the default.
    forking = can_fork()
    if workers is not None:
        count = whole_number(workers, "workers", 1, MAX_WORKERS)
    else:
        count = len(os.sched_getaffinity(0)) if forking and len(jobs) >= _FEWEST_POINTS else 1
    count = min(count, len(jobs))
    # The stretches are the same for any number of workers, and so are the results.
    length = max(1, min(_LONGEST_STRETCH, len(jobs) // 6)) if warm else 1
    stretches = [jobs[first : first + length] for first in range(0, len(jobs), length)]
    if count == 1:
        solver = Solver()
        yield (found for stretch in stretches for found in _solve_stretch(stretch, solver))
        return

    from concurrent.futures import ProcessPoolExecutor

    if forking:
        load_engines()
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(
        count, multiprocessing.get_context("fork" if forking else "spawn"), start_worker
    )
    try:
        futures = [pool.submit(_run, stretch) for stretch in stretches]
        yield (_raised(found) for future in futures for found in future.result())
    except BaseException as error:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        if isinstance(error, BrokenExecutor):
            raise AccuracyError(
                "a worker process was stopped from outside, perhaps for lack of memory."
            ) from None
        raise
    finally:
        pool.shutdown()


def can_fork() -> bool:
    # `threading` does not count the threads that it did not start, such as those of pytest-xdist.
    alone = len(sys._current_frames()) == 1
    return sys.platform == "linux" and alone and not multiprocessing.current_process().daemon


def load_engines() -> None:
    """Once, before the fork, instead of in every worker."""
    import numpy  # noqa: F401

    import refimpl.engine.wave.solve  # noqa: F401


def start_worker() -> None:
    # The parent handles Ctrl-C. If it is killed instead, its workers must not outlive it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _solve_stretch(stretch: Sequence[Job[AnswerT]], solver: Solver) -> Iterator[AnswerT]:
    solver.forget_roots()
    return (job(solver) for job in stretch)


def _run(stretch: Sequence[Job[AnswerT]]) -> list[AnswerT | RefimplError]:
    """The answers before a failure come back with it."""
    found: list[AnswerT | RefimplError] = []
    try:
        found.extend(_solve_stretch(stretch, _workers_solver))
    except RefimplError as error:
        found.append(error)
    return found


def _raised(found: AnswerT | RefimplError) -> AnswerT:
    if isinstance(found, RefimplError):
        raise found
    return found

"""Work spread over cores, with results in the order of the input."""

import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from gls_airr.errors import GlsAirrError

S = TypeVar("S")
T = TypeVar("T")
R = TypeVar("R")

_task: Any = None


def ordered_map(
    function: Callable[[S, T], R], shared: S, items: Iterable[T], threads: int
) -> Iterator[R]:
    """`function(shared, item)` for each item, with only a few items in memory at a time."""
    if threads == 1:
        yield from (function(shared, item) for item in items)
        return
    import multiprocessing
    from concurrent.futures import Future
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    # A fork shares the large arrays for nothing, but is safe with the system's BLAS only on Linux.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(threads, context, _start, (function, shared, os.getpid()))
    pending: deque[Future[R]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(_run, item))
            if len(pending) > 3 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenProcessPool:
        raise GlsAirrError("a worker process was killed, most likely for lack of memory") from None
    finally:
        pool.shutdown(cancel_futures=True)


def threaded_map(function: Callable[[T], R], items: Iterable[T], threads: int) -> list[R]:
    """For work done inside NumPy, whose results are too large to pass between processes."""
    if threads == 1:
        return list(map(function, items))
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))


def _start(function: Callable[[S, T], R], shared: S, parent: int) -> None:
    from threadpoolctl import threadpool_limits

    global _task
    _task = function, shared
    threadpool_limits(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_leave_with, args=(parent,), daemon=True).start()


def _leave_with(parent: int) -> None:
    """A worker would otherwise wait for ever once its parent is killed."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGKILL)


def _run(item: Any) -> Any:
    function, shared = _task
    return function(shared, item)

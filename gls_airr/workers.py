"""Work spread over cores, with results in the order of the input.

`ProcessPoolExecutor` shares one pipe between its workers, and waits for ever for the rest of a
result whose sender has died. Here each worker has a pipe of its own, which ends when it does.
"""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any, TypeVar

from gls_airr.errors import GlsAirrError
from gls_airr.interrupts import STOP_SIGNALS, heeded_signals, signals_held

if TYPE_CHECKING:
    from concurrent.futures import Future
    from multiprocessing.process import BaseProcess

S = TypeVar("S")
T = TypeVar("T")
R = TypeVar("R")

# A fork shares the large arrays for nothing, but is safe with the system's BLAS only on Linux.
_START_METHOD = "fork" if sys.platform == "linux" else "spawn"
# Waits are short, to see a death elsewhere, and because Ctrl-C does not end one on Windows.
_POLL_SECONDS = 0.1
_KILLED = "a worker process was killed, most likely for lack of memory"
# Every wait looks at these too, or a death there would go unseen until its result was wanted.
_BACKGROUND: ContextVar[tuple[_Pool, ...]] = ContextVar("background", default=())


def ordered_map(
    function: Callable[[S, T], R], shared: S, items: Iterable[T], threads: int
) -> Iterator[R]:
    """`function(shared, item)` for each item, with only a few items in memory at a time."""
    if threads == 1 or _in_worker():
        yield from (function(shared, item) for item in items)
        return
    pool = _Pool(threads)
    pending: deque[Future[R]] = deque()
    try:
        pool.start(function, shared)
        for item in items:
            pending.append(pool.submit(item))
            if len(pending) > 3 * threads:
                yield _result(pending.popleft(), pool.check)
        while pending:
            yield _result(pending.popleft(), pool.check)
    finally:
        pool.close()


def threaded_map(function: Callable[[T], R], items: Iterable[T], threads: int) -> list[R]:
    """For work done inside NumPy, whose results are too large to pass between processes."""
    if threads == 1 or _in_worker():
        return list(map(function, items))
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(threads)
    try:
        return [_result(future) for future in [pool.submit(function, item) for item in items]]
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def in_background(
    function: Callable[[S, T], R], shared: S, item: T, threads: int
) -> Iterator[Callable[[], R]]:
    """Yields what returns `function(shared, item)`. Where it can, a fork works it out meanwhile."""
    if threads == 1 or _START_METHOD != "fork" or _in_worker():
        yield lambda: function(shared, item)
        return
    pool = _Pool(1)
    token = _BACKGROUND.set((*_BACKGROUND.get(), pool))
    try:
        pool.start(function, shared)
        # No thread carries the item yet, since the caller may go on to fork.
        pipe = pool.send(item)
        yield lambda: pool.wait_for(pipe)
    finally:
        _BACKGROUND.reset(token)
        pool.close()


def _in_worker() -> bool:
    """Its fellows occupy the other cores, and it may not start processes of its own."""
    from multiprocessing import current_process

    return current_process().daemon


def _result(future: Future[R], check: Callable[[], None] = lambda: None) -> R:
    from concurrent.futures import wait

    while True:
        done = wait([future], _POLL_SECONDS).done
        for each in (check, *(pool.check for pool in _BACKGROUND.get())):
            each()
        if done:
            return future.result()


class _Pool:
    """Worker processes, and as many threads that each carry an item there and its result back."""

    def __init__(self, size: int) -> None:
        from concurrent.futures import ThreadPoolExecutor
        from queue import SimpleQueue

        self._size = size
        self._processes: list[BaseProcess] = []
        self._pipes: list[Any] = []
        self._idle: SimpleQueue[Any] = SimpleQueue()
        self._carriers = ThreadPoolExecutor(size)

    def start(self, function: Callable[[S, T], R], shared: S) -> None:
        import multiprocessing

        context: Any = multiprocessing.get_context(_START_METHOD)
        # A spawned process that died before it had read large arguments would block its start.
        inherited = (function, shared) if _START_METHOD == "fork" else None
        for _ in range(self._size):
            ours, theirs = context.Pipe()
            self._pipes.append(ours)
            self._idle.put(ours)
            with theirs, signals_held(), _born_deaf():
                process = context.Process(target=_serve, args=(theirs, inherited), daemon=True)
                process.start()
                self._processes.append(process)
        if inherited is None:
            for pipe in self._pipes:
                with _death_reported():
                    pipe.send((function, shared))

    def submit(self, item: object) -> Future[Any]:
        return self._carriers.submit(self._carry, item)

    def send(self, item: object) -> Any:
        pipe = self._idle.get()
        try:
            with _death_reported():
                pipe.send(item)
        except BaseException:
            self._idle.put(pipe)
            raise
        return pipe

    def wait_for(self, pipe: Any) -> Any:
        return _result(self._carriers.submit(self._receive, pipe), self.check)

    def _carry(self, item: object) -> Any:
        return self._receive(self.send(item))

    def _receive(self, pipe: Any) -> Any:
        try:
            with _death_reported():
                result, error = pipe.recv()
        finally:
            self._idle.put(pipe)
        if error is not None:
            raise error
        return result

    def check(self) -> None:
        if not all(process.is_alive() for process in self._processes):
            raise GlsAirrError(_KILLED)

    def close(self) -> None:
        # Workers hold nothing that needs saving, and a kill cannot be put off or hang.
        with signals_held():
            for process in self._processes:
                process.kill()
        for process in self._processes:
            process.join()
        self._carriers.shutdown(cancel_futures=True)
        for pipe in self._pipes:
            pipe.close()


@contextmanager
def _death_reported() -> Iterator[None]:
    try:
        yield
    except (EOFError, OSError):
        raise GlsAirrError(_KILLED) from None


@contextmanager
def _born_deaf() -> Iterator[None]:
    """A process started in here gets no signal until it has chosen what to do with them."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            if _START_METHOD == "spawn":
                from multiprocessing import resource_tracker

                # Its own start, with the first process, would undo the mask.
                resource_tracker.ensure_running()
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


def _serve(pipe: Any, inherited: Any) -> None:
    for number in heeded_signals():
        # Ctrl-C reaches every process, and it is the parent's to answer.
        signal.signal(number, signal.SIG_IGN if number == signal.SIGINT else signal.SIG_DFL)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    import traceback

    from threadpoolctl import threadpool_limits

    with suppress(EOFError, OSError):
        function, shared = inherited or pipe.recv()
        threadpool_limits(1)
        while True:
            item = pipe.recv()
            try:
                pipe.send((function(shared, item), None))
            except Exception as error:
                error.add_note(f"In a worker process:\n{traceback.format_exc()}")
                pipe.send((None, error))


def _leave_with_parent() -> None:
    """A worker would otherwise go on once its parent is killed."""
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)

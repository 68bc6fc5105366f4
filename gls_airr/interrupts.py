"""The signals that ask a run to stop, and the short steps that they must not split."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

# Windows has SIGBREAK and no SIGHUP.
STOP_SIGNALS: tuple[signal.Signals, ...] = tuple(
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
    if hasattr(signal, name)
)


def heeded_signals() -> list[signal.Signals]:
    """Those that were not switched off, as `nohup` does with SIGHUP."""
    return [number for number in STOP_SIGNALS if signal.getsignal(number) != signal.SIG_IGN]


@contextmanager
def signals_held() -> Iterator[None]:
    """Put off an interrupt until the block has ended."""
    caught: list[int] = []
    try:
        with ExitStack() as stack:
            if threading.current_thread() is threading.main_thread():
                for number in heeded_signals():
                    handler = signal.signal(number, lambda number, _: caught.append(number))
                    stack.callback(signal.signal, number, handler or signal.SIG_DFL)
            yield
    finally:
        for held in caught:
            signal.raise_signal(held)

"""How a tool's process ends on a signal: at once, with one message and no half result.

Raising an exception would not do. It is lost if it lands in a finaliser, a second signal breaks
into its unwinding, and it has to wait for every thread.
"""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from types import FrameType

from gls_airr.formats import unfinished
from gls_airr.interrupts import STOP_SIGNALS, heeded_signals


@contextmanager
def on_signals(tool: str, debug: bool, left: str) -> Iterator[None]:
    """`left` says what a run that is stopped leaves behind."""
    for number in heeded_signals():
        signal.signal(number, partial(_stop, tool, debug, left))
    try:
        yield
    finally:
        # The outcome is settled, and a signal could only add a second message.
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)


def _stop(tool: str, debug: bool, left: str, number: int, frame: FrameType | None) -> None:
    try:
        for other in STOP_SIGNALS:
            # With SIG_IGN, Python would complain of a signal that is already on its way.
            signal.signal(other, lambda *_: None)
        # No worker is alive if this module has not finished loading.
        for worker in getattr(sys.modules.get("multiprocessing"), "active_children", list)():
            worker.kill()
            # It may be writing a file into the folder that is about to be removed.
            worker.join(1)
        written = unfinished.abandon()
        name = signal.Signals(number).name
        cause = "interrupted" if number == signal.SIGINT else f"stopped by {name}"
        outcome = "the outputs were already complete" if written else left
        with suppress(OSError):
            clear = "\r\x1b[K" if os.isatty(2) else ""
            os.write(2, f"{clear}{tool}: {cause}; {outcome}\n".encode())
        if debug:
            import traceback

            traceback.print_stack(frame)
    finally:
        os._exit(128 + number)

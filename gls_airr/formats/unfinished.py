"""The hidden folders in which outputs are written, and clearing them away however a run ends."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from gls_airr.interrupts import signals_held

_PREFIX = ".gls-airr-unfinished-"

_live: set[Path] = set()
_delivered = False


@contextmanager
def workspace(parent: Path) -> Iterator[Path]:
    """A hidden folder with `new` and `old` in it, locked for as long as this process lives."""
    _remove_abandoned(parent)
    with ExitStack() as stack:
        with signals_held():
            folder = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=parent))
            _live.add(folder)
            stack.callback(_remove, folder)
        with suppress(OSError):
            _lock(folder, stack)
        (folder / "new").mkdir()
        (folder / "old").mkdir()
        yield folder


def note_delivery(done: bool = True) -> None:
    global _delivered
    _delivered = done


def abandon() -> bool:
    """For a process that ends without unwinding. Returns whether its outputs are in place."""
    for folder in list(_live):
        _remove(folder)
    return _delivered


def _remove(folder: Path) -> None:
    with signals_held():
        shutil.rmtree(folder, ignore_errors=True)
        _live.discard(folder)


def _mark(folder: Path) -> Path:
    import platform

    # On a shared disk, a lock held on another machine may not show on this one.
    return folder / f"locked-on-{platform.node()}"


def _remove_abandoned(parent: Path) -> None:
    """Clear away what a killed run left."""
    for folder in parent.glob(f"{_PREFIX}*"):
        with suppress(OSError), ExitStack() as stack:
            if _mark(folder).exists():
                _take_over(folder, stack)
                shutil.rmtree(folder)


if sys.platform == "win32":
    # Windows does not let an open file be deleted, which is lock enough.
    def _lock(folder: Path, stack: ExitStack) -> None:
        stack.enter_context(_mark(folder).open("wb"))

    def _take_over(folder: Path, stack: ExitStack) -> None:
        _mark(folder).unlink()

else:
    import fcntl

    def _lock(folder: Path, stack: ExitStack) -> None:
        _flock(folder, fcntl.LOCK_EX, stack)
        _mark(folder).touch()

    def _take_over(folder: Path, stack: ExitStack) -> None:
        _flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB, stack)

    def _flock(folder: Path, kind: int, stack: ExitStack) -> None:
        descriptor = os.open(folder, os.O_RDONLY | os.O_NOFOLLOW)
        stack.callback(os.close, descriptor)
        fcntl.flock(descriptor, kind)

"""The bytes of a file, a pipe or standard input."""

import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import IO, NamedTuple

from gls_airr.errors import InputError
from gls_airr.formats.compression import BLOCK_SIZE

StrPath = str | os.PathLike[str]


class Source(NamedTuple):
    """Bytes that can be read any number of times."""

    name: str
    blocks: Callable[[], Iterator[bytes]]
    size: int = 0
    """How many bytes there are, or zero if that is not known."""


def display_name(path: StrPath) -> str:
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def _unreadable(path: StrPath, error: OSError) -> InputError:
    causes = {FileNotFoundError: "no such file", IsADirectoryError: "is a folder, not a file"}
    cause = causes.get(type(error), f"cannot be read ({error.strerror or error})")
    return InputError(display_name(path), cause)


def byte_blocks(path: StrPath) -> Iterator[bytes]:
    """One pass over a file; `-` is standard input."""
    if os.fspath(path) == "-" and sys.stdin is None:
        raise InputError(display_name(path), "is closed")
    try:
        with nullcontext(sys.stdin.buffer) if os.fspath(path) == "-" else open(path, "rb") as file:
            while block := file.read(BLOCK_SIZE):
                yield block
    except OSError as error:
        raise _unreadable(path, error) from None


class Spool:
    """Bytes that are kept in a nameless temporary file, to be read any number of times."""

    def __init__(self, name: str, blocks: Iterable[bytes]) -> None:
        import tempfile

        try:
            with tempfile.TemporaryFile() as spool:
                spool.writelines(blocks)
                spool.flush()
                self.size = spool.tell()
                self.file = os.fdopen(os.dup(spool.fileno()), "rb")
        except OSError as error:
            cause = f"cannot be kept in a temporary file ({error.strerror}); set TMPDIR"
            raise InputError(name, cause) from None

    def blocks(self) -> Iterator[bytes]:
        offset = 0
        # Several passes may be under way at once, each at its own offset.
        while self.file.seek(offset) == offset and (block := self.file.read(BLOCK_SIZE)):
            offset += len(block)
            yield block

    def close(self) -> None:
        self.file.close()


class Rereadable:
    """An input that gives the same bytes on every pass. A pipe is kept in a nameless file."""

    def __init__(self, path: StrPath) -> None:
        self.name = display_name(path)
        self._path = path
        self._stamp = None if os.fspath(path) == "-" else self._current_stamp()
        self._spool = Spool(self.name, byte_blocks(path)) if self._stamp is None else None

    @property
    def size(self) -> int:
        return self._spool.size if self._spool else self._stamp[0] if self._stamp else 0

    def _current_stamp(self) -> tuple[int, int] | None:
        try:
            status = os.stat(self._path)
        except OSError as error:
            raise _unreadable(self._path, error) from None
        return (status.st_size, status.st_mtime_ns) if stat.S_ISREG(status.st_mode) else None

    def blocks(self) -> Iterator[bytes]:
        if self._spool is None:
            self._check_unchanged()
            yield from byte_blocks(self._path)
            self._check_unchanged()
        else:
            yield from self._spool.blocks()

    def seekable(self) -> AbstractContextManager[IO[bytes]]:
        if self._spool is not None:
            return nullcontext(self._spool.file)
        self._check_unchanged()
        return open(self._path, "rb")

    def _check_unchanged(self) -> None:
        if self._current_stamp() != self._stamp:
            raise InputError(self.name, "changed while it was being read")

    def close(self) -> None:
        if self._spool is not None:
            self._spool.close()

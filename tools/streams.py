"""Standard streams that are closed, full or cut off. A lost message never fails a run."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import TextIO, cast


class _Messages(io.TextIOBase):
    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        if isinstance(stream, io.TextIOWrapper):
            # A name in a script that the terminal lacks must not fail a finished run.
            stream.reconfigure(errors="backslashreplace")

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def write(self, text: str) -> int:
        if self._stream is not None:
            with suppress(OSError):
                self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        if self._stream is not None:
            with suppress(OSError, ValueError):
                self._stream.flush()


@contextmanager
def forgiving_streams() -> Iterator[None]:
    """For messages only: data for standard output goes to its descriptor, and can fail."""
    for descriptor, wrong_way in enumerate((os.O_WRONLY, os.O_RDONLY, os.O_RDONLY)):
        try:
            os.fstat(descriptor)
        except OSError:
            # The next file opened would get its number. This keeps it taken, and still useless.
            os.set_inheritable(os.open(os.devnull, wrong_way), True)
    try:
        with (
            redirect_stdout(cast(TextIO, _Messages(sys.stdout))),
            redirect_stderr(cast(TextIO, _Messages(sys.stderr))),
        ):
            yield
    finally:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            try:
                stream.flush()
            except OSError:
                # Python would try again as it exits, and complain.
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())

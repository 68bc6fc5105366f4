"""One line of progress on a terminal, and nothing in a pipe."""

import os
import sys
from typing import Self

from gls_airr.progress import Advance, Stage


class Progress:
    def __init__(self) -> None:
        self._shown = sys.stderr.isatty()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.show("")

    def show(self, text: str) -> None:
        if self._shown:
            print(f"\r\x1b[K{text[: _room()]}", end="", file=sys.stderr, flush=True)

    def counter(self, doing: str, unit: str = "records") -> Advance:
        """For a pass over the input, whose size is known only in bytes."""
        return Stage(self.show, doing, unit, estimated=True)


def _room() -> int | None:
    """A line that wrapped could not be written over."""
    try:
        columns = os.get_terminal_size(sys.stderr.fileno()).columns
    except OSError:
        return None
    return columns - 1 if columns else None

"""One line of progress on a terminal, and nothing in a pipe."""

import sys
from collections.abc import Callable
from typing import Self


class Progress:
    def __init__(self) -> None:
        self._shown = sys.stderr.isatty()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.show("")

    def show(self, text: str) -> None:
        if self._shown:
            print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)

    def counter(self, doing: str) -> Callable[[int], None]:
        return lambda count: self.show(f"{doing}: {count:,} records")

"""What the parsers hand on."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

_CHARACTERS = 1 << 18


class Batch(NamedTuple):
    """The records of one block of text, column by column."""

    columns: list[list[str]]
    lines: Sequence[int]
    """The line on which each record starts."""
    characters: int
    """About how much text the records hold."""


def batched(rows: Iterable[tuple[int, Sequence[str]]]) -> Iterator[Batch]:
    """For a parser that finds one record at a time, and gives its line and its cells."""
    held: list[Sequence[str]] = []
    lines: list[int] = []
    size = 0
    for line, cells in rows:
        held.append(cells)
        lines.append(line)
        size += len(cells) + sum(map(len, cells))
        if size >= _CHARACTERS:
            yield Batch(list(map(list, zip(*held, strict=True))), lines, size)
            held, lines, size = [], [], 0
    if held:
        yield Batch(list(map(list, zip(*held, strict=True))), lines, size)

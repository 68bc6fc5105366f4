"""What the FASTA, FASTQ and table parsers hand on."""

from collections.abc import Sequence
from typing import NamedTuple


class Batch(NamedTuple):
    """The records of one block of text, column by column."""

    columns: list[list[str]]
    lines: Sequence[int]
    """The line on which each record starts."""
    characters: int
    """About how much text the records hold."""

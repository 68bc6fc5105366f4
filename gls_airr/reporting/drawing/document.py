"""What a report says, apart from how it is laid out, so that HTML and PDF cannot disagree."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import groupby

from gls_airr.reporting.drawing.shapes import Drawing


@dataclass(frozen=True)
class Link:
    text: str
    anchor: str
    page: str = ""
    """Another file, as a relative URL."""

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Heading:
    text: str
    anchor: str = ""
    badge: str = ""
    """Novel or possible, at the top of an allele's evidence."""
    minor: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: str = "body"
    """Or lead, note or warning."""


@dataclass(frozen=True)
class Figures:
    """Numbers in large type, each with its meaning."""

    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Facts:
    """Labels, each with its text."""

    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[str | Link]]
    numeric: Collection[int] = ()
    fold: str = ""
    """If given, the table's title, and a screen shows only this until it is opened."""


@dataclass(frozen=True)
class Plots:
    """Drawings of one width, as many to a row as fit."""

    drawings: Sequence[Drawing]


@dataclass(frozen=True)
class Key:
    items: Sequence[tuple[Drawing, str]]


@dataclass(frozen=True)
class Bases:
    sequence: str
    marked: Collection[int]

    def stretches(self, start: int = 0, stop: int | None = None) -> list[tuple[bool, str]]:
        """Runs of bases, and whether each is marked."""
        places = enumerate(self.sequence[start:stop], start)
        runs = groupby(places, lambda place: place[0] in self.marked)
        return [(marked, "".join(base for _, base in run)) for marked, run in runs]


Block = Heading | Paragraph | Figures | Facts | Table | Plots | Key | Bases


@dataclass(frozen=True)
class Section:
    title: str
    anchor: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    title: str
    sample_name: str
    producer: str
    sections: Sequence[Section]

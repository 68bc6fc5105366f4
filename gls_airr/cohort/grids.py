"""Pictures made of cells: genotypes by subject, and samples against samples."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from gls_airr.reporting.drawing.document import Key
from gls_airr.reporting.drawing.lettering import shortened, text_width
from gls_airr.reporting.drawing.shapes import INK, MUTED, Drawing, Label, Path, Point, box, swatch
from gls_airr.reporting.wording import printable

_TEXT, _MAX_CELL, _MIN_LABELLED = 5.5, 10.0, 5.0
_MAX_LABEL, _NOTE = 84.0, 20.0


class Row(NamedTuple):
    label: str
    cells: Sequence[str]
    """Colours, or empty for none."""
    colour: str = INK
    note: str = ""


def key(meanings: Mapping[str, str]) -> Key:
    """From each colour's meaning."""
    return Key([(swatch(box(4, 1, 8, 7, fill, MUTED)), text) for fill, text in meanings.items()])


def most_labelled(width: float) -> int:
    """How many columns keep their labels in a grid of this width."""
    return int((width - _MAX_LABEL - _NOTE) / _MIN_LABELLED)


def grid(rows: Sequence[Row], columns: Sequence[str], width: float, description: str) -> Drawing:
    cell = min((width - _MAX_LABEL - _NOTE) / len(columns), _MAX_CELL)
    labelled = cell >= _MIN_LABELLED
    height, gap = (min(max(cell, 6.0), 7.5), 0.6) if labelled else (6.5, 0.0)
    heads = list(map(_label, columns)) if labelled else []
    top = max((text_width(head, _TEXT) for head in heads), default=0) + 4
    drawing = Drawing(width, top + height * len(rows), description)
    for i, head in enumerate(heads):
        x = _MAX_LABEL + (i + 0.5) * cell + 1.6
        drawing.add(Label(x, top - 2, head, size=_TEXT, upright=True))
    for i, row in enumerate(rows):
        y = top + i * height
        baseline = y + height / 2 + 1.6
        drawing.add(Label(_MAX_LABEL - 2, baseline, _label(row.label), row.colour, "end", _TEXT))
        drawing.add(*_strips(row.cells, y, height - 0.6, cell, gap))
        if row.note:
            x = _MAX_LABEL + cell * len(columns) + 2
            drawing.add(Label(x, baseline, row.note, MUTED, size=_TEXT))
    return drawing


def _label(text: str) -> str:
    return shortened(printable(text), _MAX_LABEL - 3, _TEXT)


def _strips(
    cells: Sequence[str], y: float, height: float, cell: float, gap: float
) -> Iterator[Path]:
    """One outline for all of a row's cells of a colour: a browser would labour over a box each."""
    runs = [(colour, 1) for colour in cells] if gap else [(c, len([*r])) for c, r in groupby(cells)]
    outlines: dict[str, list[Point]] = {}
    left = _MAX_LABEL
    for colour, count in runs:
        right, low = left + count * cell - gap, y + height
        outlines.setdefault(colour, []).extend([(left, low), (left, y), (right, y), (right, low)])
        left += count * cell
    return (Path(tuple(points), colour) for colour, points in outlines.items() if colour)

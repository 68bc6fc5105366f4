"""Blocks of a document as strips of shapes, each as wide as the page, ready to be stacked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate

from gls_airr.reporting.drawing.document import (
    Bases,
    Block,
    Document,
    Facts,
    Figures,
    Heading,
    Key,
    Link,
    Paragraph,
    Plots,
    Table,
)
from gls_airr.reporting.drawing.lettering import text_width, wrapped
from gls_airr.reporting.drawing.shapes import (
    INK,
    KNOWN,
    MUTED,
    NOVEL,
    PAGE_WIDTH,
    PAPER,
    RULE,
    SHADE,
    UNPROVEN,
    Drawing,
    Label,
    Shape,
    box,
    line,
)
from gls_airr.reporting.wording import printable

BASES_SIZE = 7.5
_BASES_ACROSS = 111
_LEADING = 1.35
_CELL_SIZE = 8.0
_CELL_GAP = 9.0
_USUAL_WIDTH = 190.0
_LABEL_WIDTH = 105.0
_CARD_HEIGHT = 260.0
_WARNING_SHADE = "#fdf3dc"
_STYLES = {"lead": (10.5, INK), "body": (9.0, INK), "note": (8.0, MUTED), "warning": (9.0, INK)}


@dataclass
class Strip:
    height: float
    shapes: list[Shape] = field(default_factory=list)
    drawings: list[tuple[float, Drawing]] = field(default_factory=list)
    """Each with its distance from the left."""
    bases: Bases | None = None
    links: list[tuple[float, float, str]] = field(default_factory=list)
    """The left end, the right end and the anchor."""
    bookmark: tuple[str, str, int] | None = None
    """Its anchor, title and depth."""
    keep: bool = False
    """Whether the next strip belongs on the same page."""
    header: Sequence["Strip"] = ()
    """What comes before it at the top of a page."""
    blank: bool = False


def lay_out(document: Document) -> list[Strip]:
    strips = [*_lines(document.title, 9, MUTED), *_lines(document.sample_name, 18, bold=True)]
    for section in document.sections:
        title = _lines(section.title, 13, bold=True)
        title[0].bookmark = section.anchor, section.title, 0
        rule = Strip(6, [line((0, 1), (PAGE_WIDTH, 1), width=1.2)])
        strips += _kept([_space(14), *title, rule])
        card = None
        for block in section.blocks:
            if isinstance(block, Heading) and block.badge:
                card = len(strips)
            elif isinstance(block, Plots) and card is not None:
                # An allele's name, numbers and first plots are judged together.
                if sum(strip.height for strip in strips[card:]) < _CARD_HEIGHT:
                    _kept(strips[card:])
                card = None
            leads = isinstance(block, Paragraph) and block is not section.blocks[-1]
            strips += _kept(_strips(block)) if leads else _strips(block)
    return strips


def _strips(block: Block) -> list[Strip]:
    match block:
        case Heading():
            return _kept(_heading(block))
        case Paragraph():
            return [*_paragraph(block), _space(5)]
        case Figures():
            return [_figures(block), _space(6)]
        case Facts():
            return [*_together(list(_facts(block))), _space(4)]
        case Table():
            title = _kept(_heading(Heading(block.fold, minor=True))) if block.fold else []
            return [*title, *_table(block), _space(7)]
        case Plots():
            return [*_plots(block), _space(2)]
        case Key():
            return _kept([*_key(block), _space(3)])
        case Bases():
            return [*_together(list(_bases(block))), _space(5)]


def _space(height: float) -> Strip:
    return Strip(height, blank=True)


def _kept(strips: list[Strip]) -> list[Strip]:
    for strip in strips:
        strip.keep = True
    return strips


def _together(strips: list[Strip]) -> list[Strip]:
    return [*_kept(strips[:-1]), *strips[-1:]]


def _lines(
    text: str, size: float, colour: str = INK, left: float = 0, right: float = 0, bold: bool = False
) -> list[Strip]:
    return [
        Strip(size * _LEADING, [Label(left, size, part, colour, size=size, bold=bold)])
        for part in wrapped(printable(text), PAGE_WIDTH - left - right, size, bold)
    ]


def _shaded(strips: list[Strip], shade: str, edge: str = "") -> list[Strip]:
    strips = [Strip(4), *strips, Strip(4)]
    for strip in strips:
        # Overlapping the strip below leaves no seam between them.
        strip.shapes[:0] = [box(0, 0, PAGE_WIDTH, strip.height + 0.4, shade)]
        strip.shapes[1:1] = [box(0, 0, 3, strip.height + 0.4, edge)] if edge else []
    return _together(strips)


def _heading(heading: Heading) -> list[Strip]:
    if heading.minor:
        return [_space(3), *_lines(heading.text, 9, bold=True), _space(2)]
    novel = heading.badge == "novel"
    width = text_width(heading.badge, 8, True) + 10
    strips = _lines(heading.text, 11, left=width + 12 if heading.badge else 0, right=6, bold=True)
    if heading.badge:
        strips[0].shapes += [
            box(6, 1.5, width, 11.5, NOVEL if novel else PAPER, NOVEL if novel else UNPROVEN),
            Label(11, 10.2, heading.badge, PAPER if novel else INK, size=8, bold=True),
        ]
        strips = _shaded(strips, SHADE)
    if heading.anchor:
        strips[0].bookmark = heading.anchor, printable(heading.text), 1
    return [_space(12 if heading.badge else 6), *strips, _space(4)]


def _paragraph(paragraph: Paragraph) -> list[Strip]:
    size, colour = _STYLES[paragraph.style]
    if paragraph.style == "warning":
        return _shaded(_lines(paragraph.text, size, colour, 9, 6), _WARNING_SHADE, UNPROVEN)
    return _together(_lines(paragraph.text, size, colour))


def _figures(figures: Figures) -> Strip:
    step = (PAGE_WIDTH + 4) / len(figures.items)
    meanings = [wrapped(meaning, step - 14, 7.5) for _, meaning in figures.items]
    strip = Strip(23 + 9 * max(map(len, meanings)))
    for index, ((number, _), meaning) in enumerate(zip(figures.items, meanings, strict=True)):
        x = index * step + 6
        strip.shapes += [
            box(x - 6, 0, step - 4, strip.height, SHADE),
            Label(x, 16, number, size=13, bold=True),
            *(Label(x, 26 + 9 * i, part, MUTED, size=7.5) for i, part in enumerate(meaning)),
        ]
    return strip


def _facts(facts: Facts) -> Iterator[Strip]:
    for label, text in facts.items:
        strips = _lines(text, _CELL_SIZE, left=_LABEL_WIDTH)
        labels = _lines(label, _CELL_SIZE, MUTED, right=PAGE_WIDTH - _LABEL_WIDTH + _CELL_GAP)
        for strip, beside in zip(strips, labels, strict=False):
            strip.shapes[:0] = beside.shapes
        strips += labels[len(strips) :]
        strips[-1].height += 2
        yield from strips


def _column_widths(table: Table, rows: list[list[str]]) -> list[float]:
    """Usual cells are served before long ones, and narrow columns before wide ones."""
    usual, longest = [], []
    for index, name in enumerate(table.columns):
        words = [text_width(word, _CELL_SIZE - 1, True) for word in name.split()]
        cells = sorted(text_width(row[index], _CELL_SIZE) for row in rows)
        # A number is never broken.
        most = cells[-1] if index in table.numeric else cells[len(cells) * 4 // 5]
        usual.append(max([*words, min(most, _USUAL_WIDTH)]))
        longest.append(max(text_width(name, _CELL_SIZE - 1, True), cells[-1]))
    widths = [0.0] * len(usual)
    room = PAGE_WIDTH - _CELL_GAP * (len(widths) - 1)
    for wanted in usual, longest:
        lacking = sorted((width - widths[index], index) for index, width in enumerate(wanted))
        for done, (lack, index) in enumerate(lacking):
            given = min(lack, room / (len(widths) - done))
            widths[index] += given
            room -= given
    return [width + room / len(widths) for width in widths]


def _table(table: Table) -> list[Strip]:
    widths = _column_widths(table, [[printable(str(cell)) for cell in row] for row in table.rows])
    lefts = list(accumulate((width + _CELL_GAP for width in widths), initial=0.0))

    def row_strips(cells: Sequence[str | Link], style: Label) -> list[Strip]:
        strips: list[Strip] = []
        for index, cell in enumerate(cells):
            left, right = lefts[index], lefts[index] + widths[index]
            label = style._replace(x=left, colour=KNOWN if isinstance(cell, Link) else style.colour)
            label = label._replace(x=right, align="end") if index in table.numeric else label
            parts = wrapped(printable(str(cell)), right - left + 0.01, style.size, style.bold)
            strips += [Strip(style.size * 1.25) for _ in parts[len(strips) :]]
            for strip, part in zip(strips, parts, strict=False):
                strip.shapes += [label._replace(text=part)] if part else []
                strip.links += [(left, right, cell.anchor)] if isinstance(cell, Link) else []
        return _together([*strips, Strip(2.6, [line((0, 1.4), (PAGE_WIDTH, 1.4), colour=RULE)])])

    header = _kept(row_strips(table.columns, Label(0, 7, "", MUTED, size=7, bold=True)))
    body = Label(0, _CELL_SIZE, "", size=_CELL_SIZE)
    rows = [row_strips(row, body) for row in table.rows]
    # A page break leaves a few rows on each side, so a short table stays whole.
    for row in rows[:-1][:4] + rows[-5:-1]:
        _kept(row)
    return [*header, *(replace(strip, header=header) for row in rows for strip in row)]


def _plots(plots: Plots) -> Iterator[Strip]:
    width = plots.drawings[0].width
    across = int(PAGE_WIDTH // width)
    step = (PAGE_WIDTH - width) / max(across - 1, 1)
    for first in range(0, len(plots.drawings), across):
        row = plots.drawings[first : first + across]
        placed = [(index * step, drawing) for index, drawing in enumerate(row)]
        yield Strip(max(drawing.height for drawing in row) + 3, drawings=placed)


def _key(key: Key) -> list[Strip]:
    strips, x = [Strip(11)], 0.0
    for drawing, meaning in key.items:
        width = drawing.width + 2 + text_width(meaning, 7.5)
        if x + width > PAGE_WIDTH:
            strips.append(Strip(11))
            x = 0
        strips[-1].drawings.append((x, drawing))
        strips[-1].shapes.append(Label(x + drawing.width + 2, 7, meaning, MUTED, size=7.5))
        x += width + 9
    return strips


def _bases(bases: Bases) -> Iterator[Strip]:
    for start in range(0, len(bases.sequence), _BASES_ACROSS):
        marked = [i - start for i in bases.marked if start <= i < start + _BASES_ACROSS]
        part = Bases(bases.sequence[start : start + _BASES_ACROSS], sorted(marked))
        yield Strip(BASES_SIZE * _LEADING, bases=part)

"""The blocks of a document as ReportLab's flowables, which it wraps and deals out to pages."""

from collections.abc import Iterator, Sequence
from functools import cache
from html import escape
from typing import Any

from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle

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
from gls_airr.reporting.drawing.lettering import (
    BOLD,
    REGULAR,
    font_runs,
    is_western,
    shortened,
    text_width,
    wrapped,
)
from gls_airr.reporting.drawing.pdf_drawings import DrawingRow, searchable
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
)
from gls_airr.reporting.wording import printable

Flowable = Any
Command = tuple[Any, ...]

_CELL, _GAP, _USUAL_WIDTH, _LABEL_WIDTH = 8.0, 9.0, 190.0, 105.0
_STYLES = {"lead": (10.5, INK), "body": (9.0, INK), "note": (8.0, MUTED), "warning": (9.0, INK)}
_ALL = (0, 0), (-1, -1)
# A table with no more rows stays on one page.
_FEW_ROWS = 8
# A taller row goes on as another: ReportLab loses a line where it divides one between pages.
_ROW_LINES = 12
# ReportLab would parse a colour given as text again for every cell.
_colour = cache(HexColor)


class Text(platypus.Paragraph):  # type: ignore[misc]
    """A paragraph that may be a bookmark, and can be searched in any script."""

    bookmark: tuple[str, str, int] | None = None
    """Its title, anchor and depth."""
    foreign = ""

    def draw(self) -> None:
        if self.bookmark:
            self.canv.bookmarkHorizontal(self.bookmark[1], 0, self.height + 6)
            self.canv.addOutlineEntry(*self.bookmark)
        self.canv.addLiteral(searchable(self.foreign) if self.foreign else "")
        super().draw()
        self.canv.addLiteral("EMC" if self.foreign else "")


def story(document: Document) -> Iterator[Flowable]:
    yield _text(document.title, 9, MUTED)
    yield _text(document.sample_name, 18, bold=True)
    for section in document.sections:
        title = _text(section.title, 13, bold=True, spaceBefore=16)
        title.bookmark = section.title, section.anchor, 0
        rule = platypus.HRFlowable("100%", 1.2, "butt", INK, spaceAfter=5)
        yield from (platypus.CondPageBreak(130), *_kept([title, rule]))
        for block in section.blocks:
            yield from _flowables(block)


def _flowables(block: Block) -> Sequence[Flowable]:
    match block:
        case Heading(minor=True):
            return _kept([_text(block.text, 9, bold=True, spaceBefore=6, spaceAfter=2)])
        case Heading():
            return _heading(block)
        case Paragraph(style="warning"):
            box = {"backColor": "#fdf3dc", "borderColor": UNPROVEN, "borderWidth": 0.6}
            margins = {"leftIndent": 5, "rightIndent": 5, "spaceBefore": 10, "spaceAfter": 11}
            return [_text(block.text, 9, INK, False, (), borderPadding=4, **box, **margins)]
        case Paragraph():
            return [_text(block.text, *_STYLES[block.style], spaceAfter=5)]
        case Figures():
            cells = [[_text(n, 13, bold=True), _text(what, 7.5, MUTED)] for n, what in block.items]
            gaps = ("INNERGRID", *_ALL, 4, PAPER)
            return [_shaded(cells, [PAGE_WIDTH / len(cells)] * len(cells), gaps)]
        case Facts():
            widths = [_LABEL_WIDTH, PAGE_WIDTH - _LABEL_WIDTH]
            return [_grid(block.items, widths, [MUTED, INK])] if block.items else []
        case Table():
            return _table(block)
        case Plots():
            return list(_plots(block))
        case Key():
            return _kept([_key(block)])
        case Bases():
            return [_bases(block)]


def _kept(flowables: list[Flowable]) -> list[Flowable]:
    for flowable in flowables:
        flowable.keepWithNext = True
    return flowables


@cache
def _style(size: float, colour: str, bold: bool, **more: Any) -> Any:
    font = {"fontName": BOLD if bold else REGULAR, "fontSize": size, "leading": 1.3 * size}
    return ParagraphStyle("", **{**font, "textColor": _colour(colour), "allowWidows": 0, **more})


def _text(
    words: str | Link,
    size: float,
    colour: str = INK,
    bold: bool = False,
    lines: Sequence[str] = (),
    **more: Any,
) -> Text:
    """ReportLab breaks it into lines, unless they are given."""
    plain = printable(str(words))
    western = is_western(plain)

    def lettered(line: str) -> str:
        runs = (f'<font name="{font}">{escape(run)}</font>' for font, run in font_runs(line, bold))
        return escape(line) if western else "".join(runs)

    markup = "<br/>".join(map(lettered, lines or [plain]))
    if isinstance(words, Link):
        markup, colour = f'<a href="#{words.anchor}">{markup}</a>', KNOWN
    text = Text(markup, _style(size, colour, bold, **more))
    text.foreign = "" if western else " ".join(lines) or plain
    return text


def _heading(heading: Heading) -> list[Flowable]:
    text = _text(
        shortened(heading.text, 20 * PAGE_WIDTH, 11, True),
        11,
        bold=True,
        spaceBefore=8,
        spaceAfter=4,
    )
    text.bookmark = (printable(heading.text), heading.anchor, 1) if heading.anchor else None
    if not heading.badge:
        return _kept([text])
    ink, fill = (PAPER, NOVEL) if heading.badge == "novel" else (INK, UNPROVEN)
    width = text_width(heading.badge, 8, True) + 13
    cells, widths = [_text(heading.badge, 8, ink, True), text], [width, PAGE_WIDTH - width]
    badge = ("BACKGROUND", (0, 0), (0, 0), fill), ("VALIGN", *_ALL, "MIDDLE")
    # An allele's name, numbers and first plots are judged together.
    return [
        platypus.CondPageBreak(260),
        platypus.Spacer(0, 10),
        _shaded(cells, widths, *badge),
    ]


def _shaded(cells: list[Any], widths: list[float], *more: Command) -> Flowable:
    style = [("BACKGROUND", *_ALL, _colour(SHADE)), ("VALIGN", *_ALL, "TOP"), *more]
    return platypus.Table([cells], widths, style=style, spaceAfter=5)


def _grid(
    rows: Sequence[Sequence[str | Link]],
    widths: Sequence[float],
    colours: Sequence[str],
    table: Table | None = None,
) -> Flowable:
    """Rows of text, under the heads of a table if one is given."""
    right = table.numeric if table else ()

    def cell(words: str | Link, lines: list[str], index: int, head: bool) -> str | Text:
        # Plain text is several times quicker than a paragraph.
        if not lines or (isinstance(words, str) and is_western(words)):
            return "\n".join(lines)
        size, colour = (_CELL - 1, MUTED) if head else (_CELL, colours[index])
        return _text(words, size, colour, head, lines, alignment=2 if index in right else 0)

    def parts(row: Sequence[str | Link], head: bool = False) -> Iterator[list[str | Text]]:
        # ReportLab would break a long allele name in the middle of a change.
        lines = [
            wrapped(printable(str(words)), width - _GAP + 0.01, _CELL - head, head)
            for words, width in zip(row, widths, strict=True)
        ]
        for top in range(0, max(map(len, lines)), _ROW_LINES):
            yield [cell(c, lines[i][top : top + _ROW_LINES], i, head) for i, c in enumerate(row)]

    heads = list(parts(table.columns, head=True)) if table else []
    cells = [*heads, *(part for row in rows for part in parts(row))]
    style: list[Command] = [
        ("FONT", *_ALL, REGULAR, _CELL, 1.3 * _CELL),
        ("VALIGN", *_ALL, "TOP"),
        *((f"{side}PADDING", *_ALL, 1) for side in ("TOP", "BOTTOM")),
        *((f"{side}PADDING", *_ALL, _GAP / 2 - 0.01) for side in ("LEFT", "RIGHT")),
        ("LEFTPADDING", (0, 0), (0, -1), 0),
        *(("TEXTCOLOR", (i, 0), (i, -1), _colour(colour)) for i, colour in enumerate(colours)),
        *(("ALIGN", (i, 0), (i, -1), "RIGHT") for i in right),
    ]
    if table:
        head = (0, 0), (-1, 0)
        style += [("FONT", *head, BOLD, _CELL - 1), ("TEXTCOLOR", *head, _colour(MUTED))]
        style += [("LINEBELOW", *_ALL, 0.6, _colour(RULE))]
    return platypus.Table(cells, widths, style=style, repeatRows=len(heads), spaceAfter=6)


def _table(table: Table) -> list[Flowable]:
    title = [_text(table.fold, 9, bold=True, spaceBefore=6, spaceAfter=2)] if table.fold else []
    grid = _grid(table.rows, _column_widths(table), [INK] * len(table.columns), table)
    if len(table.rows) <= _FEW_ROWS:
        return [*_kept(title), platypus.KeepTogether([grid])]
    return [platypus.CondPageBreak(100), *title, grid]


def _column_widths(table: Table) -> list[float]:
    """Usual cells are served before long ones, and narrow columns before wide ones."""
    usual, longest = [], []
    for index, name in enumerate(table.columns):
        words = [text_width(word, _CELL - 1, True) for word in name.split()]
        cells = sorted(text_width(printable(str(row[index])), _CELL) for row in table.rows)
        # A number is never broken.
        most = cells[-1] if index in table.numeric else cells[len(cells) * 4 // 5]
        usual.append(max([*words, min(most, _USUAL_WIDTH)]))
        longest.append(max(text_width(name, _CELL - 1, True), cells[-1]))
    widths = [0.0] * len(usual)
    room = PAGE_WIDTH - _GAP * len(widths)
    for wanted in usual, longest:
        lacking = sorted((width - widths[index], index) for index, width in enumerate(wanted))
        for done, (lack, index) in enumerate(lacking):
            given = min(lack, room / (len(widths) - done))
            widths[index] += given
            room -= given
    return [width + _GAP + room / len(widths) for width in widths]


def _plots(plots: Plots) -> Iterator[Flowable]:
    width = plots.drawings[0].width
    across = int(PAGE_WIDTH // width)
    step = (PAGE_WIDTH - width) / max(across - 1, 1)
    for first in range(0, len(plots.drawings), across):
        row = plots.drawings[first : first + across]
        yield DrawingRow([(index * step, drawing) for index, drawing in enumerate(row)])


def _key(key: Key) -> Flowable:
    placed, x = [], 0.0
    for drawing, meaning in key.items:
        label = Label(drawing.width + 2, 7, meaning, MUTED, size=7.5)
        placed.append((x, Drawing(0, 11, shapes=[*drawing.shapes, label])))
        x += label.x + text_width(meaning, label.size) + 9
    return DrawingRow(placed)


def _bases(bases: Bases) -> Flowable:
    size = 7.5
    across = int(PAGE_WIDTH / (0.6 * size))
    mark = '<font name="Courier-Bold" backColor="#f9cfae">{}</font>'
    lines = [
        "".join(
            (mark if marked else "{}").format(escape(run))
            for marked, run in bases.stretches(i, i + across)
        )
        for i in range(0, len(bases.sequence), across)
    ]
    style = _style(size, INK, False, fontName="Courier", spaceAfter=5)
    return platypus.XPreformatted("\n".join(lines), style)

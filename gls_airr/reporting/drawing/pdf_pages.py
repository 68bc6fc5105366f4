"""A document as a PDF: strips are dealt out to pages, and painted."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path as FilePath

from reportlab import rl_config  # type: ignore[import-untyped]
from reportlab.pdfbase.pdfmetrics import stringWidth  # type: ignore[import-untyped]
from reportlab.pdfgen.canvas import Canvas  # type: ignore[import-untyped]

from gls_airr.reporting.drawing.document import Bases, Document
from gls_airr.reporting.drawing.lettering import font_runs, is_western, shortened, text_width
from gls_airr.reporting.drawing.pdf_layout import BASES_SIZE, Strip, lay_out
from gls_airr.reporting.drawing.shapes import INK, MUTED, PAGE_WIDTH, Dot, Label, Path, Shape, box
from gls_airr.reporting.wording import printable

_A4 = 595.28, 841.89
_LEFT = (_A4[0] - PAGE_WIDTH) / 2
_TOP = 42.0
_PAGE_HEIGHT = 752.0
_MARK = "#f9cfae"
_SHIFTS = {"start": 0.0, "middle": 0.5, "end": 1.0}


def write_pdf(path: FilePath, document: Document) -> None:
    # Without `invariant`, the file would hold the time and an id made from it.
    canvas = Canvas(str(path), _A4, invariant=True, pageCompression=True, lang="en")
    canvas.setTitle(f"{document.sample_name}: {document.title}")
    canvas.setSubject(document.title)
    canvas.setAuthor(document.producer)
    canvas.setCreator(document.producer)
    pages = _pages(lay_out(document))
    name = shortened(document.sample_name, PAGE_WIDTH - 160, 7.5)
    for number, page in enumerate(pages, 1):
        canvas.setLineJoin(1)
        top = _A4[1] - _TOP
        for strip in page:
            _paint_strip(canvas, strip, top)
            top -= strip.height
        place = f"{document.producer}  |  page {number} of {len(pages)}"
        for label in Label(0, 0, name), Label(PAGE_WIDTH, 0, place, align="end"):
            _paint(canvas, label._replace(colour=MUTED, size=7.5), _LEFT, 28)
        canvas.showPage()
    # Spelling the compressed pages in ASCII is slow, and makes them a quarter larger.
    spelled, rl_config.useA85 = rl_config.useA85, 0
    try:
        canvas.save()
    finally:
        rl_config.useA85 = spelled


def _groups(strips: list[Strip]) -> Iterator[list[Strip]]:
    """Strips that stay together, where a page can hold them."""
    start, height = 0, 0.0
    for index, strip in enumerate(strips):
        if height + strip.height > _PAGE_HEIGHT - 40 and index > start:
            yield strips[start:index]
            start, height = index, 0
        height += strip.height
        if not strip.keep or index == len(strips) - 1:
            yield strips[start : index + 1]
            start, height = index + 1, 0


def _pages(strips: list[Strip]) -> list[list[Strip]]:
    pages: list[list[Strip]] = [[]]
    used = 0.0
    for group in _groups(strips):
        if used + sum(strip.height for strip in group) > _PAGE_HEIGHT:
            while group and group[0].blank:
                group = group[1:]
            if not group:
                continue
            group = [*group[0].header, *group]
            pages.append([])
            used = 0
        pages[-1] += group
        used += sum(strip.height for strip in group)
    return pages


def _paint_strip(canvas: Canvas, strip: Strip, top: float) -> None:
    for shape in strip.shapes:
        _paint(canvas, shape, _LEFT, top)
    for left, drawing in strip.drawings:
        for shape in drawing.shapes:
            _paint(canvas, shape, _LEFT + left, top)
    if strip.bases:
        _paint_bases(canvas, strip.bases, top)
    for left, right, anchor in strip.links:
        canvas.linkAbsolute("", anchor, (_LEFT + left, top - strip.height, _LEFT + right, top))
    if strip.bookmark:
        anchor, title, depth = strip.bookmark
        canvas.bookmarkHorizontalAbsolute(anchor, top + 6)
        canvas.addOutlineEntry(title, anchor, depth)


@cache
def _rgb(colour: str) -> str:
    return " ".join(f"{part / 255:.3f}" for part in bytes.fromhex(colour[1:]))


def _paint(canvas: Canvas, shape: Shape, left: float, top: float) -> None:
    """Geometry goes in as PDF operators: the canvas's own calls take five times as long."""
    if isinstance(shape, Label):
        _paint_label(canvas, shape, left + shape.x, top - shape.y)
    elif isinstance(shape, Dot):
        # A line of no length, with round ends.
        x, y = left + shape.x, top - shape.y
        pen = f"{_rgb(shape.fill)} RG {2 * shape.radius:.2f} w 1 J"
        canvas.addLiteral(f"q {pen} {x:.2f} {y:.2f} m {x + 0.01:.2f} {y:.2f} l S Q")
    else:
        canvas.addLiteral(_path_operators(shape, left, top))


def _path_operators(path: Path, left: float, top: float) -> str:
    first, *rest = [f"{left + x:.2f} {top - y:.2f}" for x, y in path.points]
    pen = f"{_rgb(path.fill)} rg " if path.fill else ""
    pen += f"{_rgb(path.stroke)} RG {path.width:g} w " if path.stroke else ""
    pen += "[3 2] 0 d " if path.dashed else ""
    finish = ("b" if path.stroke else "f") if path.fill else "S"
    return f"q {pen}{first} m {''.join([f'{point} l ' for point in rest])}{finish} Q"


def _paint_label(canvas: Canvas, label: Label, x: float, y: float) -> None:
    text = printable(label.text)
    shift = _SHIFTS[label.align]
    along = -shift * text_width(text, label.size, label.bold) if shift else 0.0
    matrix = "0 1 -1 0" if label.upright else "1 0 0 1"
    canvas.addLiteral(f"q {_rgb(label.colour)} rg {matrix} {x:.2f} {y:.2f} cm")
    western = is_western(text)
    if not western:
        # Searching and copying give the true text, whatever the fonts could draw.
        canvas.addLiteral(f"/Span << /ActualText <FEFF{text.encode('utf-16-be').hex()}> >> BDC")
    for font, run in font_runs(text, label.bold):
        pen = canvas.beginText(along, 0)
        pen.setFont(font, label.size)
        pen.textLine(run)
        canvas.drawText(pen)
        along += 0 if western else stringWidth(run, font, label.size)
    canvas.addLiteral("Q" if western else "EMC Q")


def _paint_bases(canvas: Canvas, bases: Bases, top: float) -> None:
    advance = stringWidth("A", "Courier", BASES_SIZE)
    for index in bases.marked:
        _paint(canvas, box(index * advance, 1, advance, BASES_SIZE + 1, _MARK, INK), _LEFT, top)
    canvas.addLiteral(f"{_rgb(INK)} rg")
    canvas.setFont("Courier", BASES_SIZE)
    canvas.drawString(_LEFT, top - BASES_SIZE, bases.sequence)

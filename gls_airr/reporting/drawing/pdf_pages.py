"""A document as a PDF, laid out by ReportLab."""

from pathlib import Path
from typing import Any

from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Frame, PageTemplate

from gls_airr.reporting.drawing.document import Document
from gls_airr.reporting.drawing.lettering import shortened
from gls_airr.reporting.drawing.pdf_blocks import story
from gls_airr.reporting.drawing.pdf_drawings import PAGE_HEIGHT, paint
from gls_airr.reporting.drawing.shapes import MUTED, PAGE_WIDTH, Label

_LEFT = (A4[0] - PAGE_WIDTH) / 2


def write_pdf(path: Path, document: Document) -> None:
    class Numbered(Canvas):  # type: ignore[misc]
        def save(self) -> None:
            _define_footers(self, document)
            super().save()

    frame = Frame(_LEFT, 48, PAGE_WIDTH, PAGE_HEIGHT, 0, 0, 0, 0)
    page = PageTemplate(
        frames=[frame], onPageEnd=lambda canvas, _: canvas.doForm(f"footer{canvas.getPageNumber()}")
    )
    template = BaseDocTemplate(
        str(path),
        pagesize=A4,
        pageTemplates=[page],
        title=f"{document.sample_name}: {document.title}",
        subject=document.title,
        author=document.producer,
        creator=document.producer,
        lang="en",
        pageCompression=True,
        # Without this, the file would hold the time and an id made from it.
        invariant=True,
    )
    # Spelling the compressed pages in ASCII is slow, and makes them a quarter larger.
    spelled, rl_config.useA85 = rl_config.useA85, 0
    try:
        template.build(list(story(document)), canvasmaker=Numbered)
    finally:
        rl_config.useA85 = spelled


def _define_footers(canvas: Any, document: Document) -> None:
    """Each page has named its footer, which can be drawn only once the pages are counted."""
    pages = canvas.getPageNumber() - 1
    name = Label(0, 0, shortened(document.sample_name, PAGE_WIDTH - 160, 7.5), MUTED, size=7.5)
    for number in range(1, pages + 1):
        place = f"{document.producer}  |  page {number} of {pages}"
        canvas.beginForm(f"footer{number}")
        paint(canvas, [name, name._replace(x=PAGE_WIDTH, text=place, align="end")], _LEFT, 28)
        canvas.endForm()

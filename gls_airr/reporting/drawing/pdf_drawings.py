"""Drawings, painted on the pages of a PDF."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable

from gls_airr.reporting.drawing.lettering import font_runs, is_western, text_width
from gls_airr.reporting.drawing.shapes import PAGE_WIDTH, Dot, Drawing, Label, Path, Shape
from gls_airr.reporting.wording import printable

PAGE_HEIGHT = 752.0
_SHIFTS = {"start": 0.0, "middle": 0.5, "end": 1.0}


class DrawingRow(Flowable):  # type: ignore[misc]
    """Drawings side by side, each with its distance from the left."""

    def __init__(self, placed: Sequence[tuple[float, Drawing]], space: float = 3) -> None:
        super().__init__()
        self._placed, self.spaceAfter = placed, space
        self._tallest = max(drawing.height for _, drawing in placed)
        self.width, self.height = PAGE_WIDTH, min(self._tallest, PAGE_HEIGHT - 1)

    def draw(self) -> None:
        if self._tallest > self.height:
            self.canv.scale(self.height / self._tallest, self.height / self._tallest)
        for left, drawing in self._placed:
            paint(self.canv, drawing.shapes, left, self._tallest)


def paint(canvas: Any, shapes: Sequence[Shape], left: float, top: float) -> None:
    """Shapes go in as PDF operators: the canvas's own calls take five times as long."""
    operators = ["1 j"]
    for shape in shapes:
        if isinstance(shape, Label):
            operators.append(_label(canvas, shape, left + shape.x, top - shape.y))
        elif isinstance(shape, Dot):
            # A line of no length, with round ends.
            x, y = left + shape.x, top - shape.y
            pen = f"{_rgb(shape.fill)} RG {2 * shape.radius:.2f} w 1 J"
            operators.append(f"q {pen} {x:.2f} {y:.2f} m {x + 0.01:.2f} {y:.2f} l S Q")
        else:
            operators.append(_path(shape, left, top))
    canvas.addLiteral("\n".join(operators))


def searchable(text: str) -> str:
    """Opens a span, up to EMC, that is searched and copied as this text whatever is drawn."""
    return f"/Span << /ActualText <FEFF{text.encode('utf-16-be').hex()}> >> BDC"


@cache
def _rgb(colour: str) -> str:
    return " ".join(f"{part / 255:.3f}" for part in bytes.fromhex(colour[1:]))


def _path(path: Path, left: float, top: float) -> str:
    first, *rest = [f"{left + x:.2f} {top - y:.2f}" for x, y in path.points]
    pen = f"{_rgb(path.fill)} rg " if path.fill else ""
    pen += f"{_rgb(path.stroke)} RG {path.width:g} w " if path.stroke else ""
    pen += "[3 2] 0 d " if path.dashed else ""
    finish = ("b" if path.stroke else "f") if path.fill else "S"
    return f"q {pen}{first} m {''.join([f'{point} l ' for point in rest])}{finish} Q"


def _label(canvas: Any, label: Label, x: float, y: float) -> str:
    # Most labels recur. Their operators name fonts, which each file numbers in its own way.
    known = vars(canvas).setdefault("label_operators", {})
    if (key := (label.text, label.align, label.size, label.bold)) not in known:
        known[key] = _letters(canvas, label)
    matrix = "0 1 -1 0" if label.upright else "1 0 0 1"
    return f"q {_rgb(label.colour)} rg {matrix} {x:.2f} {y:.2f} cm {known[key]} Q"


def _letters(canvas: Any, label: Label) -> str:
    text = printable(label.text)
    shift = _SHIFTS[label.align]
    along = -shift * text_width(text, label.size, label.bold) if shift else 0.0
    western, runs = is_western(text), []
    for font, run in font_runs(text, label.bold):
        pen = canvas.beginText(along, 0)
        pen.setFont(font, label.size)
        pen.textLine(run)
        runs.append(pen.getCode())
        along += 0 if western else stringWidth(run, font, label.size)
    return " ".join(runs if western else [searchable(text), *runs, "EMC"])

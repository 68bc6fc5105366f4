"""A figure as simple shapes, drawn once for both the HTML and the PDF.

Units are points, with y growing downwards.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Point = tuple[float, float]
Align = Literal["start", "middle", "end"]

# Blue, vermilion and orange are from Okabe and Ito's palette for colour-blind readers.
KNOWN = "#0072b2"
NOVEL = "#d55e00"
UNPROVEN = "#e69f00"
INK = "#1c2430"
MUTED = "#5a6472"
GREY = "#a9b1bc"
RULE = "#dde1e6"
SHADE = "#f2f4f7"
PAPER = "#ffffff"

PAGE_WIDTH = 516
SMALL_TEXT = 7.0


class Path(NamedTuple):
    """Closed if it has a fill."""

    points: tuple[Point, ...]
    fill: str = ""
    stroke: str = ""
    width: float = 0.6
    dashed: bool = False


class Dot(NamedTuple):
    x: float
    y: float
    radius: float
    fill: str


class Label(NamedTuple):
    x: float
    y: float
    """The baseline."""
    text: str
    colour: str = INK
    align: Align = "start"
    size: float = SMALL_TEXT
    bold: bool = False
    upright: bool = False
    """Turned to read from the bottom up."""


Shape = Path | Dot | Label


@dataclass
class Drawing:
    width: float
    height: float
    description: str = ""
    """For a reader who cannot see it."""
    shapes: list[Shape] = field(default_factory=list)

    def add(self, *shapes: Shape) -> "Drawing":
        self.shapes += shapes
        return self


def line(*points: Point, colour: str = INK, width: float = 0.6, dashed: bool = False) -> Path:
    return Path(points, "", colour, width, dashed)


def box(x: float, y: float, width: float, height: float, fill: str, stroke: str = "") -> Path:
    corners = (x, y), (x + width, y), (x + width, y + height), (x, y + height)
    return Path(corners, fill, stroke, 0.8)


def diamond(x: float, y: float, fill: str, stroke: str) -> Path:
    return Path(((x - 2.7, y), (x, y - 2.7), (x + 2.7, y), (x, y + 2.7)), fill, stroke, 0.8)


def swatch(*shapes: Shape) -> Drawing:
    """A sample for a key, centred on (8, 4.5)."""
    return Drawing(16, 9).add(*shapes)

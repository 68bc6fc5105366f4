"""Small charts: a title, two axes, and marks placed by their values."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gls_airr.reporting.drawing.lettering import shortened, text_width
from gls_airr.reporting.drawing.shapes import (
    GREY,
    INK,
    MUTED,
    RULE,
    SMALL_TEXT,
    Dot,
    Drawing,
    Label,
    Point,
    box,
    line,
)
from gls_airr.reporting.wording import short_number

THIRD, HALF = 166.0, 252.0
_LEFT, _RIGHT, _BOTTOM = 33.0, 7.0, 23.0


class Axis(NamedTuple):
    title: str
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]


def _step(span: float, most: int) -> float:
    """The smallest round step that covers the span in `most` steps."""
    power = 10.0 ** math.floor(math.log10(span / most))
    return next(power * m for m in (1, 2, 5, 10) if span / (power * m) <= most + 1e-9)


def whole_axis(title: str, first: int, last: int) -> Axis:
    """For whole numbers, with room for a bar at each end."""
    step = max(round(_step(max(last - first, 1), 7)), 1)
    ticks = [(value, str(value)) for value in range(first, last + 1) if value % step == 0]
    margin = max(0.7, (last - first) / 50)
    return Axis(title, first - margin, last + margin, ticks)


def named_axis(title: str, names: Sequence[str]) -> Axis:
    return Axis(title, -0.6, len(names) - 0.4, list(enumerate(names)))


def share_axis(title: str, highest: float) -> Axis:
    step = _step(min(max(highest, 0.02), 1), 5)
    count = max(math.ceil(min(highest, 1) / step - 1e-9), 2)
    return Axis(
        title,
        0,
        count * step,
        [(i * step, f"{i * step:.1%}".replace(".0", "")) for i in range(count + 1)],
    )


def power_axis(title: str, low: int, high: int) -> Axis:
    """For values given as their logarithm to base ten."""
    return Axis(title, low, high, [(i, short_number(10**i)) for i in range(low, high + 1)])


class Chart:
    def __init__(self, title: str, note: str, x: Axis, y: Axis, width: float = THIRD) -> None:
        self.drawing = Drawing(width, 116, f"{title}. {note}. {y.title}, by {x.title}.")
        self.x, self.y = x, y
        self._right, self._top, self._bottom = width - _RIGHT, 25.0, self.drawing.height - _BOTTOM
        self.drawing.add(
            Label(0, 8, shortened(title, width, 8, True), size=8, bold=True),
            Label(0, 17.5, shortened(note, width, SMALL_TEXT), MUTED),
            Label((_LEFT + self._right) / 2, self._bottom + 19, x.title, MUTED, "middle"),
            Label(6.5, (self._top + self._bottom) / 2, y.title, MUTED, "middle", upright=True),
        )
        self._draw_ticks()

    def _draw_ticks(self) -> None:
        for value, text in self.y.ticks:
            _, y = self.place(self.x.low, value)
            self.drawing.add(
                line((_LEFT, y), (self._right, y), colour=RULE, width=0.4),
                Label(_LEFT - 3, y + 2.3, text, MUTED, "end", 6.5),
            )
        taken = 0.0
        for value, text in self.x.ticks:
            x, _ = self.place(value, self.y.low)
            self.drawing.add(line((x, self._bottom), (x, self._bottom + 2), colour=GREY))
            half = text_width(text, 6.5) / 2
            if x - half > taken and x + half < self.drawing.width:
                self.drawing.add(Label(x, self._bottom + 9.5, text, MUTED, "middle", 6.5))
                taken = x + half + 1.5
        self.drawing.add(line((_LEFT, self._bottom), (self._right, self._bottom), colour=GREY))

    def place(self, x: float, y: float) -> Point:
        across = min(max((x - self.x.low) / (self.x.high - self.x.low), 0), 1)
        up = min(max((y - self.y.low) / (self.y.high - self.y.low), 0), 1)
        return _LEFT + across * (self._right - _LEFT), self._bottom + up * (
            self._top - self._bottom
        )

    def bars(self, values: Iterable[Point], colour: str, width: float = 0.8) -> None:
        for x, y in values:
            if y > self.y.low:
                (left, top), (right, _) = self.place(x - width / 2, y), self.place(x + width / 2, y)
                # Even the smallest count leaves a mark.
                height = max(self._bottom - top, 0.5)
                self.drawing.add(box(left, self._bottom - height, right - left, height, colour))

    def curve(
        self, values: Iterable[Point], colour: str = INK, width: float = 1.1, dashed: bool = False
    ) -> None:
        points = [self.place(x, y) for x, y in values]
        if len(points) > 1:
            self.drawing.add(line(*points, colour=colour, width=width, dashed=dashed))

    def outline(self, values: Iterable[Point], width: float = 1) -> None:
        """The edge of a histogram, to compare with bars."""
        self.curve([(x + side * width / 2, y) for x, y in values for side in (-1, 1)], INK, 0.7)

    def fit(
        self, intercept: float, slope: float, span: Point, colour: str, dashed: bool = False
    ) -> None:
        """A straight line, cut where it leaves the chart."""
        first, last = span
        if slope:
            edges = sorted((edge - intercept) / slope for edge in (self.y.low, self.y.high))
            first, last = max(first, edges[0]), min(last, edges[1])
        if first < last:
            self.curve([(x, intercept + slope * x) for x in (first, last)], colour, 1.2, dashed)

    def dot(self, x: float, y: float, colour: str = INK, radius: float = 1.6) -> None:
        self.drawing.add(Dot(*self.place(x, y), radius, colour))

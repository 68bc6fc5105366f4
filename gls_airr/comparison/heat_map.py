"""Alleles by subjects."""

from pathlib import Path

from matplotlib.collections import PolyCollection

from gls_airr.comparison.drawing import GREY, ROW, add_legend, canvas, pdf_figure, shown
from gls_airr.comparison.matching import Comparison

_KNOWN, _NOVEL, _ABSENT = "#3b75af", "#d55e00", "#f0f0f0"


def plot_heat_map(path: Path, comparison: Comparison) -> None:
    width, bottom = len(comparison.labels) * ROW, len(comparison.matches) * ROW
    with pdf_figure(path, width, bottom) as figure:
        axes = canvas(figure)
        squares, colours = [], []
        for row, match in enumerate(comparison.matches):
            top, middle = row * ROW, (row + 0.5) * ROW
            for number in range(len(comparison.labels)):
                left, right, low = number * ROW, (number + 1) * ROW - 1, top + ROW - 1
                squares.append([(left, top), (right, top), (right, low), (left, low)])
                held = _NOVEL if match.novel else _KNOWN
                colours.append(held if number in match.names else _ABSENT)
            weight = "bold" if match.novel else "normal"
            axes.text(-4, middle, shown(match.name), ha="right", va="center", weight=weight)
            axes.text(width + 4, middle, str(len(match.names)), va="center", color=GREY)
        axes.add_collection(PolyCollection(squares, facecolors=colours, linewidths=0))
        for number, label in enumerate(comparison.labels):
            axes.text((number + 0.5) * ROW, -4, shown(label), rotation=90, ha="center", va="bottom")
        axes.text(width + 4, -4, "sets", va="bottom", color=GREY)
        entries = [("known allele", _KNOWN, "s"), ("novel allele", _NOVEL, "s")]
        add_legend(axes, entries, bottom + ROW / 2)

"""The two chromosomes side by side, a gene a line."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from gls_airr.inference.haplotype.placements import CHROMOSOMES, DELETED, Haplotype, Placement
from gls_airr.reporting.drawing.charts import HALF
from gls_airr.reporting.drawing.document import Key
from gls_airr.reporting.drawing.lettering import short_name, shortened, text_width
from gls_airr.reporting.drawing.shapes import (
    GREY,
    INK,
    MUTED,
    PAPER,
    SMALL_TEXT,
    Drawing,
    Label,
    Shape,
    box,
    line,
    swatch,
)

_ONE_SIDED, _SHARED, _NOVEL = "#9fd0ee", "#e3e8ee", "#f7b98b"
_ROW, _MOST_ROWS, _SIZE = 10.5, 52, 7.5
_LEFT, _GAP = 52.0, 3.0
_CELL = (HALF - _LEFT - _GAP - 4) / 2

KEY = Key(
    [
        (swatch(box(1, 1, 14, 7, _ONE_SIDED)), "on one only"),
        (swatch(box(1, 1, 14, 7, _SHARED)), "on both"),
        (swatch(box(1, 1, 14, 7, _NOVEL)), "novel"),
        (swatch(box(1, 1, 14, 7, INK)), "deleted"),
        (swatch(box(1, 1, 14, 7, PAPER, GREY)), "unphased or not expressed"),
        (swatch(Label(12, 7.5, "+", INK, "middle", 8, True)), "duplicated"),
        (swatch(Label(12, 7.5, "=", INK, "middle", 8, True)), "or of a twin gene"),
    ]
)

Gene = list[Placement]


def haplotype_picture(haplotype: Haplotype) -> list[Drawing]:
    """Pairs of panels of about equal length, none too long for a page."""
    shown = [p for p in haplotype.placements if p.finding or p.chromosome]
    genes = [list(own) for _, own in groupby(shown, lambda placement: placement.gene)]
    rows = sum(map(_rows, genes))
    count = 2 * -(-rows // (2 * _MOST_ROWS))
    panels, done = defaultdict(list), 0
    for gene in genes:
        panels[int((done + _rows(gene) / 2) * count / rows)].append(gene)
        done += _rows(gene)
    return [_panel(own, haplotype) for own in panels.values()]


def _on(gene: Gene, chromosome: int | None) -> Gene:
    return [placement for placement in gene if placement.chromosome == chromosome]


def _rows(gene: Gene) -> int:
    return max(len(_on(gene, side)) for side in CHROMOSOMES) + len(_on(gene, None))


def _panel(genes: Sequence[Gene], haplotype: Haplotype) -> Drawing:
    height = _ROW * (1 + sum(map(_rows, genes))) + 6
    description = f"Both chromosomes, {genes[0][0].gene} to {genes[-1][0].gene}"
    drawing = Drawing(HALF, height, description)
    lefts = _LEFT, _LEFT + _CELL + _GAP
    for side, left in zip(CHROMOSOMES, lefts, strict=True):
        drawing.add(Label(left + _CELL / 2, 7.5, f"chromosome {side}", INK, "middle", _SIZE, True))
    anchors = {anchor.name for anchor in haplotype.anchors}
    top, segment = _ROW + 1, genes[0][0].segment
    for gene in genes:
        name = gene[0].gene
        if gene[0].segment != segment:
            drawing.add(line((0, top), (lefts[1] + _CELL, top), colour=MUTED))
            segment = gene[0].segment
        label = shortened(name, _LEFT - 2, _SIZE, name in anchors)
        drawing.add(Label(0, top + 8, label, size=_SIZE, bold=name in anchors))
        for side, left in zip(CHROMOSOMES, lefts, strict=True):
            for row, placement in enumerate(_on(gene, side)):
                shared = sum(other.finding == placement.finding for other in gene) > 1
                drawing.add(*_cell(placement, shared, left, top + row * _ROW, _CELL))
        top += _ROW * _rows(gene)
        for row, placement in enumerate(_on(gene, None)[::-1], 1):
            drawing.add(*_cell(placement, False, _LEFT, top - row * _ROW, 2 * _CELL + _GAP))
    return drawing


def _cell(p: Placement, shared: bool, left: float, top: float, width: float) -> Iterator[Shape]:
    clones = f"{p.clones[0]}:{p.clones[1]}" if p.finding else ""
    if not p.chromosome:
        clones = f"unphased, {clones}"
    fill, edge, ink, text = PAPER, GREY, MUTED, p.status
    if p.status == DELETED:
        fill, edge, ink = INK, "", PAPER
    elif p.finding:
        mark = "+ " * p.duplicated + "= " * bool(p.twins)
        room = width - 7 - text_width(clones, SMALL_TEXT) - text_width(mark, _SIZE)
        text, ink = mark + short_name(p.finding.allele, room, _SIZE), INK
        if p.chromosome:
            fill, edge = _SHARED if shared else _ONE_SIDED, ""
        fill = _NOVEL if p.finding.novel else fill
    yield box(left, top + 0.8, width, _ROW - 1.6, fill, edge)
    yield Label(left + 2.5, top + 8, text, ink, size=_SIZE)
    if clones:
        yield Label(left + width - 2, top + 8, clones, INK, "end")

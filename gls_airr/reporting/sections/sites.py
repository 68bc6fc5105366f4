"""An allele's changes in this subject, beside what hypermutation alone gives at those sites."""

from collections.abc import Iterator, Sequence

from gls_airr.inference.evidence import SiteEvidence
from gls_airr.reporting.drawing.charts import HALF
from gls_airr.reporting.drawing.document import Block, Heading, Key, Paragraph, Plots
from gls_airr.reporting.drawing.lettering import shortened
from gls_airr.reporting.drawing.shapes import (
    GREY,
    INK,
    MUTED,
    NOVEL,
    RULE,
    SMALL_TEXT,
    Dot,
    Drawing,
    Label,
    box,
    line,
    swatch,
)
from gls_airr.reporting.wording import percent

_ROW = 11.0
_ROWS_IN_ONE_CHART = 4
_MOST_SITES = 24
# Where the scale begins and ends, and where the two columns of numbers end.
_LEFT, _RIGHT, _OWN, _USUAL = 42.0, 178.0, 218.0, HALF - 2


def site_blocks(sites: Sequence[SiteEvidence]) -> Iterator[Block]:
    if not sites:
        return
    others = any(site.people for site in sites)
    yield Heading("Against other people" if others else "Against hypermutation", minor=True)
    yield Paragraph(in_words(sites))
    yield Key(
        [
            (swatch(Dot(8, 4.5, 2.4, NOVEL)), "this subject"),
            (swatch(line((8, 0), (8, 9), width=1.1)), "usual, from hypermutation alone"),
            (swatch(box(1, 1.5, 14, 6, GREY)), "the range of 99 people in 100"),
        ]
    )
    shown = sites[:_MOST_SITES]
    half = len(shown) if len(shown) <= _ROWS_IN_ONE_CHART else (len(shown) + 1) // 2
    yield Plots([_chart(part) for part in (shown[:half], shown[half:]) if part])


def _clearest(sites: Sequence[SiteEvidence]) -> SiteEvidence:
    return max(sites, key=lambda site: site.fraction - site.usual_high)


def in_brief(sites: Sequence[SiteEvidence]) -> str:
    """For a table: the clearest change's share in this subject, and its usual share."""
    if not sites:
        return ""
    site = _clearest(sites)
    return f"{percent(site.fraction)} ({percent(site.usual)})"


def in_words(sites: Sequence[SiteEvidence]) -> str:
    site = _clearest(sites)
    above = sum(each.fraction > each.usual_high for each in sites)
    source = "By an estimate from this sample alone"
    if site.people:
        source = f"Judging by {site.people:,} other {'people' if site.people > 1 else 'person'}"
    verdict = f"This subject is {'above' if above else 'within'} that range."
    if len(sites) > 1:
        some = f"{above or 'none'} of the {len(sites)} changes"
        where = some if above < len(sites) else "every change"
        verdict = f"This subject is above the range at {where}."
    return (
        f"{site.change} is in {percent(site.fraction)} of this subject's clones of the allele and "
        f"its parent. {source}, hypermutation would give {percent(site.usual)} at this mutation "
        f"load, and up to {percent(site.usual_high)} in 99 people of 100. {verdict}"
    )


def _chart(sites: Sequence[SiteEvidence]) -> Drawing:
    def across(share: float) -> float:
        return _LEFT + share * (_RIGHT - _LEFT)

    bottom = _ROW * (len(sites) + 1)
    said = (f"{s.change} {percent(s.fraction)}, usually {percent(s.usual)}" for s in sites)
    drawing = Drawing(HALF, bottom + 2, f"Share of clones with each change: {'; '.join(said)}.")
    drawing.add(Label(_OWN, 7, "subject", MUTED, "end"), Label(_USUAL, 7, "usual", MUTED, "end"))
    for share in 0, 0.25, 0.5, 0.75, 1:
        drawing.add(
            Label(across(share), 7, f"{share:.0%}", MUTED, "middle", 6.5),
            line((across(share), _ROW - 1), (across(share), bottom), colour=RULE, width=0.4),
        )
    for row, site in enumerate(sites, 1):
        middle = _ROW * (row + 0.5)
        base, usual = middle + 2.5, across(site.usual)
        drawing.add(
            Label(0, base, shortened(site.change, _LEFT - 4, SMALL_TEXT)),
            box(_LEFT, middle - 3, max(across(site.usual_high) - _LEFT, 0.8), 6, GREY),
            line((usual, middle - 4.5), (usual, middle + 4.5), width=1.1),
            Dot(across(site.fraction), middle, 2.4, NOVEL),
            Label(_OWN, base, percent(site.fraction), INK, "end"),
            Label(_USUAL, base, percent(site.usual), MUTED, "end"),
        )
    return drawing

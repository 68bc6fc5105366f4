"""The charts in the evidence for one allele."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from gls_airr.bases import Floats, Ints
from gls_airr.germline import name_order
from gls_airr.inference.paper.fitting import Fits, bin_uncertainty
from gls_airr.loci import SEGMENTS
from gls_airr.reporting.drawing.charts import Axis, Chart, named_axis, share_axis, whole_axis
from gls_airr.reporting.drawing.document import Key
from gls_airr.reporting.drawing.shapes import (
    GREY,
    INK,
    KNOWN,
    NOVEL,
    Dot,
    Drawing,
    box,
    line,
    swatch,
)
from gls_airr.reporting.evidence.accumulation import Accumulation
from gls_airr.reporting.evidence.census import Census
from gls_airr.reporting.load_words import load_words
from gls_airr.reporting.wording import counted, plural

# Bins with fewer clones are drawn pooled with their neighbours. The fits use them one by one.
_MIN_POINT_CLONES = 8
_WIDEST_POINT = 6
_TELLING_CLONES = 15
_MOST_PARTNERS = 12
_BARS = "#eb9f66"

FIT_KEY = Key(
    [
        (swatch(line((8, 0), (8, 9), colour=GREY), Dot(8, 4.5, 1.6, INK)), "clones"),
        (
            swatch(line((1, 4.5), (15, 4.5), colour=KNOWN, width=1.2, dashed=True)),
            "fit if it is hypermutation",
        ),
        (swatch(line((1, 4.5), (15, 4.5), colour=NOVEL, width=1.2)), "fit if it is an allele"),
    ]
)
SPREAD_KEY = Key(
    [
        (swatch(box(4, 1, 8, 7, _BARS)), "clones of this allele"),
        (swatch(line((1, 4.5), (15, 4.5), width=0.7)), "all clones of the locus"),
    ]
)


def accumulation_chart(plot: Accumulation) -> Drawing:
    fits, last = plot.fits(), len(plot.totals) - 1
    points = list(_pooled(plot))
    highest = max(0.1, *(share + error for _, share, error in points))
    x, y, note = "other V mutations", "clones with it", _least_mutated(plot)
    if plot.step:
        x, y, note = "V mutations against the parent", "clones mutated here", _misfits(fits)
    title = f"{plot.title} ({counted(int(plot.totals.sum()), 'clone')})"
    chart = Chart(title, note, whole_axis(x, 0, last), share_axis(y, highest))
    for load, share, error in points:
        chart.curve([(load, share - error), (load, share + error)], GREY, 0.7)
    if fits:
        chart.fit(0, fits.one_piece_slope[0], (0, last), KNOWN, dashed=True)
    if not plot.step:
        # Level, since a sloping line would fit a hot spot that saturates too.
        chart.fit(plot.mutated.sum() / plot.totals.sum(), 0, (0, last), NOVEL)
    elif fits:
        if plot.totals[: plot.step].any():
            chart.fit(0, fits.lower_slope[0], (0, plot.step - 0.5), NOVEL)
        # The paper lets this line start above 100%, where it runs along the chart's edge.
        upper = np.linspace(plot.step - 0.5, last, 12)
        chart.curve(zip(upper, fits.intercept[0] + fits.slope[0] * upper, strict=True), NOVEL, 1.2)
    for load, share, _ in points:
        chart.dot(load, share)
    return chart.drawing


def _misfits(fits: Fits | None) -> str:
    if fits is None:
        return "too few clones for a fit"
    one, two = fits.one_piece_error[0], fits.two_piece_error[0]
    return f"misfit {one:,.1f} as mutation, {two:,.1f} as allele"


def _least_mutated(plot: Accumulation) -> str:
    """The left end of the plot, where an allele and a hot spot differ most."""
    reached = plot.totals.cumsum()
    load = int(np.searchsorted(reached, min(_TELLING_CLONES, reached[-1])))
    carriers, clones = plot.mutated[: load + 1].sum(), reached[load]
    if load and clones == reached[-1]:
        return f"in {carriers:,} of them"
    return f"in {carriers:,} of the {clones:,} " + (
        "least mutated" if load else "otherwise unmutated"
    )


def _pooled(plot: Accumulation) -> Iterator[tuple[float, float, float]]:
    """Each point's load, share and uncertainty. No point spans the step."""
    starts = [0]
    for load in range(1, len(plot.totals)):
        held = plot.totals[starts[-1] : load].sum()
        full = held >= _MIN_POINT_CLONES or load - starts[-1] >= _WIDEST_POINT
        if full or not held or load == plot.step:
            starts.append(load)
    weighted = plot.totals * np.arange(len(plot.totals))
    mutated, totals, loads = np.add.reduceat([plot.mutated, plot.totals, weighted], starts, axis=1)
    for k, n, load, error in zip(
        mutated, totals, loads, bin_uncertainty(mutated, totals), strict=True
    ):
        if n:
            yield load / n, k / n, error


def _shares(values: Ints, size: int) -> Floats:
    return np.bincount(np.minimum(values, size - 1), minlength=size) / max(len(values), 1)


def last_load(loads: Ints) -> int:
    """Where an axis of mutation loads ends."""
    reached = np.bincount(loads, minlength=1).cumsum()
    return min(max(int(np.searchsorted(reached, 0.99 * len(loads))) + 1, 10), 80)


class SpreadCharts:
    """An allele's clones against all of its locus: one expanded lineage would stand out."""

    def __init__(self, census: Census) -> None:
        self._census = census
        self._lengths = _shares(self._junction_lengths(census.assigned), 41)
        self._loads = _shares(census.loads, last_load(census.loads) + 1)
        self._partners: dict[str, Counter[str]] = {}

    def of(self, clones: Ints, loads: Ints, segment: str) -> list[Drawing]:
        partners = self._partner_chart(clones, segment)
        return [self._length_chart(clones), partners, self._load_chart(loads)]

    def _junction_lengths(self, clones: Ints) -> Ints:
        lengths = self._census.repertoire.reads.junction_length[clones]
        return lengths[lengths > 0] // 3

    def _length_chart(self, clones: Ints) -> Drawing:
        lengths = self._junction_lengths(clones)
        own = _shares(lengths, len(self._lengths))
        seen = np.flatnonzero((own > 0) | (self._lengths > 0.002)).tolist() or [8, 20]
        x = whole_axis("codons in the junction", max(seen[0] - 1, 0), seen[-1] + 1)
        note = counted(int((own > 0).sum()), "length") if own.any() else "no read has all of it"
        return _compared("Junction lengths", note, x, own, self._lengths)

    def _load_chart(self, loads: Ints) -> Drawing:
        words = load_words(self._census.locus)
        x = whole_axis(words.axis, 0, len(self._loads) - 1)
        note = f"{counted(int((loads <= 2).sum()), 'clone')} with 2 or fewer"
        return _compared(words.title, note, x, _shares(loads, len(self._loads)), self._loads)

    def _partner_counts(self, clones: Ints, segment: str) -> Counter[str]:
        """Clones by J gene for a V allele, and by V family for a J allele."""
        repertoire = self._census.repertoire
        if SEGMENTS[segment].numbered:
            calls = repertoire.reads.j_call[clones]
            names = [allele.gene for allele in repertoire.known("J")]
        else:
            calls = self._census.v_of[clones]
            names = [re.split("[-/*]", allele.name)[0] for allele in self._census.v_alleles]
        counts: Counter[str] = Counter()
        for index, count in enumerate(np.bincount(calls[calls >= 0]).tolist()):
            counts[re.sub(f"^{repertoire.locus}[VJ](?=.)", "", names[index])] += count
        return +counts

    def _partner_chart(self, clones: Ints, segment: str) -> Drawing:
        if segment not in self._partners:
            self._partners[segment] = self._partner_counts(self._census.assigned, segment)
        own, everyone = self._partner_counts(clones, segment), self._partners[segment]
        names = sorted(dict(everyone.most_common(_MOST_PARTNERS)), key=name_order)
        partner = SEGMENTS[SEGMENTS[segment].partner]
        kind = f"{partner.name} {'family' if partner.numbered else 'gene'}"
        x = named_axis(f"{self._census.locus}{kind}", names)
        shares = (
            np.array([c[name] / max(c.total(), 1) for name in names]) for c in (own, everyone)
        )
        note = f"{len(own)} of the sample's {len(everyone)}" if own else "no read shows one"
        return _compared(plural(2, kind), note, x, *shares)


def _compared(title: str, note: str, x: Axis, own: Floats, everyone: Floats) -> Drawing:
    y = share_axis("share of clones", max(own.max(initial=0.1), everyone.max(initial=0)))
    chart = Chart(title, note, x, y)
    shown = [value for value in range(len(own)) if x.low < value < x.high]
    chart.bars([(value, own[value]) for value in shown], _BARS)
    chart.outline([(value, everyone[value]) for value in shown])
    return chart.drawing

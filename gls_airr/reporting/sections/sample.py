"""The sample: what became of its records, and what it could and could not show."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from gls_airr.alignment.constant import constant_genes
from gls_airr.alignment.fates import Fate
from gls_airr.alignment.frames import CORE, V_WIDTH, first_column
from gls_airr.bases import Codes, Floats
from gls_airr.inference.repertoire import blocks
from gls_airr.reference.constant_genes import CLASS_LETTERS
from gls_airr.reporting.drawing.allele_charts import last_load
from gls_airr.reporting.drawing.charts import (
    HALF,
    Axis,
    Chart,
    named_axis,
    power_axis,
    share_axis,
    whole_axis,
)
from gls_airr.reporting.drawing.document import Block, Heading, Paragraph, Plots, Section, Table
from gls_airr.reporting.drawing.shapes import GREY, KNOWN, MUTED, Drawing, Label
from gls_airr.reporting.evidence.census import Census
from gls_airr.reporting.evidence.changes import V_REGIONS
from gls_airr.reporting.evidence.sensitivity import Sensitivity
from gls_airr.reporting.load_words import load_words
from gls_airr.reporting.wording import counted, percent

_LAST_POSITION = V_REGIONS[-1][1]
_SIZE_CLASSES = {1: "1", 2: "2", 3: "3–5", 6: "6–10", 11: "11–30", 31: "31–100", 101: ">100"}


def sample_section(
    fates: Codes, censuses: Mapping[str, Census], sensitivities: Mapping[str, Sensitivity]
) -> Section:
    content: list[Block] = [_record_table(fates, censuses)]
    for locus, census in censuses.items():
        reads = int(census.repertoire.reads.copies.sum(dtype=int))
        text = (
            f"{counted(len(census.repertoire), 'record')}, standing for {counted(reads, 'read')}, "
            f"in {counted(len(census.representatives), 'clone')}. "
        )
        if not len(census.assigned):
            content += [Heading(locus), Paragraph(text + "No V allele was called for them.")]
            continue
        text += f"Each clone counts once, by its {load_words(locus).best_read}."
        if strays := len(census.strays):
            text += f" Not plotted, as no called allele fits: {counted(strays, 'clone')}."
        charts = [_load_chart(census), _coverage_chart(census), _size_chart(census)]
        charts.append(_sensitivity_chart(sensitivities[locus]))
        content += [Heading(locus), Paragraph(text), Plots(charts), *_class_table(census)]
    return Section("The sample", "sample", content)


def _record_table(fates: Codes, censuses: Mapping[str, Census]) -> Table:
    def rows() -> Iterator[tuple[str, int]]:
        yield "In the input", len(fates)
        for fate in Fate:
            if fate != Fate.USED:
                yield f"Left out: {fate.text}", int(np.count_nonzero(fates == fate))
        for locus, census in censuses.items():
            yield f"Used: {locus}", len(census.repertoire)

    cells = [(label, f"{count:,}", percent(count / len(fates))) for label, count in rows()]
    return Table(("Records", "Number", "Share"), cells, {1, 2})


def _class_table(census: Census) -> list[Block]:
    """Nothing if no read reaches the constant region."""
    repertoire, calls = census.repertoire, census.repertoire.reads.c_call
    names = constant_genes(repertoire.reference.species, census.locus).names
    if not calls.any():
        return []
    vague = {name[:CLASS_LETTERS] for name in names if len(name) > CLASS_LETTERS}
    counts, rows = np.bincount(calls), []
    for index in sorted(np.flatnonzero(counts).tolist(), key=lambda index: index == 0):
        name = names[index] or "none found"
        if index and name in vague:
            name += ", subclass not told"
        loads = census.mutations[(calls == index) & (census.v_of >= 0)]
        median = f"{np.median(loads):g}" if len(loads) else ""
        rows.append((name, f"{counts[index]:,}", percent(counts[index] / len(calls)), median))
    columns = "Constant region", "Records", "Share", f"Median {load_words(census.locus).axis}"
    return [Table(columns, rows, {1, 2, 3})]


def _load_chart(census: Census) -> Drawing:
    loads, last, words = census.loads, last_load(census.loads), load_words(census.locus)
    shares = np.bincount(np.minimum(loads, last), minlength=last + 1) / len(loads)
    note = f"median {np.median(loads):g}; {percent(shares[0])} of clones are {words.none}"
    x = whole_axis(f"{words.axis} (the last bar is {last} or more)", 0, last)
    chart = Chart(words.title, note, x, share_axis("share of clones", shares.max()), HALF)
    chart.bars(enumerate(shares), KNOWN)
    return chart.drawing


def coverage(census: Census) -> Floats:
    """The share of clones whose read spans each IMGT position, from 1 to the cysteine."""
    position = np.full((len(census.v_alleles), V_WIDTH + 1), _LAST_POSITION + 1, np.int16)
    for row, allele in zip(position, census.v_alleles, strict=True):
        row[:CORE] = 1
        row[first_column(allele) : CORE] = allele.positions[: allele.anchor + 3]
    np.minimum(position, _LAST_POSITION + 1, out=position)
    reads, steps = census.repertoire.reads, np.zeros(_LAST_POSITION + 2)
    for block in blocks(census.assigned):
        for sign, columns in (1, reads.start), (-1, reads.stop):
            ends = position[census.v_of[block], columns[block]]
            steps += sign * np.bincount(ends, minlength=len(steps))
    shares: Floats = steps.cumsum()[1:-1] / len(census.assigned)
    return shares


def _coverage_chart(census: Census) -> Drawing:
    shares = coverage(census)
    most = np.flatnonzero(shares >= 0.5) + 1
    note = "no position is in half of the clones"
    if len(most):
        note = f"half of the clones or more cover positions {most[0]} to {most[-1]}"
    x = whole_axis("IMGT position, up to the conserved cysteine", 1, _LAST_POSITION)
    chart = Chart("V coverage", note, x, share_axis("share of clones", 1), HALF)
    first = 1
    for name, last in V_REGIONS:
        chart.curve([(last + 0.5, 0), (last + 0.5, 1)], GREY, 0.4, dashed=True)
        chart.drawing.add(Label(*chart.place((first + last) / 2, 0.06), name, MUTED, "middle", 6))
        first = last + 1
    chart.curve(enumerate(shares.tolist(), 1), KNOWN, 1.4)
    return chart.drawing


def _size_chart(census: Census) -> Drawing:
    by_size = np.bincount(census.clones.sizes, minlength=max(_SIZE_CLASSES) + 1)
    largest = int(np.flatnonzero(by_size)[-1])
    records = np.add.reduceat(by_size * np.arange(len(by_size)), list(_SIZE_CLASSES))
    shares = records / len(census.repertoire)
    note = f"the largest has {counted(largest, 'record')}, "
    note += f"{percent(largest / len(census.repertoire))} of the locus"
    x = named_axis("records in the clone", list(_SIZE_CLASSES.values()))
    chart = Chart("Clone sizes", note, x, share_axis("share of records", shares.max()), HALF)
    chart.bars(enumerate(shares), KNOWN, 0.7)
    return chart.drawing


def _sensitivity_chart(sensitivity: Sensitivity) -> Drawing:
    shares = {clones: share for clones, share in sensitivity.shares.items() if clones}
    high = max(math.ceil(math.log10(max(shares, default=1))), 2)
    low = min(math.floor(math.log10(min(shares, default=1))), high - 2)
    floor = min(math.floor(math.log10(max(min(shares.values(), default=1), 1e-4))), -1)
    ticks = [
        (math.log10(share), f"{100 * share:g}%")
        for share in (0.0001, 0.001, 0.01, 0.03, 0.1, 0.3, 1)
        if share >= 0.99 * 10**floor and (floor > -3 or share not in (0.03, 0.3))
    ]
    # Genes in which no allele could be called sit above the scale.
    beyond = -0.22 * floor
    y = Axis("share of the gene", floor, beyond, [*ticks, (beyond, "none")])
    note = "at which a novel allele of one SNP is called; a dot is a gene"
    chart = Chart("Smallest share", note, power_axis("clones of the gene", low, high), y, HALF)
    for clones, share in shares.items():
        height = math.log10(max(share, 1e-4)) if share <= 1 else beyond
        chart.dot(math.log10(clones), height, KNOWN if share <= 1 else MUTED)
    return chart.drawing

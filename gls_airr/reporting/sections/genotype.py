"""The genotype at a glance: each gene with its alleles and their shares."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gls_airr.germline import Reference
from gls_airr.inference.findings import CALLED, POSSIBLE, Finding
from gls_airr.inference.genotype import (
    MIN_GENE_CLONES,
    NOT_DETECTED,
    TOO_LITTLE_DATA,
    GeneStatus,
    Genotype,
    allele_order,
    gene_statuses,
)
from gls_airr.reporting.drawing.charts import HALF
from gls_airr.reporting.drawing.document import (
    Block,
    Facts,
    Heading,
    Key,
    Paragraph,
    Plots,
    Section,
)
from gls_airr.reporting.drawing.lettering import short_name, shortened
from gls_airr.reporting.drawing.shapes import (
    GREY,
    INK,
    KNOWN,
    MUTED,
    NOVEL,
    PAPER,
    RULE,
    SHADE,
    UNPROVEN,
    Drawing,
    Label,
    Shape,
    box,
    diamond,
    line,
    swatch,
)
from gls_airr.reporting.wording import percent

SURE = 0.95

_ROW, _SIZE, _MOST_ROWS = 10.5, 7.5, 44
# Where each column of the chart begins; the numbers end at theirs.
_ALLELE, _MARK, _BAR, _BAR_END, _SHARE, _CLONES = 62, 128, 134, 193, 217, HALF - 2

_KEY = Key(
    [
        (swatch(box(1, 1, 14, 7, KNOWN)), "known"),
        (swatch(diamond(3.5, 4.5, NOVEL, NOVEL), box(8, 1, 7, 7, NOVEL)), "novel"),
        (
            swatch(diamond(3.5, 4.5, PAPER, UNPROVEN), box(8, 1, 7, 7, PAPER, UNPROVEN)),
            "possible, not in the set",
        ),
        (swatch(box(1, 1, 14, 7, GREY)), "too little data"),
        (swatch(Label(12, 7.5, "?", INK, "middle", 8, True)), f"confidence under {SURE}"),
        (swatch(Label(12, 7.5, "=", INK, "middle", 8, True)), "reads fit another allele as well"),
    ]
)


class _Gene(NamedTuple):
    name: str
    findings: list[Finding]
    sparse: bool


def genotype_section(genotype: Genotype, reference: Reference, loci: Iterable[str]) -> Section:
    findings = [*genotype.called, *(f for f in genotype.candidates if f.status == POSSIBLE)]
    statuses = gene_statuses(reference, [*genotype.called, *genotype.candidates])
    note = (
        f"A gene with fewer than {MIN_GENE_CLONES} clones has too little data: it may have "
        "another allele that was not seen. A gene that was not detected may be deleted, rarely "
        "used, or missed by the primers."
    )
    blocks: list[Block] = []
    for locus in loci:
        own = [finding for finding in findings if finding.allele.locus == locus]
        genes = [status for status in statuses if status.locus == locus]
        blocks.append(Heading(locus, f"genotype-{locus}"))
        if own:
            blocks += [_KEY, Plots(list(_columns(_genes(own, genes)))), _gene_lists(genes)]
        else:
            blocks.append(Paragraph("This locus has too few clones to call any allele."))
    return Section("Genotype", "genotype", [*blocks, Paragraph(note, "note")])


def _genes(findings: Sequence[Finding], statuses: Sequence[GeneStatus]) -> list[_Gene]:
    by_gene = defaultdict(list)
    for finding in sorted(findings, key=lambda finding: allele_order(finding.allele)):
        by_gene[finding.allele.gene].append(finding)
    sparse = {status.gene for status in statuses if status.status == TOO_LITTLE_DATA}
    return [
        _Gene(name, sorted(own, key=lambda f: f.status != CALLED)[:_MOST_ROWS], name in sparse)
        for name, own in by_gene.items()
    ]


def _columns(genes: Sequence[_Gene]) -> Iterator[Drawing]:
    """Pairs of columns of about equal length, none too long for a page."""
    rows = sum(len(gene.findings) for gene in genes)
    count = 2 * -(-rows // (2 * _MOST_ROWS))
    columns = defaultdict(list)
    done = 0
    for gene in genes:
        columns[int((done + len(gene.findings) / 2) * count / rows)].append(gene)
        done += len(gene.findings)
    return map(_column, columns.values())


def _column(genes: Sequence[_Gene]) -> Drawing:
    height = _ROW * (1 + sum(len(gene.findings) for gene in genes)) + 2
    drawing = Drawing(
        HALF, height, f"Alleles and their shares, {genes[0].name} to {genes[-1].name}"
    )
    drawing.add(
        Label(2, 7, "gene", MUTED),
        Label(_ALLELE, 7, "allele", MUTED),
        Label(_BAR, 7, "share of the gene", MUTED),
        Label(_CLONES, 7, "clones", MUTED, "end"),
    )
    top = _ROW
    for gene in genes:
        name = shortened(gene.name, _ALLELE - 4, _SIZE, True)
        drawing.add(
            line((0, top), (HALF, top), colour=RULE, width=0.5),
            Label(
                2, top + 8, name, MUTED if gene.sparse else INK, size=_SIZE, bold=not gene.sparse
            ),
        )
        for finding in gene.findings:
            drawing.add(*_row(finding, gene.sparse, top))
            top += _ROW
    return drawing


def _row(finding: Finding, sparse: bool, top: float) -> Iterator[Shape]:
    evidence, base = finding.evidence, top + 8
    yield Label(_ALLELE, base, short_name(finding.allele, _MARK - _ALLELE - 5, _SIZE), size=_SIZE)
    fill, edge = NOVEL if finding.novel else GREY if sparse else KNOWN, ""
    if finding.status == POSSIBLE:
        fill, edge = PAPER, UNPROVEN
    if finding.novel or edge:
        yield diamond(_MARK, top + _ROW / 2, fill, edge or fill)
    elif finding.confidence < SURE or finding.ambiguous_with:
        yield Label(_MARK, base, "?" if finding.confidence < SURE else "=", INK, "middle", 8, True)
    yield box(_BAR, top + 2, _BAR_END - _BAR, _ROW - 4, SHADE)
    yield box(_BAR, top + 2, max((_BAR_END - _BAR) * evidence.share, 0.8), _ROW - 4, fill, edge)
    yield Label(_SHARE, base, percent(evidence.share), MUTED, "end")
    yield Label(_CLONES, base, f"{evidence.clones:,}", MUTED, "end")


def _gene_lists(genes: Sequence[GeneStatus]) -> Facts:
    items = []
    for status in TOO_LITTLE_DATA, NOT_DETECTED:
        names = [gene.gene for gene in genes if gene.status == status]
        label = f"{status.capitalize()} ({len(names)})" if names else status.capitalize()
        items.append((label, ", ".join(names) or "no gene"))
    return Facts(items)

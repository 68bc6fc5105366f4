"""The cohort report's heat map of genotypes and deletions, and its novel alleles."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np

from gls_airr.cohort.alleles import CohortAllele, deletions
from gls_airr.cohort.cohort import Cohort
from gls_airr.cohort.grids import Row, grid, key, most_labelled
from gls_airr.cohort.wording import folded, linked, some_of
from gls_airr.germline import LOCI, name_order
from gls_airr.reporting.drawing.charts import HALF
from gls_airr.reporting.drawing.document import Block, Heading, Link, Paragraph, Plots, Section
from gls_airr.reporting.drawing.shapes import (
    INK,
    KNOWN,
    NOVEL,
    PAGE_WIDTH,
    PAPER,
    RULE,
    UNPROVEN,
)
from gls_airr.reporting.wording import counted, percent, probability

_ONE_DELETED, _ROWS = "#7b8594", 60
_KEY = key(
    {
        KNOWN: "known allele",
        NOVEL: "novel allele",
        UNPROVEN: "possible",
        RULE: "not carried",
        PAPER: "too little data, or no deletion found",
        _ONE_DELETED: "gene deleted from one chromosome",
        INK: "from both",
    }
)


def genotype_section(cohort: Cohort, alleles: Sequence[CohortAllele]) -> Section:
    blocks: list[Block] = [_KEY] if alleles else [Paragraph("No subject has a genotype.")]
    deleted = deletions(cohort.results)
    for locus in LOCI:
        if own := [each for each in alleles if each.finding.allele.locus == locus]:
            subjects = [name for name, result in cohort.results.items() if locus in result.clones]
            gone = {gene: counts for (where, gene), counts in deleted.items() if where == locus}
            blocks += [Heading(locus, f"genotypes-{locus}"), *_heat_map(own, gone, subjects)]
    return Section("Genotypes", "genotypes", blocks)


def _heat_map(
    alleles: Sequence[CohortAllele], deleted: Mapping[str, Counter[str]], subjects: Sequence[str]
) -> Iterator[Block]:
    note = "Beside each allele is the share of the judged subjects who carry it."
    if len(subjects) > most_labelled(PAGE_WIDTH):
        subjects = _alike_together(alleles, subjects)
        alleles = [each for each in alleles if len(each.carriers) > 1]
        note += f" The {len(subjects):,} columns are subjects, with alike ones together;"
        note += " presence.tsv names them, and also has the alleles with only one carrier."
    varied = [each for each in alleles if each.finding.novel or each.frequency < 1]
    genes = {each.finding.allele.gene for each in varied} | set(deleted)
    shown = [each for each in alleles if each.finding.allele.gene in genes]
    if len(shown) < len(alleles):
        note += f" Left out are {counted(len(alleles) - len(shown), 'allele')} of genes that are"
        note += " the same in every subject."
    if not genes or not subjects:
        yield Paragraph(f"No allele differs between the subjects, of {len(alleles):,}.")
        return
    yield Paragraph(note, "note")
    rows = list(_rows(shown, deleted, subjects))
    width = HALF if len(subjects) <= most_labelled(HALF) else PAGE_WIDTH
    across = int(PAGE_WIDTH // width)
    size = -(-len(rows) // (across * -(-len(rows) // (across * _ROWS))))
    pieces = (rows[i : i + size] for i in range(0, len(rows), size))
    yield Plots([grid(piece, subjects, width, "Alleles by subject") for piece in pieces])


def _alike_together(alleles: Sequence[CohortAllele], subjects: Sequence[str]) -> list[str]:
    from scipy.cluster.hierarchy import leaves_list, linkage

    carried = np.array([[name in each.carriers for each in alleles] for name in subjects], float)
    return [subjects[i] for i in leaves_list(linkage(carried, "ward"))]


def _rows(
    alleles: Sequence[CohortAllele], deleted: Mapping[str, Counter[str]], subjects: Sequence[str]
) -> Iterator[Row]:
    def deletion(gene: str) -> Row:
        cells = [("", _ONE_DELETED, INK)[min(deleted[gene][name], 2)] for name in subjects]
        return Row(f"{gene} deleted", cells)

    left = dict.fromkeys(sorted(deleted, key=name_order), True)
    for gene, own in groupby(alleles, lambda each: each.finding.allele.gene):
        for each in own:
            colour = NOVEL if each.finding.novel else KNOWN
            colours = {
                **dict.fromkeys(each.judged, RULE),
                **dict.fromkeys(each.possible, UNPROVEN),
                **dict.fromkeys(each.carriers, colour),
            }
            cells = [colours.get(name, "") for name in subjects]
            yield Row(each.name, cells, NOVEL if colour == NOVEL else INK, percent(each.frequency))
        if left.pop(gene, False):
            yield deletion(gene)
    yield from map(deletion, left)


def novel_section(alleles: Sequence[CohortAllele], pages: Mapping[str, str]) -> Section:
    """`pages` has the address of each subject's report."""
    novel = sorted((each for each in alleles if each.finding.novel), key=lambda a: -len(a.carriers))
    blocks: list[Block] = [Paragraph("No subject has a novel allele.")]
    if novel:
        columns = ("Allele", "Carriers", "Called in", "Clones", "Best confidence", "Remark")
        blocks = [
            Paragraph(
                "An allele that unrelated subjects share is more likely to be real, unless nearly "
                "all have it. Its name leads to the report of the carrier with most clones.",
                "note",
            ),
            *folded(columns, [_novel(each, pages) for each in novel], (1, 3, 4), "novel allele"),
        ]
    if hinted := sorted((each for each in alleles if each.possible), key=_novel_first):
        rows = [
            (
                each.name,
                "novel" if each.finding.novel else "known",
                some_of([f"{name} ({clones:,})" for name, clones in each.possible.items()]),
                some_of(list(each.carriers)),
            )
            for each in hinted
        ]
        blocks += [
            Heading("Possible in one subject, called in others", "possible"),
            Paragraph(
                "These subjects' own reads do not prove the allele, so it is not in their "
                "genotypes. That others carry it makes it more credible.",
                "note",
            ),
            *folded(("Allele", "Kind", "Possible in (clones)", "Called in"), rows, (), "allele"),
        ]
    return Section("Novel alleles", "novel", blocks)


def _novel_first(each: CohortAllele) -> bool:
    return not each.finding.novel


def _novel(each: CohortAllele, pages: Mapping[str, str]) -> tuple[str | Link, ...]:
    best = max(each.carriers, key=lambda name: each.carriers[name].evidence.clones)
    remarks = [
        *["In nearly everyone: it may be an artefact."] * each.suspect,
        *[f"Also named {some_of(each.other_names)}."] * bool(each.other_names),
        *[f"Seen before as {some_of(each.finding.known_as)}."] * bool(each.finding.known_as),
    ]
    return (
        linked(each.name, pages.get(best, "")),
        f"{len(each.carriers):,} of {len(each.judged):,}",
        some_of(list(each.carriers)),
        f"{each.finding.evidence.clones:,}",
        probability(each.finding.confidence),
        " ".join(remarks),
    )

"""Genes that a chromosome gives no clone of, and whether that means a deletion."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from scipy.special import bdtrc, nbdtr

from gls_airr.inference.haplotype.calls import Unit
from gls_airr.inference.haplotype.gene_maps import GeneMap
from gls_airr.inference.haplotype.linkage import SURE, Phase
from gls_airr.inference.haplotype.placements import (
    CHROMOSOMES,
    DELETED,
    NOT_EXPRESSED,
    Placement,
)
from gls_airr.inference.haplotype.states import FIRST, SECOND

# The share of a gene's clones that may come from similar genes.
_STRAY = 0.07
_RUN = 3
_COMPLETE = 0.8
# A well-used gene's share of the clones, and the shape of its gamma distribution between people.
_USAGE, _USAGE_SHAPE = 0.005, 3

_WELL_USED = "the gene is normally well used"
_BLOCK = "other genes of a block that is often deleted are missing too"
_NEIGHBOURS = "it is in a run of missing neighbours"
_SILENT = "it may be deleted, or have a silent allele"
_UNSEEN = "no allele was called; it may be deleted, rarely used, or missed by the primers"
_WEAK = "a few clones do come from this chromosome"
_DOUBTFUL = "a possible allele of the gene may lie here"


def one_copy_absences(
    units: Sequence[Unit], phase: Phase, doubtful: Collection[str]
) -> Iterator[tuple[Placement, bool]]:
    """Each gene that one chromosome lacks, and whether nothing speaks against a deletion."""
    genes = [unit.genes for unit in units]
    for gene, segment in {u.allele.gene: u.allele.segment for u in units}.items():
        own = [index for index, names in enumerate(genes) if gene in names]
        first, second = phase.clones[own].sum(axis=0).tolist()
        for side, elsewhere in enumerate((SECOND, FIRST)):
            # No allele is here unless one of them is, so their doubts add up at most.
            confidence = 1 - float((1 - phase.states[own, elsewhere]).sum())
            if confidence < SURE:
                continue
            seen, total = (first, second)[side], first + second
            stray = phase.expected_errors[own, side].sum() / max(total, 1) + _STRAY
            weak = seen > 0 and bdtrc(seen - 1, total, stray) < 0.05
            note = _DOUBTFUL if gene in doubtful else _WEAK if weak else _SILENT
            absent = Placement(gene, segment, side + 1, NOT_EXPRESSED, confidence)
            yield replace(absent, clones=(first, second), note=note), note == _SILENT


def undetected(
    genes: Mapping[str, str],
    detected: Collection[str],
    strays: Counter[str],
    clones: Counter[str],
    gene_map: GeneMap,
) -> Iterator[tuple[Placement, bool]]:
    """Genes with no allele. A well-used one is missing from both chromosomes, if the sample is
    deep enough to show it, has its family, and has nearly all the genes that everyone has.

    `genes` has each one's segment, `strays` its clones that no called allele explains, and
    `clones` those of each segment.
    """
    families = {_family(gene) for gene in detected}
    universal = gene_map.well_used.difference(*gene_map.blocks)
    expected = Counter(genes[gene] for gene in universal if gene in genes)
    seen = Counter(genes[gene] for gene in universal if gene in genes and gene in detected)
    for gene, segment in genes.items():
        if gene in detected:
            continue
        mean = _USAGE * clones[segment]
        chance = nbdtr(strays[gene], _USAGE_SHAPE, _USAGE_SHAPE / (_USAGE_SHAPE + mean))
        confidence = 1 / (1 + float(chance))
        visible = _family(gene) in families and seen[segment] >= _COMPLETE * expected[segment]
        if gene in gene_map.well_used and visible and confidence >= SURE:
            for chromosome in CHROMOSOMES:
                yield Placement(gene, segment, chromosome, NOT_EXPRESSED, confidence), True
        else:
            unseen = Placement(gene, segment, None, NOT_EXPRESSED, note=_UNSEEN)
            yield unseen, visible and not strays[gene]


def judged(
    absences: Sequence[tuple[Placement, bool]], present: Sequence[Placement], gene_map: GeneMap
) -> Iterator[Placement]:
    """The absences, as deletions where the gene, its block or its neighbours support that."""
    gone = {
        side: {p.gene: p for p, clean in absences if clean and p.chromosome == side}
        for side in CHROMOSOMES
    }
    # An allele with a twin elsewhere does not show that its own gene is there.
    held = {
        side: {p.gene for p in present if p.chromosome == side and not p.twins}
        for side in CHROMOSOMES
    }
    for absence, clean in absences:
        gene, side = absence.gene, absence.chromosome
        if clean and side and (why := _support(gene, gone[side], held[side], gene_map)):
            yield replace(absence, status=DELETED, note=why)
        elif clean and not side and (sure := _with_its_block(gene, gone, held, gene_map)):
            for each in CHROMOSOMES:
                yield replace(
                    absence, chromosome=each, status=DELETED, confidence=sure, note=_BLOCK
                )
        else:
            yield absence


def _support(gene: str, gone: Mapping[str, Placement], held: set[str], gene_map: GeneMap) -> str:
    if gene in gene_map.well_used:
        return _WELL_USED
    if _missing_mates(gene, gone, held, gene_map):
        return _BLOCK
    if gene not in gene_map.order:
        return ""
    place, run = gene_map.order.index(gene), 1
    for onward in gene_map.order[:place][::-1], gene_map.order[place + 1 :]:
        for other in onward:
            if other not in gone or gone[other].segment != gone[gene].segment:
                break
            run += 1
    return _NEIGHBOURS if run >= _RUN else ""


def _missing_mates(
    gene: str, gone: Collection[str], held: set[str], gene_map: GeneMap
) -> list[str]:
    """The other genes of its block that are missing, unless any of the block is there."""
    blocks = [block for block in gene_map.blocks if gene in block and not held & set(block)]
    return [other for block in blocks for other in block if other != gene and other in gone]


def _with_its_block(
    gene: str,
    gone: Mapping[int, Mapping[str, Placement]],
    held: Mapping[int, set[str]],
    gene_map: GeneMap,
) -> float:
    """How surely its block is missing from both chromosomes, or zero."""
    return min(
        max(
            (
                gone[side][g].confidence or 0
                for g in _missing_mates(gene, gone[side], held[side], gene_map)
            ),
            default=0,
        )
        for side in CHROMOSOMES
    )


def _family(gene: str) -> str:
    return re.split("[-S/]", gene)[0]

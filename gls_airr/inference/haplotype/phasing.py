"""From a sample and its genotype to a haplotype for each locus."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from gls_airr.bases import Ints
from gls_airr.inference.clones import Clones, find_clones
from gls_airr.inference.d_alleles.junctions import judged_clones
from gls_airr.inference.findings import POSSIBLE
from gls_airr.inference.genotype import Genotype, allele_order, genes_of
from gls_airr.inference.haplotype.absences import judged, one_copy_absences, undetected
from gls_airr.inference.haplotype.calls import Calls, call_clones
from gls_airr.inference.haplotype.gene_maps import gene_map
from gls_airr.inference.haplotype.linkage import MIN_CLONES, SURE, Linkage, Phase
from gls_airr.inference.haplotype.placements import (
    CHROMOSOMES,
    PRESENT,
    AnchorGene,
    Haplotype,
    Placement,
)
from gls_airr.inference.haplotype.states import BOTH
from gls_airr.inference.repertoire import Repertoire
from gls_airr.inference.sample import Sample
from gls_airr.inference.settings import CloneOptions
from gls_airr.loci import LOCUS, SEGMENTS, V

# A possible allele with this share of its gene may be what the other chromosome carries.
_DOUBTFUL_SHARE = 0.1


def infer_haplotypes(
    sample: Sample, genotype: Genotype, options: CloneOptions, only: Collection[str] | None = None
) -> list[Haplotype]:
    """For each locus with called alleles. `only` names the D and J genes that may be anchors."""
    loci = {finding.allele.locus for finding in genotype.called}
    return [
        phase_locus(repertoire, find_clones(repertoire, options), genotype, only)
        for locus, repertoire in sample.repertoires.items()
        if locus in loci
    ]


def phase_locus(
    repertoire: Repertoire, clones: Clones, genotype: Genotype, only: Collection[str] | None = None
) -> Haplotype:
    locus = repertoire.locus
    called = [finding for finding in genotype.called if finding.allele.locus == locus]
    called.sort(key=lambda finding: allele_order(finding.allele))
    possible = [f for f in genotype.candidates if f.status == POSSIBLE and f.allele.locus == locus]
    doubtful = [f.allele for f in possible if f.evidence.share >= _DOUBTFUL_SHARE]
    reads = judged_clones(repertoire, clones)
    known = gene_map(repertoire.reference.species, locus)
    calls = call_clones(repertoire, reads, called, [a for a in doubtful if a.kind.numbered], known)
    linkage = Linkage(calls, known)
    phase = linkage.phase(only)
    present = _with_duplications(list(_present(calls, phase)))
    detected = {gene for unit in calls.units for gene in unit.genes}
    detected |= {gene for finding in possible for gene in genes_of(finding.allele)}
    genes = {
        allele.gene: allele.segment
        for segment in calls.of
        for allele in repertoire.reference.select(segment)
        if allele.locus == locus and allele not in repertoire.reference.drafts
    }
    depth = Counter({segment: int((units >= 0).sum()) for segment, units in calls.of.items()})
    absences = [
        *one_copy_absences(calls.units, phase, {allele.gene for allele in doubtful}),
        *undetected(genes, detected, _strays(repertoire, reads, genotype), depth, known),
    ]
    placements = [*present, *judged(absences, present, known)]
    placements.sort(key=lambda p: (known.place(p.gene, p.segment), p.chromosome or 3))
    anchors = tuple(AnchorGene(a.name, sum(a.errors) / 2) for a in phase.anchors)
    tried = [
        pair.name
        for pair in linkage.heterozygous()
        if not SEGMENTS[pair.segment].numbered and (only is None or pair.name in only)
    ]
    why = "" if anchors else _why_unphased(locus, len(reads), tried, only is not None)
    return Haplotype(locus, tuple(placements), known.ordered, anchors, why)


def _why_unphased(locus: str, clones: int, tried: Sequence[str], chosen: bool) -> str:
    if not clones:
        return "no read holds both V and J"
    if tried:
        return f"too few clones link the alleles of {' or '.join(tried)} to those of other genes"
    partners = "D or J" if LOCUS[locus].has_d else "J"
    return f"no {'chosen ' * chosen}{partners} gene has two alleles"


def _present(calls: Calls, phase: Phase) -> Iterator[Placement]:
    anchors = {anchor.name for anchor in phase.anchors}
    for unit, states, (first, second) in zip(
        calls.units, phase.states, phase.clones.tolist(), strict=True
    ):
        state, note = int(states.argmax()), ""
        if not phase.anchors:
            note = "the locus has no anchor"
        elif states[state] < SURE or (
            first + second < MIN_CLONES and unit.allele.gene not in anchors
        ):
            note = "its clones with an anchor do not settle it"
        elif state == BOTH and len(unit.findings) > 1:
            note = "it differs from another allele only where V is trimmed"
        sides = (None,) if note else CHROMOSOMES if state == BOTH else (CHROMOSOMES[state],)
        for finding in unit.findings:
            allele = finding.allele
            twins = tuple(gene for gene in unit.genes if gene != allele.gene)
            for side in sides:
                confidence = float(states[state]) if side else None
                placement = Placement(
                    allele.gene, allele.segment, side, PRESENT, confidence, finding
                )
                yield replace(placement, clones=(first, second), twins=twins, note=note)


def _with_duplications(present: Sequence[Placement]) -> list[Placement]:
    copies: Counter[tuple[str, int | None]] = Counter(
        (p.gene, p.chromosome) for p in present if p.chromosome
    )
    return [replace(p, duplicated=copies[p.gene, p.chromosome] > 1) for p in present]


def _strays(repertoire: Repertoire, reads: Ints, genotype: Genotype) -> Counter[str]:
    """By gene, the clones that fit one of its reference alleles far better than any called one."""
    alleles = [a for a in genotype.alleles(V.name) if a.locus == repertoire.locus]
    mutations = repertoire.assign(alleles).mutations[reads]
    far = reads[mutations > repertoire.reads.mismatches[reads] + 1]
    known, strays = repertoire.known(V.name), Counter[str]()
    for index, count in enumerate(np.bincount(repertoire.reads.nearest[far]).tolist()):
        strays[known[index].gene] += count
    return strays

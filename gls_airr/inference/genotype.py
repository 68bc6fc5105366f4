"""One subject's findings together, and what they say of each gene."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from gls_airr.germline import LOCI, Allele, Reference, gene_of, name_order, segment_order
from gls_airr.inference.findings import CALLED, REJECTED, Finding
from gls_airr.loci import SEGMENTS, J

GENOTYPED, TOO_LITTLE_DATA, NOT_DETECTED = "genotyped", "too little data", "not detected"

# With fewer clones, a second allele in a fifth of the gene's cells would often go unseen.
MIN_GENE_CLONES = 20


@dataclass(frozen=True)
class Genotype:
    """The result for one subject."""

    called: tuple[Finding, ...]
    candidates: tuple[Finding, ...]
    summary: dict[str, Any]
    """What summary.json holds."""

    def alleles(self, segment: str = "V") -> tuple[Allele, ...]:
        return tuple(f.allele for f in self.called if f.allele.segment == segment)


class GeneStatus(NamedTuple):
    gene: str
    locus: str
    segment: str
    status: str
    clones: int


def allele_order(allele: Allele) -> tuple[object, ...]:
    return LOCI.index(allele.locus), segment_order(allele.segment), name_order(allele.name)


def allele_counts(findings: Sequence[Finding]) -> str:
    """Such as "50 V, 24 D and 6 J alleles". D is left out if there is none."""
    counts = Counter(finding.allele.kind for finding in findings)
    *first, last = (f"{counts[s]} {s.name}" for s in SEGMENTS.values() if s.anchored or counts[s])
    return f"{', '.join(first)} and {last} allele{'s' * (counts[J] != 1)}"


def detected_genes(findings: Sequence[Finding]) -> dict[str, GeneStatus]:
    """The status of each gene with a called or possible allele. Every output takes it from here."""
    called: Counter[str] = Counter()
    hinted: Counter[str] = Counter()
    examples = {}
    for finding in findings:
        if finding.status != REJECTED:
            tally = called if finding.status == CALLED else hinted
            for gene in genes_of(finding.allele):
                tally[gene] += finding.evidence.clones
                examples[gene] = finding.allele
    return {
        gene: GeneStatus(
            gene,
            allele.locus,
            allele.segment,
            GENOTYPED if called[gene] >= MIN_GENE_CLONES else TOO_LITTLE_DATA,
            called[gene] or hinted[gene],
        )
        for gene, allele in examples.items()
    }


def gene_statuses(reference: Reference, findings: Sequence[Finding]) -> list[GeneStatus]:
    """Every gene of the loci that have findings, called and candidate alike.

    A V gene that serves two loci has one status, from the clones of both.
    """
    loci = {finding.allele.locus for finding in findings}
    # A genotype of the first release says nothing of D genes.
    judged = {finding.allele.kind for finding in findings}
    alleles = [
        a for a in reference.alleles if a.locus in loci and (a.kind.anchored or a.kind in judged)
    ]
    alleles += [finding.allele for finding in findings if finding.status != REJECTED]
    examples = {(a.locus, gene): a for a in alleles for gene in genes_of(a)}
    detected = detected_genes(findings)
    statuses = [
        detected[gene]._replace(locus=locus)
        if gene in detected
        else GeneStatus(gene, locus, allele.segment, NOT_DETECTED, 0)
        for (locus, gene), allele in examples.items()
    ]
    return sorted(statuses, key=lambda s: (s.locus, segment_order(s.segment), name_order(s.gene)))


def genes_of(allele: Allele) -> list[str]:
    """Paralogues that share a sequence are detected together."""
    return list(dict.fromkeys([allele.gene, *map(gene_of, allele.aliases)]))

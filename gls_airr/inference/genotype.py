"""What the inference found: alleles and candidates, each with its evidence."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from gls_airr.germline import LOCI, Allele, Reference, gene_of, name_order, segment_order
from gls_airr.loci import SEGMENTS, J

CALLED, POSSIBLE, REJECTED = "called", "possible", "rejected"
GENOTYPED, TOO_LITTLE_DATA, NOT_DETECTED = "genotyped", "too little data", "not detected"

# With fewer clones, a second allele in a fifth of the gene's cells would often go unseen.
MIN_GENE_CLONES = 20


@dataclass(frozen=True)
class Evidence:
    """The counts behind an allele, as in the columns of genotype.tsv."""

    reads: int = 0
    """With each read's duplicate_count."""
    clones: int = 0
    unmutated: int = 0
    """Clones that hold an exact copy."""
    junctions: int = 0
    partners: int = 0
    """Different J genes of a V allele, or V genes of a D or J allele."""
    share: float = 0.0
    """Of the gene's clones."""
    first_position: int = 0
    """The span that the reads show: IMGT positions for a V, and from 1 for a D or J."""
    last_position: int = 0


@dataclass(frozen=True)
class SiteEvidence:
    """One change of an allele: how common it is in this subject, and by hypermutation alone."""

    change: str
    """Against the parent allele, such as G234T."""
    fraction: float
    """The share of this subject's clones of the allele and its parent that have the base."""
    usual: float
    """The share that hypermutation alone gives at this subject's mutation load."""
    usual_high: float
    """The 99th percentile of `usual` between people."""
    people: int
    """How many other people's clones `usual` rests on; 0 if it is estimated from the sample."""


@dataclass(frozen=True)
class Finding:
    """An allele of the set, or a candidate that stayed out of it."""

    allele: Allele
    status: str = CALLED
    confidence: float = 0.0
    """The probability that the subject carries it, or one that it is ambiguous with."""
    template: str = ""
    """The reference allele that a novel one is named after; empty for a known allele."""
    changes: tuple[str, ...] = ()
    """Against the template, such as G234T or del100-102."""
    aa_changes: tuple[str, ...] = ()
    """Such as M78I, by IMGT codon; a silent change has none."""
    ambiguous_with: tuple[str, ...] = ()
    """Reference alleles that these reads cannot tell from it."""
    reason: str = ""
    """Why a candidate stayed out."""
    compared_with: str = ""
    """The allele that comes closest to explaining its reads."""
    evidence: Evidence = Evidence()
    filters: tuple[str, ...] = ()
    """Named flags, as in a VCF. They may keep it out of the set, and leave `confidence` alone."""
    sites: tuple[SiteEvidence, ...] = ()
    paper_method: bool | None = None
    """Whether the paper's method has the allele in its set; None if unknown."""
    masked: tuple[str, ...] = ()
    """Spans of positions, such as 160-185, that were not judged from the reads."""
    source: str = ""
    """The database or file that names a known allele."""
    known_as: tuple[str, ...] = ()
    """Other names that its sequence has been given, each with the catalogue in brackets."""

    @property
    def novel(self) -> bool:
        return bool(self.template)

    @property
    def call(self) -> str:
        """Its name, or the names of a tie with commas between, as in AIRR's v_call."""
        return ",".join((self.allele.name, *self.ambiguous_with))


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

"""A haplotype, as the rows of haplotype.tsv."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from gls_airr.formats.tables import write_table
from gls_airr.inference.findings import Finding

PRESENT, DELETED, NOT_EXPRESSED = "present", "deleted", "not expressed"
CHROMOSOMES = (1, 2)
COLUMNS = (
    *("locus", "gene", "segment", "chromosome", "status", "allele", "sequence", "confidence"),
    *("novel", "clones", "clones_1", "clones_2", "duplicated", "twins", "anchors", "note"),
)


@dataclass(frozen=True)
class Placement:
    """An allele on a chromosome, or a gene's absence from one."""

    gene: str
    segment: str
    chromosome: int | None
    status: str
    confidence: float | None = None
    finding: Finding | None = None
    clones: tuple[int, int] = (0, 0)
    """Those of the allele, or of an absent gene, that have an anchor of each chromosome."""
    duplicated: bool = False
    """Whether the chromosome has another allele of the gene."""
    twins: tuple[str, ...] = ()
    """Other genes that the allele may belong to."""
    note: str = ""


@dataclass(frozen=True)
class AnchorGene:
    name: str
    error: float
    """The share of its clones that point to the wrong chromosome."""


@dataclass(frozen=True)
class Haplotype:
    locus: str
    placements: tuple[Placement, ...]
    """From J outward, if `ordered`."""
    ordered: bool
    anchors: tuple[AnchorGene, ...]
    why_unphased: str = ""
    """Set if there is no anchor."""

    def of(self, finding: Finding) -> list[Placement]:
        return [placement for placement in self.placements if placement.finding == finding]

    def chromosomes(self, finding: Finding) -> tuple[int, ...]:
        return tuple(placement.chromosome for placement in self.of(finding) if placement.chromosome)


def write_haplotypes(path: Path, haplotypes: Iterable[Haplotype]) -> None:
    write_table(path, COLUMNS, haplotype_rows(haplotypes))


def haplotype_rows(haplotypes: Iterable[Haplotype]) -> list[list[object]]:
    return [_row(haplotype, p) for haplotype in haplotypes for p in haplotype.placements]


def _row(haplotype: Haplotype, placement: Placement) -> list[object]:
    p, finding = placement, placement.finding
    return [
        *(haplotype.locus, p.gene, p.segment, p.chromosome, p.status),
        *((finding.allele.name, finding.allele.sequence) if finding else (None, None)),
        None if p.confidence is None else round(p.confidence, 4),
        *((finding.novel, finding.evidence.clones) if finding else (None, None)),
        *p.clones,
        p.duplicated if finding else None,
        ",".join(p.twins),
        ",".join(anchor.name for anchor in haplotype.anchors),
        p.note,
    ]

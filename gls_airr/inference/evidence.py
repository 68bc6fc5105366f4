"""What stands behind an allele: its counts, and each change beside hypermutation."""

from dataclasses import dataclass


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

"""An allele or a candidate, with the verdict on it."""

from dataclasses import dataclass, field

from gls_airr.germline import Allele
from gls_airr.inference.evidence import Evidence, SiteEvidence

CALLED, POSSIBLE, REJECTED = "called", "possible", "rejected"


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
    evidence: Evidence = field(default_factory=Evidence)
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

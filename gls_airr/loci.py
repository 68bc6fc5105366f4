"""What differs between loci, and between gene segments. Other modules ask these descriptions.

A new locus needs one more entry in LOCUS, and a reference with its V and J alleles.
"""

from dataclasses import dataclass
from functools import partial

IMMUNOGLOBULIN, T_CELL_RECEPTOR = "immunoglobulin", "T cell receptor"


@dataclass(frozen=True)
class Locus:
    name: str
    """Three letters, with which the names of its genes begin."""
    has_d: bool
    mutates: bool
    """Whether its rearranged genes undergo somatic hypermutation."""
    private_junctions: bool
    """Whether its junctions are so diverse that similar ones mark one clone."""
    clone_locus: str | None = None
    """The locus whose chain in the same cell says which clone a chain of this one belongs to."""
    typical_j: str = ""
    """A typical J from its conserved codon on, by which that codon is found in a reference's J
    alleles. If empty, those of the other loci are tried."""
    diverse_j: bool = False
    """Whether some of its J genes are little like the typical one."""
    receptor: str = IMMUNOGLOBULIN
    shares_v_with: str | None = None
    """A locus whose V genes rearrange with this one's J genes too. The J tells a read's locus."""
    keeps_orf: bool = False
    """Whether the genes that IMGT classes as ORF are used, as rearranging often enough."""


@dataclass(frozen=True)
class Segment:
    name: str
    numbered: bool
    """Whether it has IMGT's numbering and gaps, and its frame ends at the conserved cysteine."""
    measures_load: bool
    """Whether a clone's mutation load is counted in this segment."""
    anchor_codon: int | None = None
    """The IMGT number of its conserved codon. A segment with none has no one reading frame."""
    partner: str = ""
    """The segment at the other end of the junction, whose variety shows many rearrangements."""

    @property
    def anchored(self) -> bool:
        return self.anchor_codon is not None


V = Segment("V", numbered=True, measures_load=True, anchor_codon=104, partner="J")
D = Segment("D", numbered=False, measures_load=False, partner="V")
J = Segment("J", numbered=False, measures_load=False, anchor_codon=118, partner="V")
# Both are in the order of the outputs.
SEGMENTS = {segment.name: segment for segment in (V, D, J)}

_t_cell_locus = partial(Locus, mutates=False, receptor=T_CELL_RECEPTOR, keeps_orf=True)
LOCUS = {
    locus.name: locus
    for locus in (
        Locus(
            "IGH",
            has_d=True,
            mutates=True,
            private_junctions=True,
            typical_j="TGGGGCCAGGGGACCCTGGTCACCGTCTCCT",
        ),
        Locus(
            "IGK",
            has_d=False,
            mutates=True,
            private_junctions=False,
            clone_locus="IGH",
            typical_j="TTCGGCCAAGGGACCAAGCTGGAGATCAAAC",
        ),
        Locus(
            "IGL",
            has_d=False,
            mutates=True,
            private_junctions=False,
            clone_locus="IGH",
            typical_j="TTCGGCGGAGGGACCAAGCTGACCGTCCTAG",
        ),
        _t_cell_locus(
            "TRA",
            has_d=False,
            private_junctions=False,
            clone_locus="TRB",
            shares_v_with="TRD",
            typical_j="TTTGGAACAGGGACCAAACTGACAGTCAAAC",
            diverse_j=True,
        ),
        _t_cell_locus(
            "TRB", has_d=True, private_junctions=True, typical_j="TTTGGGGAAGGGACCAGGCTCACTGTTCTAG"
        ),
        _t_cell_locus(
            "TRG",
            has_d=False,
            private_junctions=False,
            clone_locus="TRD",
            typical_j="TTTGCCAAAGGAACAAAGCTCATAGTAACTG",
        ),
        _t_cell_locus(
            "TRD",
            has_d=True,
            private_junctions=True,
            shares_v_with="TRA",
            typical_j="TTTGGAAAAGGAACCCATCTGATTGTGGAAC",
        ),
    )
}


def locus_pattern() -> str:
    """A regular expression for the name of any locus."""
    return f"(?:{'|'.join(LOCUS)})"

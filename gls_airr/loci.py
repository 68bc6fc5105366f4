"""What differs between loci, and between gene segments. Other modules ask these descriptions."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Locus:
    name: str
    has_d: bool
    mutates: bool
    """Whether its rearranged genes undergo somatic hypermutation."""
    private_junctions: bool
    """Whether its junctions are so diverse that similar ones mark one clone."""
    clone_locus: str | None = None
    """The locus whose chain in the same cell says which clone a chain of this one belongs to."""


@dataclass(frozen=True)
class Segment:
    name: str
    numbered: bool
    """Whether it has IMGT's numbering and gaps, and its frame ends at the conserved cysteine."""
    measures_load: bool
    """Whether a clone's mutation load is counted in this segment."""


V = Segment("V", numbered=True, measures_load=True)
D = Segment("D", numbered=False, measures_load=False)
J = Segment("J", numbered=False, measures_load=False)
SEGMENTS = {segment.name: segment for segment in (V, D, J)}

LOCUS = {
    locus.name: locus
    for locus in (
        Locus("IGH", has_d=True, mutates=True, private_junctions=True),
        Locus("IGK", has_d=False, mutates=True, private_junctions=False, clone_locus="IGH"),
        Locus("IGL", has_d=False, mutates=True, private_junctions=False, clone_locus="IGH"),
    )
}

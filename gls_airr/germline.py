"""Germline alleles and sets of them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from gls_airr.loci import LOCUS, SEGMENTS, Segment

LOCI = tuple(LOCUS)
SPECIES = ("human", "mouse-c57bl6", "mouse-balbc", "macaque")

# The most bases that a V may have through its conserved cysteine codon.
MAX_V_CORE = 320
MAX_D_LENGTH = 63

Ties = Mapping[str, tuple[str, ...]]

_ANY_BASE = str.maketrans("ACGT", "NNNN")


@lru_cache(maxsize=4096)
def _positions(gapped: str) -> tuple[int, ...]:
    """Thousands of candidates share a few patterns of gaps."""
    return tuple(i for i, base in enumerate(gapped, 1) if base != ".")


@dataclass(frozen=True)
class Allele:
    """One germline V, D or J sequence."""

    name: str
    locus: str
    segment: str
    """V, D or J."""
    gapped: str
    """Upper case. A V has IMGT's dots; a D or J has none."""
    anchor: int = -1
    """Index in `sequence` of the conserved codon: Cys 104 in a V, Trp or Phe 118 in a J."""
    aliases: tuple[str, ...] = ()
    """Other names of the same sequence."""

    @cached_property
    def sequence(self) -> str:
        return self.gapped.replace(".", "")

    @cached_property
    def positions(self) -> tuple[int, ...]:
        """The 1-based IMGT position of each base of `sequence`."""
        return _positions(self.gapped.translate(_ANY_BASE))

    @property
    def kind(self) -> Segment:
        """The description of its segment."""
        return SEGMENTS[self.segment]

    @property
    def gene(self) -> str:
        return self.name.partition("*")[0]

    @property
    def core(self) -> str:
        """A V through its cysteine codon: the part that recombination leaves alone."""
        return self.sequence[: self.anchor + 3]


@dataclass(frozen=True)
class DroppedAllele:
    """A reference record that is not used, and why."""

    name: str
    reason: str


@dataclass(frozen=True)
class Organism:
    name: str
    """Such as Homo sapiens."""
    taxon: str = ""
    """Such as NCBITAXON:9606; empty if unknown."""
    subgroup: str = ""
    subgroup_type: str = ""
    """AIRR's word for what `subgroup` is, such as strain."""


@dataclass(frozen=True)
class Statement:
    """What a reference file says of one of its alleles. What it does not say is empty."""

    organism: Organism | None = None
    functional: bool | None = None
    germline_set_ref: str = ""
    allele_description_ref: str = ""


@dataclass(frozen=True)
class Reference:
    """The alleles that reads are aligned to. No two of a segment share a name or a sequence."""

    alleles: tuple[Allele, ...]
    species: str = "human"
    sources: tuple[str, ...] = ()
    """For a person: each bundled release or file name that the alleles came from."""
    dropped: tuple[DroppedAllele, ...] = ()
    nonfunctional: tuple[Allele, ...] = ()
    """Full-length V alleles among the dropped. If reads show one, it keeps its own name."""
    statements: Mapping[str, Statement] = field(default_factory=dict, compare=False)
    """By sequence, for each allele that came from a file."""
    ties: Ties = field(default_factory=dict, compare=False)
    """In a personal set: by name, the alleles that the subject's reads could not tell from it."""

    def named(self, name: str) -> Allele | None:
        """The allele with this name, or else with this alias."""
        alleles = (*self.alleles, *self.nonfunctional)
        named = next((allele for allele in alleles if allele.name == name), None)
        return named or next((allele for allele in alleles if name in allele.aliases), None)

    def select(self, segment: str, locus: str | None = None) -> tuple[Allele, ...]:
        return tuple(a for a in self.alleles if a.segment == segment and locus in (None, a.locus))


def segment_order(segment: str) -> int:
    return list(SEGMENTS).index(segment)


def name_order(name: str) -> tuple[tuple[str, int], ...]:
    """A sort key that puts IGHV1-2 before IGHV1-18."""
    parts = re.findall(r"([^0-9]*)([0-9]{0,9})", name)
    return tuple((text, int(number or -1)) for text, number in parts)

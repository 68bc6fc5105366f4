"""Germline alleles and sets of them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from gls_airr.loci import LOCUS, SEGMENTS, Segment

LOCI = tuple(LOCUS)
SPECIES = (
    *("human", "mouse-c57bl6", "mouse-balbc", "macaque"),
    *("cynomolgus", "rat", "rabbit", "alpaca"),
)

# The most bases that a V may have through its conserved cysteine codon.
MAX_V_CORE = 320
MAX_D_LENGTH = 63

Ties = Mapping[str, tuple[str, ...]]

_ANY_BASE = str.maketrans("ACGT", "NNNN")
_NAME_PARTS = re.compile(r"([^0-9]*)([0-9]{0,9})")
_CHANGES = re.compile(r"(_([ACGT][0-9]+[ACGT]|ins[0-9]+[ACGT]+|del[0-9]+-[0-9]+))+$")


def gene_of(name: str) -> str:
    """A name with no allele number, such as an accession, is a gene of its own."""
    gene, numbered, _ = name.partition("*")
    return gene if numbered else _CHANGES.sub("", name)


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
    provisional: bool = field(default=False, compare=False)
    """Whether it is one of `Reference.provisional`."""
    group: str = ""
    """Its likely gene, if its name comes from its sequence and so tells none."""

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

    @cached_property
    def gene(self) -> str:
        return self.group or gene_of(self.name)

    @cached_property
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
    """What a reference says of one of its alleles. What it does not say is empty."""

    organism: Organism | None = None
    functional: bool | None = None
    germline_set_ref: str = ""
    allele_description_ref: str = ""
    file: str = ""
    """The name of the user's file that holds it."""
    release: str = ""
    """Or the bundled release, which begins with the name of its database."""

    @property
    def source(self) -> str:
        return self.file or self.release.partition(" ")[0]


@dataclass(frozen=True)
class Catalogue:
    """Alleles that others have seen. They name no allele, and change no call."""

    name: str
    alleles: tuple[tuple[str, str], ...]
    """Names and sequences."""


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
    """By sequence."""
    ties: Ties = field(default_factory=dict, compare=False)
    """In a personal set: by name, the alleles that the subject's reads could not tell from it."""
    provisional: tuple[Allele, ...] = ()
    """Whole alleles that only IMGT has, beside OGRDB's. Some are errors, so they need more proof.
    If reads show one, it keeps its own name."""
    catalogues: tuple[Catalogue, ...] = field(default=(), compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)
    organism: Organism | None = None
    """The subject's species, if the user has named it."""
    drafts: frozenset[Allele] = field(default=frozenset(), compare=False)
    """Those of `alleles` that were drawn from the subject's reads, and are as unproven as novel."""

    @property
    def unaligned(self) -> tuple[Allele, ...]:
        """The alleles that have a name, but that no read is aligned to."""
        return (*self.nonfunctional, *self.provisional)

    def named(self, name: str) -> Allele | None:
        """The allele with this name, or else with this alias."""
        return self._by_name.get(name)

    @cached_property
    def _by_name(self) -> dict[str, Allele]:
        last_first = (*self.alleles, *self.unaligned)[::-1]
        aliases = {alias: allele for allele in last_first for alias in allele.aliases}
        return aliases | {allele.name: allele for allele in last_first}

    def select(self, segment: str, locus: str | None = None) -> tuple[Allele, ...]:
        """With a locus, the alleles that it shares with another are included."""
        if (segment, locus) not in self._selected:
            alleles = tuple(a for a in self.alleles if a.segment == segment)
            self._selected[segment, locus] = of_locus(alleles, locus) if locus else alleles
        return self._selected[segment, locus]

    @cached_property
    def _selected(self) -> dict[tuple[str, str | None], tuple[Allele, ...]]:
        return {}


def of_locus(alleles: Iterable[Allele], locus: str) -> tuple[Allele, ...]:
    """Its own alleles, and then as its own those of further V genes that it shares."""
    alleles, lender = tuple(alleles), LOCUS[locus].shares_v_with
    own = [allele for allele in alleles if allele.locus == locus]
    genes = {allele.gene for allele in own} if lender else ()
    lent = (a for a in alleles if a.locus == lender and a.kind.numbered and a.gene not in genes)
    return (*own, *(replace(allele, locus=locus) for allele in lent))


def segment_order(segment: str) -> int:
    return list(SEGMENTS).index(segment)


@lru_cache(maxsize=32_768)
def name_order(name: str) -> tuple[tuple[str, int], ...]:
    """A sort key that puts IGHV1-2 before IGHV1-18."""
    return tuple([(text, int(number or -1)) for text, number in _NAME_PARTS.findall(name)])

"""Sets of V alleles, each cut down to the part that reads can see."""

import re
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from gls_airr.comparison.settings import ComparisonSettings
from gls_airr.errors import GlsAirrError, InputError
from gls_airr.formats.fasta import read_fasta
from gls_airr.formats.sources import StrPath, display_name
from gls_airr.formats.text import quoted
from gls_airr.germline import Allele, Reference
from gls_airr.loci import D, J, V, locus_pattern
from gls_airr.reference.numbering import Templates

_MIN_LENGTH = 100
_MIN_IDENTITY = 0.55
_NOT_DNA = re.compile("[^ACGTNRYKMSWBDHV]")
_V_NAME = re.compile(rf"[^\s|]*{locus_pattern()}{V.name}[^\s|]*")
_D_OR_J_NAME = re.compile(f"{locus_pattern()}[{D.name}{J.name}]")


@dataclass(frozen=True)
class Visible:
    """The bases that are compared. They are lined up from the cysteine codon."""

    bases: str
    shortfall: int
    """How far before the end of that codon they stop."""

    def matches(self, other: "Visible") -> bool:
        """Whether the two are the same wherever both have bases."""
        mine = self.bases[: len(self.bases) - max(other.shortfall - self.shortfall, 0)]
        theirs = other.bases[: len(other.bases) - max(self.shortfall - other.shortfall, 0)]
        return bool(mine and theirs) and (mine.endswith(theirs) or theirs.endswith(mine))


@dataclass(frozen=True)
class Member:
    allele: Allele
    visible: Visible
    marks: frozenset[str] = frozenset()
    """The words of its header. In a true set, `novel` and `optional` have a meaning."""


@dataclass(frozen=True)
class AlleleSet:
    label: str
    members: tuple[Member, ...]


class SetReader:
    """Numbers the sequences of any set from one reference."""

    def __init__(self, reference: Reference, settings: ComparisonSettings | None = None) -> None:
        self._settings = settings or ComparisonSettings()
        self._known = tuple(a for a in (*reference.alleles, *reference.unaligned) if a.kind is V)
        self._templates = Templates(reference.select(V.name))
        self._numbered = {a.sequence: (a.locus, a.gapped, a.anchor) for a in self._known}

    @cached_property
    def known(self) -> tuple[Member, ...]:
        return tuple(Member(allele, self._visible(allele)) for allele in self._known)

    def from_records(self, label: str, records: Mapping[str, str]) -> AlleleSet:
        """A set from sequences by FASTA header."""
        return AlleleSet(label, tuple(self._member(*record) for record in records.items()))

    def from_file(self, label: str, path: StrPath) -> AlleleSet:
        members = []
        for record in read_fasta(path):
            if _D_OR_J_NAME.search(record.name) and not _V_NAME.search(record.name):
                continue
            try:
                members.append(self._member(record.name, record.sequence))
            except GlsAirrError as error:
                raise InputError(display_name(path), str(error), record.line) from None
        if not members:
            raise InputError(display_name(path), "holds no V allele")
        return AlleleSet(label, tuple(members))

    def _member(self, header: str, sequence: str) -> Member:
        words = header.split() or ["unnamed"]
        # IMGT's headers start with an accession number, and have the name after a bar.
        name = found[0] if "|" in words[0] and (found := _V_NAME.search(header)) else words[0]
        bases = re.sub("[.-]", "", sequence.upper()).replace("U", "T").strip("N")
        if bad := _NOT_DNA.search(bases):
            raise GlsAirrError(f"{quoted(name)} is not DNA: it has {quoted(bad[0])}")
        if len(bases) < _MIN_LENGTH:
            raise GlsAirrError(f"{quoted(name)} has {len(bases)} bases, too few for a V allele")
        if bases not in self._numbered:
            numbering = self._templates.number(bases)
            if numbering.identity < _MIN_IDENTITY:
                raise GlsAirrError(f"{quoted(name)} is not like any V allele of the reference")
            self._numbered[bases] = numbering.template.locus, numbering.gapped, numbering.anchor
        locus, gapped, anchor = self._numbered[bases]
        allele = Allele(name, locus, V.name, gapped, anchor)
        return Member(allele, self._visible(allele), frozenset(words[1:]))

    def _visible(self, allele: Allele) -> Visible:
        start = bisect_right(allele.positions, self._settings.ignore_5prime)
        stop = min(allele.anchor + 3 - self._settings.ignore_3prime, len(allele.sequence))
        return Visible(allele.sequence[start:stop], allele.anchor + 3 - stop)

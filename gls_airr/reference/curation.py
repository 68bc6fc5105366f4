"""From a file's entries to alleles: locus, numbering, and the paper's filter."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from gls_airr.germline import (
    LOCI,
    MAX_D_LENGTH,
    MAX_V_CORE,
    Allele,
    gene_of,
    name_order,
    segment_order,
)
from gls_airr.loci import LOCUS
from gls_airr.reference.entries import CONSTANT, ORF, Entry
from gls_airr.reference.imgt_columns import CYS_COLUMN
from gls_airr.reference.j_motif import j_anchor, j_locus
from gls_airr.reference.numbering import MIN_IDENTITY, Templates

_MIN_LEADER = 12
_MIN_UNNAMED_V = 100
# Many rabbit and T cell receptor genes begin a codon or two after IMGT's first.
_MOST_LATE_START = 6
# The most columns that a species' own IMGT alignment adds before the cysteine.
_MOST_EXTRA_COLUMNS = 30
OTHER_KIND = "not a V, D or J gene"
_CYSTEINE = ("TGT", "TGC")
_STOPS = ("TAA", "TAG", "TGA")
_NOVEL_SUFFIX = re.compile(r"\*[^_]*_[A-Za-z0-9]")


class Verdict(NamedTuple):
    allele: Allele
    reason: str = ""
    """Why the allele is not used; empty if it is."""
    nonfunctional: bool = False
    """Whether it is a full-length V, dropped only for not being functional."""


def _shown_anchor(dotted: str) -> int | None:
    """The index of Cys 104, if the text has gaps that put it in its column, after a Tyr."""
    if "." not in dotted.lstrip("."):
        return None
    for column in range(CYS_COLUMN, CYS_COLUMN + _MOST_EXTRA_COLUMNS + 1, 3):
        before = dotted[:column].replace(".", "")
        if dotted[column : column + 3] in _CYSTEINE and "TA" in (before[-6:-4], before[-3:-1]):
            return len(before) if _gaps_stand(dotted, len(before)) else None
    return None


def _gaps_stand(dotted: str, anchor: int) -> bool:
    """Whether they put the cysteine in IMGT's column, or some whole codons after it."""
    columns = [column for column, letter in enumerate(dotted) if letter != "."]
    if "." not in dotted or anchor >= len(columns):
        return False
    extra, gaps = columns[anchor] - CYS_COLUMN, re.finditer(r"\.+", dotted)
    in_codons = all(gap.start() % 3 == gap.end() % 3 == 0 for gap in gaps)
    return extra == 0 or (in_codons and extra in range(3, _MOST_EXTRA_COLUMNS + 1, 3))


class Curator:
    """Judges entries by the alleles that are known already."""

    def __init__(
        self,
        known: Sequence[Allele],
        entries: Iterable[tuple[Entry, str]] = (),
        models: Iterable[Allele] = (),
    ) -> None:
        """The gapped `entries` and the `models` only lend their numbering."""
        self._known = {allele.sequence: allele for allele in known}
        gapped = [
            Allele(entry.name, entry.locus, "V", dotted, anchor)
            for entry, dotted in entries
            if entry.kind and entry.kind.numbered and entry.locus in LOCI and dotted[0] != "."
            if (anchor := _shown_anchor(dotted)) and anchor % 3 == 0
        ]
        self._models = [allele for allele in (*gapped, *known, *models) if allele.kind.numbered]
        self._templates: dict[str, Templates] = {}

    def _templates_for(self, locus: str) -> Templates:
        if locus not in self._templates:
            own = [allele for allele in self._models if allele.locus == locus]
            self._templates[locus] = Templates(own or self._models)
        return self._templates[locus]

    def numbered_v(self, entry: Entry, dotted: str, trim: bool = False) -> Allele | None:
        """None if the sequence is like no V. With `trim`, a leader is cut off."""
        bases = dotted.replace(".", "")
        known = self._known.get(bases)
        if known and known.kind.numbered:
            locus, gapped, anchor = known.locus, known.gapped, known.anchor
        elif (shown := _shown_anchor(dotted)) and entry.locus in LOCI:
            locus, gapped, anchor = entry.locus, dotted, shown
        else:
            templates = self._templates_for(entry.locus)
            numbering = templates.number(bases)
            if trim and numbering.lead >= _MIN_LEADER:
                numbering = templates.number(bases[numbering.lead :])
            if numbering.identity < MIN_IDENTITY:
                return None
            locus, gapped, anchor = numbering.template.locus, numbering.gapped, numbering.anchor
        if gapped.replace(".", "") == bases and _gaps_stand(dotted, anchor):
            gapped = dotted
        locus = entry.locus if entry.locus in LOCI else locus
        return Allele(entry.name, locus, "V", gapped, anchor, entry.aliases)

    def judge(self, entry: Entry, dotted: str) -> Verdict | None:
        """None if neither the name nor the sequence tells what the entry is."""
        bases = dotted.replace(".", "")
        if not (entry.locus and entry.segment) and entry.segment != CONSTANT:
            locus, segment = self._guess_kind(entry, dotted)
            if not segment:
                return None
            entry = replace(entry, locus=entry.locus or locus, segment=segment)
        plain = Allele(entry.name, entry.locus, entry.segment, bases, aliases=entry.aliases)
        if entry.locus not in LOCI or entry.kind is None:
            return Verdict(replace(plain, segment=CONSTANT), OTHER_KIND)
        known = self._known.get(bases)
        if known and (known.locus, known.segment) != (entry.locus, entry.segment):
            return Verdict(plain, f"has the sequence of {known.name}")
        if not plain.kind.anchored:
            return Verdict(plain, "too long for a D" if len(bases) > MAX_D_LENGTH else "")
        if not plain.kind.numbered:
            anchor = j_anchor(bases, entry.locus)
            if anchor is None:
                return Verdict(plain, "no conserved Trp or Phe codon found")
            return Verdict(replace(plain, anchor=anchor))
        allele = self.numbered_v(entry, dotted, trim=True)
        if allele is None:
            return Verdict(plain, f"not like any {entry.locus}V allele")
        return self._filter_v(allele, entry.fault)

    def _guess_kind(self, entry: Entry, dotted: str) -> tuple[str, str]:
        bases = dotted.replace(".", "")
        if known := self._known.get(bases):
            return known.locus, known.segment
        if len(bases) >= _MIN_UNNAMED_V:
            allele = self.numbered_v(entry, dotted)
            return (allele.locus, "V") if allele else ("", "")
        if locus := j_locus(bases):
            return locus, "J"
        if re.match(r"(?i)(DH|D)[-_]?[0-9]", entry.name):
            return next(name for name, locus in LOCUS.items() if locus.has_d), "D"
        return "", ""

    def _filter_v(self, allele: Allele, label: str) -> Verdict:
        if len(allele.core) < allele.anchor + 3:
            return Verdict(allele, "partial: ends before the conserved cysteine")
        if len(allele.core) > MAX_V_CORE:
            return Verdict(allele, f"over {MAX_V_CORE} bases up to the conserved cysteine")
        if allele.sequence in self._known or _is_novel(allele.name):
            return Verdict(allele)
        if allele.positions[0] - 1 not in range(0, _MOST_LATE_START + 1, 3):
            return Verdict(allele, "partial: lacks the 5′ end")
        if allele.core.strip("ACGT"):
            return Verdict(allele, "has ambiguous bases")
        excused = label == ORF and LOCUS[allele.locus].keeps_orf
        fault = label if label and not excused else coding_fault(allele)
        return Verdict(allele, f"non-functional: {fault}", True) if fault else Verdict(allele)


def _is_novel(name: str) -> bool:
    return bool(_NOVEL_SUFFIX.search(name)) if "*" in name else gene_of(name) != name


def coding_fault(allele: Allele) -> str:
    if allele.anchor % 3:
        return "frameshift"
    if any(allele.core[i : i + 3] in _STOPS for i in range(0, allele.anchor, 3)):
        return "stop codon"
    return "" if allele.core[-3:] in _CYSTEINE else "no conserved cysteine"


def merged(alleles: Iterable[Allele], preferred: Collection[str] = ()) -> tuple[Allele, ...]:
    """One allele for each sequence of a segment, in an order that ignores that of the input."""
    groups = defaultdict(list)
    for allele in alleles:
        groups[allele.segment, allele.sequence].append(allele)
    distinct = []
    for group in groups.values():
        first = min(
            group,
            key=lambda a: (a.name not in preferred, "_" in a.name, name_order(a.name), a.name),
        )
        names = {name for a in group for name in (a.name, *a.aliases)} - {first.name}
        distinct.append(replace(first, aliases=tuple(sorted(sorted(names), key=name_order))))
    return in_order(distinct)


def in_order(alleles: Iterable[Allele]) -> tuple[Allele, ...]:
    return tuple(
        sorted(
            alleles, key=lambda a: (a.locus, segment_order(a.segment), name_order(a.name), a.name)
        )
    )

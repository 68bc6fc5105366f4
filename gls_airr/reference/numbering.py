"""IMGT numbering of a V allele, from the nearest allele that has it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from gls_airr.bases import NO_GERMLINE, Codes, Ints, Mask, encode, kmer_codes
from gls_airr.germline import Allele
from gls_airr.reference.bundle import bundled_alleles
from gls_airr.reference.imgt_columns import (
    CYS_COLUMN,
    REGION_ENDS,
    align_to_columns,
    gapped_text,
    in_framework,
)

_KMER = 7
_MIN_OVERLAP = 100
_MOST_TRIED = 6
# Random DNA and V genes of another locus reach about 0.5, and mouse against human 0.64.
MIN_IDENTITY = 0.55


class Numbering(NamedTuple):
    gapped: str
    anchor: int
    """Past the end of a sequence that stops short of the cysteine."""
    template: Allele
    identity: float
    """The share of matches with the template, where the two overlap."""
    lead: int
    """How many bases come before the template's first."""


def number_v(sequence: str, gapped_alleles: Sequence[Allele]) -> tuple[str, int]:
    """IMGT-gapped text and the index of the Cys codon, from the nearest of the gapped alleles."""
    numbering = _templates(tuple(gapped_alleles)).number(sequence)
    return numbering.gapped, numbering.anchor


class Templates:
    """Gapped V alleles that lend their numbering to others."""

    def __init__(self, alleles: Sequence[Allele]) -> None:
        self._alleles = [a for a in alleles if a.kind.numbered and len(a.core) == a.anchor + 3]
        if not self._alleles:
            raise ValueError("numbering needs at least one full-length V allele")
        self._lengths = np.array([len(allele.core) for allele in self._alleles])
        self._cores: Codes = np.full(
            (len(self._alleles), self._lengths.max()), NO_GERMLINE, np.uint8
        )
        for row, allele in zip(self._cores, self._alleles, strict=True):
            row[: len(allele.core)] = encode(allele.core)

    def number(self, sequence: str) -> Numbering:
        return self._by_substitution(sequence) or self._by_alignment(sequence)

    def _by_substitution(self, sequence: str) -> Numbering | None:
        """The usual case: a template differs by scattered substitutions alone."""
        codes = encode(sequence)[: self._cores.shape[1]]
        matches = self._cores[:, : len(codes)] == codes
        overlaps = np.minimum(self._lengths, len(codes))
        mismatches = overlaps - matches.sum(axis=1)
        best = int(mismatches.argmin())
        template, length = self._alleles[best], int(overlaps[best])
        if length < _MIN_OVERLAP or mismatches[best] > length // 8:
            return None
        # An indel shows as a dense run of mismatches.
        wrong = np.flatnonzero(~matches[best, :length])
        if (wrong[4:] - wrong[:-4] < 10).any() or (wrong >= length - 9).sum() > 2:
            return None
        bases = iter(sequence)
        pattern = template.gapped[: template.positions[length - 1]]
        gapped = "".join([c if c == "." else next(bases) for c in pattern]) + sequence[length:]
        return Numbering(gapped, template.anchor, template, 1 - len(wrong) / length, 0)

    @cached_property
    def _kmers(self) -> Ints:
        return kmer_codes(self._cores, _KMER)

    @cached_property
    def _usable(self) -> Mask:
        """The templates that are whole and in frame, and have no insertion of their own."""
        whole = np.array([a.gapped[0] != "." and a.anchor % 3 == 0 for a in self._alleles])
        kinds = [(a.locus, a.positions[a.anchor]) for a in self._alleles]
        usual = {locus: place for (locus, place), _ in Counter(kinds).most_common()[::-1]}
        usable: Mask = whole & [place in (CYS_COLUMN + 1, usual[locus]) for locus, place in kinds]
        return usable

    def _by_alignment(self, sequence: str) -> Numbering:
        present: Mask = np.zeros(4**_KMER, bool)
        present[kmer_codes(encode(sequence.ljust(_KMER, "N")), _KMER)] = True
        # Padding reads as a run of A.
        present[0] = False
        shared = present[self._kmers].sum(axis=1) + 1
        ranked = [self._alleles[i] for i in np.argsort(-shared * self._usable, kind="stable")]
        genes = {allele.gene: allele for allele in ranked[::-1]}
        tried = []
        # For a gene with no close relative, shared k-mers are mostly chance.
        for gene in list(dict.fromkeys(allele.gene for allele in ranked))[:_MOST_TRIED]:
            tried.append(self._aligned(sequence, genes[gene]))
            if tried[-1].identity >= MIN_IDENTITY:
                break
        return max(tried, key=lambda numbering: numbering.identity)

    @staticmethod
    def _aligned(sequence: str, nearest: Allele) -> Numbering:
        template = _in_standard_columns(nearest)
        pairs = align_to_columns(sequence, template.gapped)
        if not pairs:
            return Numbering(sequence, template.anchor, nearest, 0.0, 0)
        column, index = next((pair for pair in pairs if pair[0] >= CYS_COLUMN), pairs[-1])
        ahead = CYS_COLUMN - column - template.gapped[column:CYS_COLUMN].count(".")
        same = [template.gapped[c : c + 1] == sequence[i] for c, i in pairs if in_framework(c)]
        # A short chance overlap must not pass for likeness.
        span = max(len(same), min(len(sequence), len(template.core)) * 2 // 3, 75)
        lead = max(pairs[0][1] - pairs[0][0], 0)
        gapped = gapped_text(sequence, pairs)
        if template is not nearest:
            gapped = _in_own_columns(replace(nearest, gapped=gapped), template, nearest)
        return Numbering(gapped, max(index + ahead, 0), nearest, sum(same) / span, lead)


def _in_own_columns(allele: Allele, standard: Allele, own: Allele) -> str:
    """Move each base as far as the template's moves between its two numberings."""
    positions, before = np.array(allele.positions), np.array(standard.positions)
    moves = np.append(0, own.positions - before)[np.searchsorted(before, positions, "right")]
    steps = np.arange(len(positions))
    columns = np.maximum.accumulate(positions + moves - 1 - steps) + steps
    letters = np.full(columns[-1] + 1, ".")
    letters[columns] = list(allele.sequence)
    return "".join(letters)


@cache
def _in_standard_columns(allele: Allele) -> Allele:
    """IMGT gives the V genes of some species extra columns. This numbers one as a human V."""
    if allele.positions[allele.anchor] == CYS_COLUMN + 1:
        return allele
    human = [a for a in bundled_alleles("human") if a.kind.numbered]
    human = [a for a in human if a.positions[a.anchor] == CYS_COLUMN + 1]
    own = [a for a in human if a.locus == allele.locus]
    return replace(allele, gapped=number_v(allele.sequence, own or human)[0])


def region_ends(allele: Allele) -> list[int]:
    """How many of a V's bases there are up to the end of FR1, CDR1, FR2, CDR2 and FR3."""
    gapped = _in_standard_columns(allele).gapped
    return [*(len(gapped[:end].replace(".", "")) for end in REGION_ENDS[:-1]), allele.anchor + 3]


@lru_cache(maxsize=8)
def _templates(alleles: tuple[Allele, ...]) -> Templates:
    return Templates(alleles)

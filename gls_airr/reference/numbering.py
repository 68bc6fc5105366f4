"""IMGT numbering of a V allele, from the nearest allele that has it."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from gls_airr.bases import NO_GERMLINE, Codes, Ints, Mask, encode, kmer_codes
from gls_airr.germline import Allele
from gls_airr.reference.imgt_columns import CYS_COLUMN, align_to_columns, gapped_text, in_framework

_KMER = 7
_MIN_OVERLAP = 100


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
    def _regular(self) -> Mask:
        """The templates whose columns are IMGT's own: whole, in frame, with no insertion."""
        return np.array(
            [
                a.gapped[0] != "." and a.anchor % 3 == 0 and a.positions[a.anchor] == CYS_COLUMN + 1
                for a in self._alleles
            ]
        )

    def _by_alignment(self, sequence: str) -> Numbering:
        present: Mask = np.zeros(4**_KMER, bool)
        present[kmer_codes(encode(sequence.ljust(_KMER, "N")), _KMER)] = True
        # Padding reads as a run of A.
        present[0] = False
        shared = present[self._kmers].sum(axis=1) + 1
        template = self._alleles[int((shared * self._regular).argmax())]
        pairs = align_to_columns(sequence, template.gapped)
        if not pairs:
            return Numbering(sequence, template.anchor, template, 0.0, 0)
        column, index = next((pair for pair in pairs if pair[0] >= CYS_COLUMN), pairs[-1])
        ahead = CYS_COLUMN - column - template.gapped[column:CYS_COLUMN].count(".")
        same = [template.gapped[c : c + 1] == sequence[i] for c, i in pairs if in_framework(c)]
        # A short chance overlap must not pass for likeness.
        span = max(len(same), min(len(sequence), len(template.core)) * 2 // 3, 75)
        lead = max(pairs[0][1] - pairs[0][0], 0)
        gapped = gapped_text(sequence, pairs)
        return Numbering(gapped, max(index + ahead, 0), template, sum(same) / span, lead)


@lru_cache(maxsize=8)
def _templates(alleles: tuple[Allele, ...]) -> Templates:
    return Templates(alleles)

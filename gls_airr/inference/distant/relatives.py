"""The user's alleles of one locus and segment, as templates for sequences that are far from all."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from gls_airr.alignment.frames import Frame, framed
from gls_airr.bases import Codes, Ints, kmer_codes, simplex, whole_kmers
from gls_airr.germline import Allele
from gls_airr.inference.naming import Placement, Variant, place, placed_variant
from gls_airr.reference.numbering import number_v

_KMER = 6
# A gapped alignment with each of a thousand alleles would take seconds.
_ALIGNED = 8


class Relatives:
    def __init__(self, alleles: Sequence[Allele]) -> None:
        self.frame = Frame(alleles)
        self._placements: dict[tuple[str, int], Placement] = {}

    @cached_property
    def _kmers(self) -> Ints:
        rows = self.frame.rows
        return np.where(whole_kmers(rows, _KMER), kmer_codes(rows, _KMER), 4**_KMER)

    def most_like(self, row: Codes) -> Frame:
        """The few V alleles that are worth aligning with a row of the frame, or the best J."""
        alleles = self.frame.alleles
        if not alleles[0].kind.numbered:
            return Frame([alleles[(simplex(self.frame.rows) @ simplex(row[None]).T).argmax()]])
        present = np.zeros(4**_KMER + 1, bool)
        present[kmer_codes(row, _KMER)[whole_kmers(row, _KMER)]] = True
        order = np.argsort(-present[self._kmers].sum(axis=1), kind="stable")
        return Frame([alleles[i] for i in order[:_ALIGNED]])

    def describe(self, allele: Allele, like: str = "") -> Variant:
        """Alleles of one length that are `like` the same one share an alignment, to save time."""
        key = like or allele.sequence, allele.anchor
        if key not in self._placements:
            self._placements[key] = place(allele, self.most_like(framed(allele)))
        placement = self._placements[key]
        variant = placed_variant(allele, placement)
        if not variant.changes:
            return variant
        return variant._replace(allele=replace(variant.allele, gapped=_gapped(allele, variant)))


def _gapped(allele: Allele, variant: Variant) -> str:
    """With the allele's own ends, and its indels where IMGT puts them and not an aligner."""
    if not allele.kind.numbered:
        return allele.sequence
    if "." in allele.gapped:
        return allele.gapped
    if any(change.startswith(("ins", "del")) for change in variant.changes):
        gapped, anchor = number_v(allele.sequence, [variant.template])
        if anchor == allele.anchor:
            return gapped
    end = variant.allele.positions[allele.anchor + 2]
    return variant.allele.gapped[:end] + allele.sequence[len(allele.core) :]

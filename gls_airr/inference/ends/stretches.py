"""What clones have where an allele ends, read from the allele into the junction."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gls_airr.bases import OUTSIDE, Codes, Floats, Ints, encode, run_starts
from gls_airr.germline import Allele
from gls_airr.inference.d_alleles.junctions import Joins
from gls_airr.inference.haplotype.calls import j_calls, v_calls
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.repertoire import JUNCTION_BASES, Repertoire
from gls_airr.loci import Segment

# An end that is not trimmed often gains its own last bases, reversed and complemented.
PALINDROME = 2
# Columns after those, from which added bases are learned.
_BEYOND = 2


class End(NamedTuple):
    """An allele's bases that the refinement leaves alone, from the inside outward."""

    allele: Allele
    places: Ints
    """Their indexes in its sequence."""

    @classmethod
    def of(cls, allele: Allele, p: Parameters) -> "End":
        if allele.kind.numbered:
            return cls(allele, np.arange(len(allele.sequence))[-p.trimmed_v_bases :])
        return cls(allele, np.arange(p.unsure_j_bases)[::-1])

    @property
    def depths(self) -> Ints:
        """How far each lies from the conserved codon. It is negative in or before that codon."""
        allele = self.allele
        return (
            self.places - len(allele.core)
            if allele.kind.numbered
            else allele.anchor - 1 - self.places
        )

    @property
    def bases(self) -> Codes:
        return encode(self.allele.sequence)[self.places]

    @property
    def inner(self) -> str:
        """What alleles share if they differ only in their ends."""
        allele = self.allele
        return allele.core if allele.kind.numbered else allele.sequence[len(self.places) :]


class Stretches(NamedTuple):
    """Clones beside one allele's end: a row for each base, and a column for each clone."""

    reads: Ints
    bases: Codes
    """OUTSIDE where they may be the other segment's."""
    germline: Codes
    """The end and its palindrome."""
    before: Codes
    """The germline base ahead of the first row."""
    rate: Floats

    def with_germline(self, changes: Mapping[int, int]) -> "Stretches":
        end = self.germline[:-PALINDROME].copy()
        for site, base in changes.items():
            end[site] = base
        return self._replace(germline=_with_palindrome(end))


def _with_palindrome(end: Codes) -> Codes:
    return np.concatenate([end, end[::-1][:PALINDROME] ^ np.uint8(3)])


class EndReader:
    """Shares out the clones among one segment's alleles, without looking at their ends."""

    def __init__(
        self,
        repertoire: Repertoire,
        joins: Joins,
        segment: Segment,
        alleles: Sequence[Allele],
        p: Parameters,
    ) -> None:
        self._joins, self._segment, reads = joins, segment, repertoire.reads
        ends = {end.inner: end for end in (End.of(allele, p) for allele in alleles)}
        if segment.numbered:
            index = v_calls(repertoire, joins.reads, [end.allele for end in ends.values()], stray=0)
        else:
            index = j_calls(repertoire, joins.reads, [*map(_inner_j, ends.values())], margin=1)
        index[~joins.clear | (joins.length > JUNCTION_BASES)] = -1
        # Mutated clones that may be pieces of one count once.
        genes = repertoire.gene_numbers(segment.partner)
        partner = genes[(reads.j_call if segment.numbered else reads.nearest)[joins.reads]]
        mutated = reads.mismatches[joins.reads] > p.light_load
        lineage = np.where(mutated, partner << 16 | joins.length, np.arange(len(index)) + 2**31)
        keys = index.astype(np.int64) << 32 | lineage
        order = np.lexsort((joins.rate, keys))
        kept = order[run_starts(keys[order])]
        bounds = np.searchsorted(index[kept], np.arange(len(ends) + 1))
        self._clones = {
            inner: kept[start:stop]
            for inner, start, stop in zip(ends, bounds, bounds[1:], strict=False)
        }

    def stretches(self, end: End) -> Stretches:
        joins, own, numbered = self._joins, self._clones[end.inner], self._segment.numbered
        depths = end.depths[0] + np.arange(len(end.places) + PALINDROME + _BEYOND)[:, None]
        columns = depths + 0 * own if numbered else joins.length[own] - 1 - depths
        free = joins.length[own] - (joins.of_j if numbered else joins.of_v)[own]
        bases = joins.bases[own, columns.clip(0, JUNCTION_BASES - 1)]
        bases[(depths >= free) | (depths < 0)] = OUTSIDE
        germline = _with_palindrome(end.bases)
        before = encode(end.allele.sequence)[2 * end.places[0] - end.places[1]]
        return Stretches(
            joins.reads[own],
            bases,
            np.repeat(germline[:, None], len(own), axis=1),
            np.full(len(own), before, np.uint8),
            joins.rate[own],
        )


def _inner_j(end: End) -> Allele:
    return replace(end.allele, gapped=end.inner, anchor=end.allele.anchor - len(end.places))


def joined(parts: Sequence[Stretches]) -> Stretches:
    return Stretches._make(np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True))

"""IMGT numbering of a V allele, and the conserved codon of a J."""

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gls_airr.bases import NO_GERMLINE, Codes, Mask, encode, kmer_codes
from gls_airr.germline import Allele

CYS_COLUMN = 309
"""The 0-based column of codon 104 in IMGT-gapped text."""

# The first columns of FR1, CDR1, FR2, CDR2 and FR3.
_REGION_STARTS = (0, 78, 114, 165, 195)
_CDRS = (1, 3)
_KMER = 7
_CANDIDATES = 3

# From the Trp or Phe of codon 118 to the end of a typical J.
_J_ENDS = {
    "IGH": "TGGGGCCAGGGGACCCTGGTCACCGTCTCCTCAG",
    "IGK": "TTCGGCCAAGGGACCAAGCTGGAGATCAAAC",
    "IGL": "TTCGGCGGAGGGACCAAGCTGACCGTCCTAG",
}


class Numbering(NamedTuple):
    gapped: str
    anchor: int
    """Past the end of a sequence that stops short of the cysteine."""
    template: Allele
    identity: float
    """The share of matches where the sequence and the template's core overlap."""
    lead: int
    """How many bases come before the template's first."""


def number_v(sequence: str, gapped_alleles: Sequence[Allele]) -> tuple[str, int]:
    """IMGT-gapped text and the index of the Cys codon, from the nearest of the gapped alleles."""
    numbering = _templates(tuple(gapped_alleles)).number(sequence)
    return numbering.gapped, numbering.anchor


class Templates:
    """Gapped V alleles that lend their numbering to others."""

    def __init__(self, alleles: Sequence[Allele]) -> None:
        self._alleles = [a for a in alleles if a.segment == "V" and len(a.core) == a.anchor + 3]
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
        mismatches = self._lengths - matches.sum(axis=1)
        best = int(mismatches.argmin())
        template, length = self._alleles[best], int(self._lengths[best])
        if length > len(codes) or mismatches[best] > length // 8:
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
    def _kmers(self) -> Any:
        return kmer_codes(self._cores, _KMER)

    def _by_alignment(self, sequence: str) -> Numbering:
        present: Mask = np.zeros(4**_KMER, bool)
        present[kmer_codes(encode(sequence.ljust(_KMER, "N")), _KMER)] = True
        # Padding reads as a run of A.
        present[0] = False
        nearest = np.argsort(-present[self._kmers].sum(axis=1), kind="stable")[:_CANDIDATES]
        query = sequence or "N"
        template = max(
            (self._alleles[i] for i in nearest), key=lambda a: _aligner().score(a.sequence, query)
        )
        blocks = _aligner().align(template.sequence, query)[0].aligned.tolist()
        pairs = [
            (theirs + i, ours + i)
            for (theirs, stop), (ours, _) in zip(*blocks, strict=True)
            for i in range(stop - theirs)
            if theirs + i <= template.anchor and sequence
        ]
        if not pairs:
            return Numbering(sequence, template.anchor, template, 0.0, 0)
        same = sum(template.sequence[theirs] == sequence[ours] for theirs, ours in pairs)
        anchor = pairs[-1][1] + template.anchor - pairs[-1][0]
        gapped = _transfer_gaps(sequence, template, pairs)
        lead = max(pairs[0][1] - pairs[0][0], 0)
        return Numbering(gapped, anchor, template, same / max(len(pairs), 60), lead)


@lru_cache(maxsize=8)
def _templates(alleles: tuple[Allele, ...]) -> Templates:
    return Templates(alleles)


@cache
def _aligner() -> Any:
    from Bio.Align import PairwiseAligner

    aligner = PairwiseAligner(mode="global", match_score=2, mismatch_score=-2)
    aligner.open_gap_score, aligner.extend_gap_score = -13, -1
    # Either end may overhang, but not so cheaply that a mismatched first codon slides off.
    aligner.open_end_gap_score, aligner.extend_end_gap_score = -4, 0
    return aligner


def _transfer_gaps(sequence: str, template: Allele, pairs: list[tuple[int, int]]) -> str:
    """Lay a sequence over a template's columns, given their aligned (template, own) indices."""
    # A column holds a dot, or a base and any that are inserted after it.
    columns = ["."] * template.positions[pairs[-1][0]]
    for (theirs, ours), (_, following) in pairwise([*pairs, (0, pairs[-1][1] + 1)]):
        columns[template.positions[theirs] - 1] = sequence[ours:following]
    first = template.positions[pairs[0][0]] - 1
    regions = []
    for index, (start, stop) in enumerate(pairwise([*_REGION_STARTS, len(columns)])):
        own = columns[start:stop]
        region = "".join(own)
        changed = [len(c.strip(".")) for c in own] != [
            int(c != ".") for c in template.gapped[start:stop]
        ]
        if index in _CDRS and changed and first <= start and stop <= len(columns):
            regions.append(_gapped_loop(region.replace(".", ""), stop - start))
        else:
            regions.append(_squeezed(region, len(own)))
    gapped = "".join(regions)
    lead = sequence[: pairs[0][1]]
    start = len(gapped) - len(gapped.lstrip("."))
    return (
        gapped[: max(start - len(lead), 0)] + lead + gapped[start:] + sequence[pairs[-1][1] + 1 :]
    )


def _gapped_loop(bases: str, width: int) -> str:
    """IMGT gaps a CDR at the top of its loop, with an odd codon on the left."""
    left = (len(bases) // 3 + 1) // 2 * 3
    return bases[:left] + "." * (width - len(bases)) + bases[left:]


def _squeezed(region: str, width: int) -> str:
    """Let inserted bases use up a framework's gaps, so that later regions keep their numbers."""
    body = region.lstrip(".")
    return region[: len(region) - len(body)] + body.replace(".", "", len(region) - width)


def j_anchor(sequence: str, locus: str) -> int | None:
    """Where codon 118 starts, or None if the sequence is not like a J of the locus."""
    score, start = _j_match(sequence, locus)
    return start if score >= 23 else None


def j_locus(sequence: str) -> str | None:
    """The locus whose J a sequence is most like, if any."""
    locus = max(_J_ENDS, key=lambda locus: _j_match(sequence, locus)[0])
    return locus if _j_match(sequence, locus)[0] >= 28 else None


def _j_match(sequence: str, locus: str) -> tuple[int, int]:
    end = _J_ENDS[locus][:31]
    best = (0, 0)
    for start in range(len(sequence) - 11):
        window = sequence[start : start + len(end)]
        # The [WF]-G-x-G motif weighs extra, for species far from these sequences.
        motif = (
            (window[:3] in ("TGG", "TTT", "TTC")) + (window[3:5] == "GG") + (window[9:11] == "GG")
        )
        best = max(best, (sum(map(str.__eq__, window, end)) + 2 * motif, start))
    return best

"""Germline coordinates: alleles and reads lined up on a conserved codon.

A V frame ends its core at the cysteine codon, and a J frame is centred on the tryptophan or
phenylalanine codon. A read's row does not depend on which allele it came from, so a read is
re-assigned to a new set without being aligned again.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gls_airr.alignment.scoring import ScoreTable, base_scores
from gls_airr.bases import NO_GERMLINE, OUTSIDE, Codes, Ints, encode
from gls_airr.germline import MAX_D_LENGTH, MAX_V_CORE, Allele

CORE = MAX_V_CORE
TAIL = 32
V_WIDTH = CORE + TAIL
# FR3 has one length in nearly all genes, so it lines up where their CDRs differ in length.
FR3 = slice(CORE - 111, CORE)
J_ANCHOR = 32
J_WIDTH = 72
D_WIDTH = MAX_D_LENGTH


def first_column(allele: Allele) -> int:
    """The column of an allele's first base; negative if the frame cuts that end off."""
    if allele.kind.numbered:
        return CORE - 3 - allele.anchor
    return J_ANCHOR - allele.anchor if allele.kind.anchored else 0


def framed(allele: Allele) -> Codes:
    width = V_WIDTH if allele.kind.numbered else J_WIDTH if allele.kind.anchored else D_WIDTH
    start = first_column(allele)
    codes = encode(allele.sequence)[max(-start, 0) : width - start]
    row = np.full(width, NO_GERMLINE, np.uint8)
    row[max(start, 0) : max(start, 0) + len(codes)] = codes
    return row


class Frame:
    """Alleles of one segment, a row each."""

    def __init__(self, alleles: Sequence[Allele]) -> None:
        self.alleles = tuple(alleles)
        self.rows: Codes = np.array([framed(allele) for allele in alleles], np.uint8)
        self.starts: Ints = np.array([first_column(allele) for allele in alleles], np.int32)
        self.stops: Ints = self.starts + np.array([len(a.sequence) for a in alleles], np.int32)

    @cached_property
    def _fr3(self) -> ScoreTable:
        return ScoreTable(base_scores(self.rows[:, FR3]))

    @cached_property
    def _before_fr3(self) -> tuple[slice, ScoreTable]:
        columns = slice(min(int(self.starts.min()), FR3.start - 1), FR3.start)
        return columns, ScoreTable(base_scores(self.rows[:, columns]))

    def fr3_scores(self, rows: Codes) -> Ints:
        return self._fr3.scores(rows[:, FR3])

    def core_scores(self, rows: Codes, fr3_scores: Ints | None = None) -> Ints:
        """Three for each match, less one for each mismatch, of every read with every V core."""
        columns, table = self._before_fr3
        scores = table.scores(rows[:, columns])
        scores += self.fr3_scores(rows) if fr3_scores is None else fr3_scores
        return scores

    @cached_property
    def _from_starts(self) -> ScoreTable:
        return ScoreTable(base_scores(_from_start(self.rows, self.starts)))

    def start_scores(self, rows: Codes, starts: Ints) -> Ints:
        """As `core_scores`, but lined up on the first base of V, which each row has at its start.

        For a read that ends before FR3, and so does not show how long its gene is.
        """
        return self._from_starts.scores(_from_start(rows, starts))


def _from_start(rows: Codes, starts: Ints) -> Codes:
    padded = np.pad(rows[:, :CORE], ((0, 0), (0, CORE)), constant_values=OUTSIDE)
    windows: Codes = sliding_window_view(padded, CORE, axis=1)[np.arange(len(rows)), starts]
    return windows

"""How far apart two mates lie, from where each fits the germline."""

from typing import NamedTuple

import numpy as np

from gls_airr.alignment.aligner import Aligner, LocusAlignment
from gls_airr.alignment.frames import CORE
from gls_airr.bases import OUTSIDE, Codes, Ints, Mask, between
from gls_airr.pairs.calls import Calls, called
from gls_airr.pairs.overlaps import CREDIBLE_BITS, best_overlaps

# A tail of worse calls would draw false gaps into an alignment.
_LEAST_SCORE = 10
# The end of V, in which a mate is looked for that has too little of V to be aligned.
_V_END = 64
# As a quality: a mutated read differs from its allele at about one base in twenty.
_GERMLINE_SCORE = 13


class Placement(NamedTuple):
    """Arrays with an item a pair."""

    placed: Mask
    offsets: Ints
    """The place in the first mate at which the second starts, if they are placed."""
    both_have_v: Mask
    second_is_better: Mask
    """Whether it would be the one to keep: it alone reaches from V to J, or it has more of V."""


def place(aligner: Aligner, first: Calls, second: Calls) -> Placement:
    """`second` has been turned to the strand of `first`."""
    count = len(first.lengths)
    alignment = aligner.align([*first.sequences(_LEAST_SCORE), *second.sequences(_LEAST_SCORE)])
    worth = np.zeros(2 * count, np.int64)
    for locus in alignment.loci:
        worth[locus.reads] = locus.v.found * (locus.v.compared + CORE * locus.j.found)
    has_v = worth.reshape(2, count) > 0
    strands = alignment.reverse.reshape(2, count)
    reverse = np.where(has_v[0], strands[0], strands[1])
    both_have_v = has_v[0] & has_v[1]
    facing = ~both_have_v | (strands[0] == strands[1])
    # The front mate holds the start of V, and the back one its end.
    pairs = np.arange(count)
    front, back = pairs + count * reverse, pairs + count * ~reverse
    placed, offsets = np.zeros(count, bool), np.zeros(count, np.int64)
    for locus in alignment.loci:
        row = np.full(2 * count, -1)
        row[locus.reads[locus.v.found]] = np.flatnonzero(locus.v.found)
        if len(at := np.flatnonzero((row[front] >= 0) & (row[back] >= 0) & facing)):
            placed[at], offsets[at] = True, _on_one_allele(locus, row[front[at]], row[back[at]])
        for turn in (False, True):
            if len(
                at := np.flatnonzero(
                    (row[front] >= 0) & ~worth[back].astype(bool) & (reverse == turn)
                )
            ):
                mates = first.take(at).turned() if turn else second.take(at)
                placed[at], offsets[at] = _on_end_of_v(locus, row[front[at]], mates)
    offsets += reverse * (first.lengths - second.lengths)
    return Placement(placed, offsets, both_have_v, worth[count:] > worth[:count])


def _on_one_allele(locus: LocusAlignment, front: Ints, back: Ints) -> Ints:
    """Alleles differ in length between the mates, so both choose the allele together."""
    v, frame = locus.v, locus.v_frame
    own_starts = frame.starts[v.calls.best[front]]
    scores = frame.start_scores(_aligned(locus, front), own_starts)
    scores += frame.core_scores(_aligned(locus, back))
    longer = own_starts - frame.starts[scores.argmax(axis=1)]
    offsets: Ints = v.core_end[front] + longer - (v.core_end - v.net_gap)[back]
    return offsets


def _aligned(locus: LocusAlignment, rows: Ints) -> Codes:
    inside = between(CORE, locus.v.start[rows], locus.v.stop[rows])
    return np.where(inside, locus.v.rows[rows, :CORE], np.uint8(OUTSIDE))


def _on_end_of_v(locus: LocusAlignment, front: Ints, back: Calls) -> tuple[Mask, Ints]:
    ends = locus.v_frame.rows[locus.v.calls.best[front], CORE - _V_END : CORE]
    germline = Calls(called(ends, _GERMLINE_SCORE), np.full(len(front), _V_END))
    offsets, bits = best_overlaps(germline, back)
    return bits >= CREDIBLE_BITS, locus.v.core_end[front] - _V_END + offsets

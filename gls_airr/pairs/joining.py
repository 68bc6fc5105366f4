"""One read from each pair of mates."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.aligner import Aligner
from gls_airr.bases import Codes, Ints, count_true
from gls_airr.formats.mates import Pairs
from gls_airr.pairs.calls import Calls, consensus, shifted
from gls_airr.pairs.overlaps import CREDIBLE_BITS, best_overlaps, overlap_bits
from gls_airr.pairs.placing import place

# Thirty good bases. A shorter overlap may be a repeat, such as AGTAGTAGT in CDR2, that would give
# every read of a gene the same false deletion.
_SURE_BITS = 60
# About three good bases that disagree.
_REFUTED_BITS = -16
# Calls that both score this much seldom disagree. Those of two molecules do, if only in CDR3.
_GOOD_SCORE, _MOST_DISPUTED = 20, 0.05


class Outcome(IntEnum):
    OVERLAP = 0
    GAP = 1
    """The germline places the mates, with unknown bases between them."""
    UNPLACED = 2
    """A mate lies outside V, so that the gap has no known length. One mate is kept."""
    CONFLICT = 3
    """Both have a V, but they cannot be of one molecule. One mate is kept."""


class Joined(NamedTuple):
    reads: Calls
    """On the strand of the first mate."""
    outcomes: Codes


class _Layout(NamedTuple):
    first: Calls
    second: Calls
    offsets: Ints
    outcomes: Codes


def join(aligner: Aligner, pairs: Pairs) -> Joined:
    first, second, offsets, outcomes = _lay_out(aligner, pairs)
    # Whatever either mate reads past the start of the other is adapter.
    lengths = offsets + second.lengths
    width = int(lengths.max(initial=1))
    rows = shifted(first.rows, np.zeros_like(offsets), width), shifted(second.rows, offsets, width)
    return Joined(Calls(consensus(*rows), lengths), outcomes)


def are_mates(aligner: Aligner, pairs: Pairs) -> bool:
    """Whether reads that share their names are the two ends of the same molecules."""
    first, second, offsets, outcomes = _lay_out(aligner, pairs)
    other = shifted(second.rows, offsets, first.rows.shape[1])
    good = np.minimum(first.rows, other) >> 2 >= _GOOD_SCORE
    disputed = count_true(good & ((first.rows ^ other) & 3 > 0)) > _MOST_DISPUTED * count_true(good)
    joined = (outcomes <= Outcome.GAP) & ~disputed
    return bool(joined.sum() > (disputed | (outcomes == Outcome.CONFLICT)).sum())


def _lay_out(aligner: Aligner, pairs: Pairs) -> _Layout:
    first, second = (Calls.of(mates.sequences, mates.qualities) for mates in pairs)
    second = second.turned()
    offsets, bits = best_overlaps(first, second)
    outcomes = np.full(len(offsets), Outcome.OVERLAP, np.uint8)
    if len(at := np.flatnonzero(bits < _SURE_BITS)):
        one, other = first.take(at), second.take(at)
        germline = place(aligner, one, other)
        placed = germline.placed & (overlap_bits(one, other, germline.offsets) > _REFUTED_BITS)
        # Mates that face away from each other would leave nothing.
        placed &= germline.offsets + other.lengths > 0
        offsets[at[placed]] = germline.offsets[placed]
        outcomes[at[placed & (germline.offsets >= one.lengths)]] = Outcome.GAP
        alone = ~placed & (bits[at] < CREDIBLE_BITS)
        outcomes[at[alone]] = Outcome.UNPLACED
        outcomes[at[alone & germline.both_have_v]] = Outcome.CONFLICT
        offsets[at[alone]] = 0
        first.rows[at[alone & germline.second_is_better]] = 0
        dropped = at[alone & ~germline.second_is_better]
        second.rows[dropped], second.lengths[dropped] = 0, first.lengths[dropped]
    return _Layout(first, second, offsets, outcomes)

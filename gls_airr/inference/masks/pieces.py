"""The first piece of a joined read, put back in its place in the V frame."""

import numpy as np

from gls_airr.alignment.aligner import Aligner, LocusAlignment
from gls_airr.alignment.frames import CORE, V_WIDTH, Frame
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.bases import (
    OUTSIDE,
    UNKNOWN,
    Codes,
    Ints,
    Mask,
    between,
    count_true,
    decode,
    differ,
    windows,
)
from gls_airr.inference.masks.blanking import MASKED
from gls_airr.inference.repertoire import Reads, pack, unpack

# An alignment runs on past a seam for as long as the other piece matches by chance.
SEAM_MARGIN = 12
_MIN_PIECE = 48


def place_first_pieces(
    reads: Reads, locus: LocusAlignment, buffer: ReadBuffer, aligner: Aligner, allowed: Mask
) -> None:
    """Align what comes before a seam by itself: it may be all that tells two genes apart."""
    before = locus.v_start
    at = np.flatnonzero(allowed & (reads.seam > 0) & (reads.shift == 0) & (before >= _MIN_PIECE))
    if not len(at):
        return
    earlier = buffer.window(locus.reads[at], before[at] - CORE, CORE)
    again = aligner.align([decode(window).strip(".") for window in earlier])
    for first in (each for each in again.loci if each.locus == locus.locus):
        found = first.v.found & ~again.reverse[first.reads] & (first.v.net_gap == 0)
        own = between(V_WIDTH, first.v.start, np.minimum(first.v.stop, CORE) - SEAM_MARGIN)
        pieces = np.where(own, first.v.rows, np.uint8(OUTSIDE))[found]
        starts = first.v_frame.starts[first.v.calls.best[found]]
        if len(pieces):
            _place(reads, locus.v_frame, at[first.reads[found]], pieces, starts)


def _place(reads: Reads, frame: Frame, at: Ints, pieces: Codes, starts: Ints) -> None:
    """How far apart the pieces lie depends on the allele's length, so each length is tried."""
    rows, ahead = unpack(reads.v[at]), between(V_WIDTH, 0, reads.seam[at])
    scores = np.empty((len(at), len(frame.alleles)), np.float32)
    for start in np.unique(frame.starts):
        joined = np.where(ahead, moved(pieces, start - starts), rows)
        scores[:, frame.starts == start] = frame.core_scores(joined)[:, frame.starts == start]
    best = scores.argmax(axis=1)
    rows = np.where(ahead, moved(pieces, frame.starts[best] - starts), rows)
    first = (rows < UNKNOWN).argmax(axis=1)
    rows[ahead & between(V_WIDTH, first, V_WIDTH) & (rows == OUTSIDE)] = MASKED
    reads.v[at], reads.start[at], reads.nearest[at] = pack(rows), first, best
    reads.mismatches[at] = count_true(differ(rows[:, :CORE], frame.rows[best, :CORE]))


def close_gaps(reads: Reads, at: Ints) -> None:
    """Lay reads as their gapped alignment does, where the gap is a seam and no indel."""
    rows = unpack(reads.v[at])
    rows = np.where(between(V_WIDTH, 0, reads.seam[at]), moved(rows, reads.shift[at]), rows)
    reads.v[at], reads.shift[at] = pack(rows), 0


def moved(rows: Codes, columns: Ints) -> Codes:
    """Each row, so many columns to the right."""
    width = rows.shape[1]
    padded = np.full((len(rows) + 1, 2 * width), OUTSIDE, np.uint8)
    padded[:-1, width:] = rows
    starts = (2 * np.arange(len(rows)) + 1) * width - np.clip(columns, -width, width)
    return windows(padded.ravel(), starts, width)

"""Banded alignment with affine gaps, for many reads at once.

The arrays run over (germline column, diagonal, read), so the loop is over columns alone.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gls_airr.bases import UNKNOWN, Codes, Ints, ranges

BAND = 24
MATCH, MISMATCH = 2, -4
GAP_OPEN, GAP_EXTEND = 17, 1
# Leaving an end unaligned costs about as much as a gap, so mutated ends stay aligned.
CLIP = 16
_DIAGONALS = 2 * BAND + 1
_BATCH = 256
_NEVER = -10_000


class Gaps(NamedTuple):
    """Insertions (positive length) and deletions, sorted by read and column."""

    read: Ints
    column: Ints
    """The first deleted column, or the column that follows the inserted bases."""
    length: Ints


class GappedAlignment(NamedTuple):
    score: Ints
    start: Ints
    """Columns before this are clipped."""
    stop: Ints
    shift: Ints
    """The last column's distance from the band's middle."""
    gaps: Gaps

    def take(self, reads: Ints) -> "GappedAlignment":
        gaps = self.gaps
        first, last = gaps.read.searchsorted(reads), gaps.read.searchsorted(reads, "right")
        own = ranges(first, last)
        owners = np.repeat(np.arange(len(reads)), last - first)
        score, start, stop, shift = (values[reads] for values in self[:4])
        return GappedAlignment(
            score, start, stop, shift, Gaps(owners, gaps.column[own], gaps.length[own])
        )


def joined(parts: Sequence[GappedAlignment]) -> GappedAlignment:
    """The reads of all, in order."""
    offsets = np.cumsum([0, *(len(part.score) for part in parts[:-1])])
    score, start, stop, shift = np.hstack([part[:4] for part in parts], dtype=np.int64)
    read, column, length = np.hstack([part.gaps for part in parts], dtype=np.int64)
    read += np.repeat(offsets, [len(part.gaps.read) for part in parts])
    return GappedAlignment(score, start, stop, shift, Gaps(read, column, length))


def align_gapped(windows: Codes, germline: Codes) -> GappedAlignment:
    """Align each germline row to its read's window, which is BAND wider on either side."""
    offsets = range(0, len(windows), _BATCH)
    return joined(
        [_align_batch(windows[i : i + _BATCH], germline[i : i + _BATCH]) for i in offsets]
    )


def _align_batch(windows: Codes, germline: Codes) -> GappedAlignment:
    width = germline.shape[1]
    read = np.ascontiguousarray(windows.T)
    columns = np.ascontiguousarray(germline.T)[:, None, :]
    banded = sliding_window_view(read, _DIAGONALS, axis=0).transpose(0, 2, 1)
    steps = (banded == columns).view(np.int8) * np.int8(MATCH - MISMATCH)
    steps += np.int8(MISMATCH)
    steps *= ((banded | columns) < UNKNOWN).view(np.int8)
    table = _fill(steps, int((germline < UNKNOWN).any(axis=0).argmax()))
    ends = table.max(axis=1)
    ends[:-1] -= CLIP
    stop = width - ends[::-1].argmax(axis=0)
    reads = np.arange(len(windows))
    diagonal = table[stop, :, reads].argmax(axis=1)
    start, gaps = _trace(table, steps, stop, diagonal)
    return GappedAlignment(ends[stop, reads], start, stop, diagonal - BAND, gaps)


def _fill(steps: Ints, first: int) -> Ints:
    """Row i of the table holds the best scores once i columns are used."""
    width, _, count = steps.shape
    table = np.zeros((width + 1, _DIAGONALS, count), np.int16)
    deleting = np.full((_DIAGONALS + width, count), _NEVER, np.int16)
    ramp = np.repeat(np.arange(_DIAGONALS, dtype=np.int16)[:, None] * GAP_EXTEND, count, axis=1)
    insertion_cost = ramp[1:] + np.int16(GAP_OPEN)
    floor = np.full((_DIAGONALS, count), -CLIP, np.int16)
    # Rows of _NEVER in front let a shifted view stand in for a shifted copy.
    buffers = np.full((2, 2 * _DIAGONALS, count), _NEVER, np.int16)
    for i in range(first, width):
        before, now = table[i], table[i + 1]
        np.add(before, steps[i], out=now)
        # A deletion stays on one base of the read, so its state is indexed by that base.
        deleted = deleting[i : i + _DIAGONALS - 1]
        np.maximum(deleted, before[1:] - np.int16(GAP_OPEN), out=deleted)
        deleted -= np.int16(GAP_EXTEND)
        np.maximum(now[:-1], deleted, out=now[:-1])
        np.maximum(now, floor, out=now)
        source, target = buffers
        np.add(now, ramp, out=source[_DIAGONALS:])
        for reach in (1, 2, 4, 8, 16):
            shifted = source[_DIAGONALS - reach : -reach]
            np.maximum(source[_DIAGONALS:], shifted, out=target[_DIAGONALS:])
            source, target = target, source
        np.maximum(now[1:], source[_DIAGONALS:-1] - insertion_cost, out=now[1:])
    return table


def _trace(table: Ints, steps: Ints, stop: Ints, diagonal: Ints) -> tuple[Ints, Gaps]:
    """Walk back a whole ungapped stretch at a time, which puts each gap as far left as it goes."""
    start = np.zeros(len(stop), np.int64)
    reads, row = np.arange(len(stop)), stop
    rows = np.arange(1, len(table))
    lengths = np.arange(1, _DIAGONALS)
    cost = GAP_OPEN + GAP_EXTEND * lengths
    found = [np.empty((3, 0), np.int64)]
    while len(reads):
        path = table[:, diagonal, reads].T
        jumped = path[:, 1:] != path[:, :-1] + steps[:, diagonal, reads].T
        row = (rows * (jumped & (rows <= row[:, None]))).max(axis=1)
        reads, diagonal, row = reads[row > 0], diagonal[row > 0], row[row > 0]
        here = table[row, diagonal, reads][:, None]
        at, on, read = row[:, None], diagonal[:, None], reads[:, None]
        inserted = (on >= lengths) & (table[at, np.maximum(on - lengths, 0), read] - cost == here)
        deleted = (on + lengths < _DIAGONALS) & (at >= lengths)
        source = np.maximum(at - lengths, 0), np.minimum(on + lengths, _DIAGONALS - 1), read
        deleted &= table[source] - cost == here
        length = np.where(inserted.any(1), lengths[inserted.argmax(1)], -lengths[deleted.argmax(1)])
        clipped = (here[:, 0] == -CLIP) | ~(inserted | deleted).any(axis=1)
        start[reads[clipped]] = row[clipped]
        reads, diagonal, row, length = (x[~clipped] for x in (reads, diagonal, row, length))
        diagonal, row = diagonal - length, row + np.minimum(length, 0)
        found.append(np.array([reads, row, length]))
    gaps = np.hstack(found)
    return start, Gaps(*gaps[:, np.lexsort((gaps[1], gaps[0]))])

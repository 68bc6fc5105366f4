"""Banded alignment with affine gaps, for many reads at once.

A cell stands for so many germline columns used (its row) on one diagonal of the band. Its time is
twice its row plus its diagonal. A cell depends only on earlier times, so the loop is over those
alone, and the arrays run over (time, half the diagonal, read). Each cell holds its score plus
GAP_EXTEND for each step of time, which makes a gap free to extend.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gls_airr.bases import NO_GERMLINE, OUTSIDE, UNKNOWN, Codes, Ints, ranges

BAND = 24
MATCH, MISMATCH = 2, -4
GAP_OPEN, GAP_EXTEND = 17, 1
# Leaving an end unaligned costs about as much as a gap, so mutated ends stay aligned.
CLIP = 16
_DIAGONALS = 2 * BAND + 1
_LANES = BAND + 1
_BATCH = 512
# The steps of so many rows stay in the processor's cache.
_ROWS = 8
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
    size = -(-len(windows) // -(-len(windows) // _BATCH))
    offsets = range(0, len(windows), size)
    return joined([_align_batch(windows[i : i + size], germline[i : i + size]) for i in offsets])


def _align_batch(windows: Codes, germline: Codes) -> GappedAlignment:
    count, width = germline.shape
    known = germline < UNKNOWN
    germline = np.where(known, germline, np.uint8(NO_GERMLINE))
    table = _fill(windows, germline, int(known.any(axis=0).argmax()))
    reads, stop = np.arange(count), _stops(table, width)
    last = _scores(table, stop[:, None], np.arange(_DIAGONALS), reads[:, None])
    diagonal = last.argmax(axis=1)
    start, gaps = _trace(table, windows, germline, stop, diagonal)
    score = last[reads, diagonal] - CLIP * (stop < width)
    return GappedAlignment(score, start, stop, diagonal - BAND, gaps)


def _stops(table: Ints, width: int) -> Ints:
    """The last row; or the last that has the best score, if that is worth the clip."""
    by_time = table.max(axis=1) - GAP_EXTEND * np.arange(len(table), dtype=np.int16)[:, None]
    best, reads = by_time.max(axis=0), np.arange(table.shape[2])
    whole = _scores(table, np.array(width), np.arange(_DIAGONALS)[:, None], reads).max(axis=0)
    clipped = best - CLIP > whole
    time, read = np.divmod(np.flatnonzero((by_time == best) & clipped), len(reads))
    stop = np.where(clipped, 0, width)
    np.maximum.at(stop, read, (time >> 1) - table[time, :, read].argmax(axis=1))
    return stop


def _scores(table: Ints, row: Ints, diagonal: Ints, read: Ints) -> Ints:
    time = 2 * row + diagonal
    scores: Ints = table[time, diagonal >> 1, read] - GAP_EXTEND * time
    return scores


def _steps(bases: Codes, columns: Codes) -> Ints:
    """What a cell gains on the one before it on its diagonal."""
    steps = (bases == columns).view(np.int8) * np.int8(MATCH - MISMATCH)
    steps += ((bases | columns) < UNKNOWN).view(np.int8) * np.int8(MISMATCH)
    steps += np.int8(2 * GAP_EXTEND)
    return steps.astype(np.int16)


def _lanes(rows: Ints, lanes: int = _LANES) -> Ints:
    """A view of so many rows from each on."""
    view: Ints = np.moveaxis(sliding_window_view(rows, lanes, axis=0, writeable=True), -1, 1)
    return view


def _paired_steps(windows: Codes, germline: Codes, first: int) -> Iterator[Ints]:
    """For each even time and the next, from the first cell of the row after `first`."""

    def padded(rows: Codes, filler: int) -> Codes:
        columns = np.full((rows.shape[1] + 2 * BAND + 1, len(rows)), filler, np.uint8)
        columns[BAND : BAND + rows.shape[1]] = rows.T
        return columns

    bases: Any = _lanes(_lanes(padded(windows, OUTSIDE))[BAND:], 2)
    columns: Any = _lanes(padded(germline[:, ::-1], NO_GERMLINE))[-2::-1, None]
    for row in range(first, len(columns), _ROWS):
        own = columns[row : row + _ROWS]
        steps = _steps(bases[row : row + len(own)], own)
        # The last lane of an odd time lies outside the band.
        steps[:, 1, -1] = _NEVER
        yield from steps


def _fill(windows: Codes, germline: Codes, first: int) -> Ints:
    count, width = germline.shape
    pairs = width + _LANES
    rise = GAP_EXTEND * np.arange(2 * pairs, dtype=np.int16).reshape(pairs, 2, 1, 1)
    table = np.empty((pairs, 2, _LANES, count), np.int16)
    table[: first + 1] = rise[: first + 1]
    before = table[first]
    floor, lift = before - np.int16(CLIP), np.array(2 * GAP_EXTEND, np.int16)
    gapped, opening = np.empty((_LANES, count), np.int16), np.array(GAP_OPEN, np.int16)
    # The best cell so far on each base of the read, and in each row, from the last row back.
    bases, rows = map(_lanes, np.full((2, pairs + _LANES, count), _NEVER, np.int16))
    deleted = bases[first + 1]
    for both, steps, inserted, next_deleted in zip(
        table[first + 1 :],
        _paired_steps(windows, germline, first),
        rows[: pairs - first - 1][::-1],
        bases[first + 2 :],
        strict=True,
    ):
        floor += lift
        before = np.maximum(np.add(before, steps, both), floor, out=both)
        for now in both[0], both[1]:
            np.subtract(np.maximum(deleted, inserted, out=gapped), opening, gapped)
            np.maximum(now, gapped, out=now)
            np.maximum(deleted, now, out=deleted)
            np.maximum(inserted, now, out=inserted)
            deleted = next_deleted
    return table.reshape(-1, _LANES, count)


def _trace(
    table: Ints, windows: Codes, germline: Codes, stop: Ints, diagonal: Ints
) -> tuple[Ints, Gaps]:
    """Walk back a whole ungapped stretch at a time, which puts each gap as far left as it goes."""
    count, width = germline.shape
    start = np.zeros(count, np.int64)
    reads, row = np.arange(count), stop
    rows = np.arange(1, width + 1, dtype=np.int16)
    by_diagonal = sliding_window_view(table, 2 * width + 1, axis=0)[..., ::2]
    bases = sliding_window_view(windows, width, axis=1)
    lengths = np.arange(1, _DIAGONALS)
    cost = GAP_OPEN + GAP_EXTEND * lengths
    found = [np.empty((3, 0), np.int64)]
    while len(reads):
        path = by_diagonal[diagonal, diagonal >> 1, reads]
        jumped = path[:, 1:] != path[:, :-1] + _steps(bases[reads, diagonal], germline[reads])
        row = (rows * (jumped & (rows <= row.astype(np.int16)[:, None]))).max(axis=1).astype(int)
        reads, diagonal, row = reads[row > 0], diagonal[row > 0], row[row > 0]
        at, on, read = row[:, None], diagonal[:, None], reads[:, None]
        here = _scores(table, at, on, read)
        inserted = _scores(table, at, np.maximum(on - lengths, 0), read) - cost == here
        inserted &= on >= lengths
        source = np.maximum(at - lengths, 0), np.minimum(on + lengths, _DIAGONALS - 1), read
        deleted = _scores(table, *source) - cost == here
        deleted &= (on + lengths < _DIAGONALS) & (at >= lengths)
        length = np.where(inserted.any(1), lengths[inserted.argmax(1)], -lengths[deleted.argmax(1)])
        clipped = (here[:, 0] == -CLIP) | ~(inserted | deleted).any(axis=1)
        start[reads[clipped]] = row[clipped]
        reads, diagonal, row, length = (x[~clipped] for x in (reads, diagonal, row, length))
        diagonal, row = diagonal - length, row + np.minimum(length, 0)
        found.append(np.array([reads, row, length]))
    gaps = np.hstack(found)
    return start, Gaps(*gaps[:, np.lexsort((gaps[1], gaps[0]))])

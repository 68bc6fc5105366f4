"""D assignment: the best ungapped local match between the V and the J."""

from dataclasses import dataclass

import numpy as np

from gls_airr.alignment.calls import Calls, choose
from gls_airr.alignment.frames import Frame
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.bases import (
    OUTSIDE,
    Codes,
    Ints,
    keep_between,
    kmer_codes,
    run_starts,
    whole_kmers,
    windows,
)

_K = 5
_MAX_REGION = 128
_SPARE = 64
_DIAGONAL_BITS = 8


@dataclass
class DMatches:
    calls: Calls
    origin: Ints
    """Where the allele's first base would lie in the read."""
    start: Ints
    """The first aligned base of the allele."""
    stop: Ints


class DMatcher:
    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        allele, column = np.nonzero(whole_kmers(frame.rows, _K))
        kmers = kmer_codes(frame.rows, _K)[allele, column]
        order = np.argsort(kmers, kind="stable")
        self._entries = ((allele << _DIAGONAL_BITS) + _SPARE - column)[order].astype(np.int32)
        self._counts = np.bincount(kmers, minlength=4**_K)
        self._ends = np.cumsum(self._counts)
        self._rows = np.ascontiguousarray(frame.rows[:, : frame.stops.max()])

    def match(self, buffer: ReadBuffer, reads: Ints, begin: Ints, end: Ints) -> DMatches:
        count = len(reads)
        width = int(np.clip((end - begin).max(), _K, _MAX_REGION))
        # One column more keeps a k-mer from running on into the next read.
        regions = buffer.window(reads, begin, width + 1)
        keep_between(regions, 0, np.minimum(end - begin, width), OUTSIDE)
        read, allele, diagonal = self._diagonals(regions)
        padded = np.full((count, width + 2 * _SPARE), OUTSIDE, np.uint8)
        padded[:, _SPARE:-_SPARE] = regions[:, :width]
        laid = windows(padded, read * padded.shape[1] + diagonal, self._rows.shape[1])
        matches = np.ascontiguousarray((laid == self._rows.take(allele, axis=0)).T)
        # The score of the best stretch that ends at each column, at +1 a match and -2 a mismatch.
        ending = matches.view(np.int8) * np.int8(3) - np.int8(2)
        zeros = before = np.zeros(len(read), np.int8)
        for column in ending:
            column += before
            before = np.maximum(column, zeros, out=column)
        calls, winners = choose(count, read, allele, ending.max(axis=0))
        origin, start, stop = np.zeros((3, count), np.int64)
        hit = read[winners]
        origin[hit] = begin[hit] + diagonal[winners] - _SPARE
        start[hit], stop[hit] = _best_stretch(ending.take(winners, axis=1))
        return DMatches(calls, origin, start, stop)

    def _diagonals(self, regions: Codes) -> tuple[Ints, Ints, Ints]:
        """The (read, allele, diagonal) triples that share nearly the most k-mers."""
        codes = regions.ravel()
        at = np.flatnonzero(whole_kmers(codes, _K))
        kmers = kmer_codes(codes, _K).take(at).astype(np.intp)
        shift = len(self._rows).bit_length() + _DIAGONAL_BITS
        kind = np.promote_types(np.min_scalar_type(-len(regions) << shift), np.int32)
        read = at // regions.shape[1]
        places = ((read << shift) + at - read * regions.shape[1]).astype(kind)
        counts = self._counts.take(kmers)
        source = np.repeat(np.arange(len(at)), counts)
        entry = (self._ends.take(kmers) - np.cumsum(counts)).take(source) + np.arange(len(source))
        keys = np.sort(places.take(source) + self._entries.take(entry))
        first = run_starts(keys)
        keys, votes = keys.take(first), np.diff(first, append=len(keys))
        most = np.zeros(len(regions), np.int64)
        read = (keys >> shift).astype(np.intp)
        np.maximum.at(most, read, votes)
        near = np.flatnonzero(votes >= (most - (most > 2)).take(read))
        rest = keys.take(near).astype(np.int64) & (1 << shift) - 1
        return read.take(near), rest >> _DIAGONAL_BITS, rest & (1 << _DIAGONAL_BITS) - 1


def _best_stretch(ending: Ints) -> tuple[Ints, Ints]:
    """Of those with the best score, the one that starts last and then stops first."""
    width, best = len(ending), ending == ending.max(axis=0)
    stops = np.arange(1, width + 1, dtype=np.uint8)[:, None]
    start = (((ending == 0) & (stops < (best * stops).max(axis=0))) * stops).max(axis=0)
    return start, width - ((best & (stops > start)) * (width - stops)).max(axis=0)

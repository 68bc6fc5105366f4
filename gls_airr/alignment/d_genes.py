"""D assignment: the best ungapped local match between the V and the J."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gls_airr.alignment.calls import Calls, choose
from gls_airr.alignment.frames import Frame
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.bases import OUTSIDE, Ints, between, kmer_codes, run_starts, whole_kmers

_K = 5
_MAX_REGION = 128
_SPARE = 64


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
        self._entries = (allele * 256 + _SPARE - column)[order]
        self._counts = np.bincount(kmers, minlength=4**_K)
        self._firsts = np.cumsum(self._counts) - self._counts
        self._columns = np.ascontiguousarray(frame.rows[:, : frame.stops.max()].T)

    def match(self, buffer: ReadBuffer, reads: Ints, begin: Ints, end: Ints) -> DMatches:
        count = len(reads)
        width = int(np.clip((end - begin).max(), _K, _MAX_REGION))
        region = np.full((count, width + 2 * _SPARE), OUTSIDE, np.uint8)
        inner = region[:, _SPARE:-_SPARE]
        np.copyto(inner, buffer.window(reads, begin, width), where=between(width, 0, end - begin))
        read, allele, diagonal = self._diagonals(inner)
        windows = sliding_window_view(region, len(self._columns), axis=1)[read, diagonal]
        matches = np.ascontiguousarray(windows.T) == self._columns.take(allele, axis=1)
        # Score, start and stop share one integer, so one maximum tracks all three.
        running, best = np.zeros((2, len(read)), np.int32)
        for i, match in enumerate(matches, 1):
            running += match * np.int32(3 << 12) - np.int32(2 << 12)
            np.maximum(running, np.int32(i << 6), out=running)
            np.maximum(best, running + np.int32(63 - i), out=best)
        calls, winners = choose(count, read, allele, best >> 12)
        origin, start, stop = np.zeros((3, count), np.int64)
        hit = read[winners]
        origin[hit] = begin[hit] + diagonal[winners] - _SPARE
        start[hit], stop[hit] = best[winners] >> 6 & 63, 63 - (best[winners] & 63)
        return DMatches(calls, origin, start, stop)

    def _diagonals(self, region: Ints) -> tuple[Ints, Ints, Ints]:
        """The (read, allele, diagonal) triples that share nearly the most k-mers."""
        codes = region.astype(np.uint8)
        whole = whole_kmers(codes, _K)
        read, place = np.divmod(np.flatnonzero(whole), whole.shape[1])
        kmers = kmer_codes(codes, _K)[whole]
        counts = self._counts[kmers]
        entry = np.repeat(self._firsts[kmers] - (np.cumsum(counts) - counts), counts)
        entry += np.arange(len(entry))
        stride = 256 * len(self.frame.alleles)
        keys = np.repeat(read * stride + place, counts) + self._entries[entry]
        if not len(keys):
            return keys, keys, keys
        keys = np.sort(keys.astype(np.min_scalar_type(-len(region) * stride)))
        first = run_starts(keys)
        keys, votes = keys[first].astype(np.int64), np.diff(first, append=len(keys))
        read = keys // stride
        begins = run_starts(read)
        most = np.repeat(np.maximum.reduceat(votes, begins), np.diff(begins, append=len(read)))
        near = votes >= most - (most > 2)
        rest = keys[near] - read[near] * stride
        return read[near], rest >> 8, rest & 255

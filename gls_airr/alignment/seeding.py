"""Each read's strand, locus and cysteine position, from the votes of its k-mers."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE, FR3, TAIL, Frame
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.bases import Ints, Mask, kmer_codes, run_starts, whole_kmers
from gls_airr.germline import LOCI, Allele
from gls_airr.loci import LOCUS

_K = 10
# Through FR3 every gene has the same distance to the cysteine, so those votes weigh more.
_SURE_WEIGHT = 4
_MIN_VOTES = 3
# No read of another receptor has this many.
_SURE_VOTES = 6
# A table entry holds, from its low bits up: the way to the cysteine plus TAIL, whether it is
# sure, locus + 1, strand.
_COLUMN_MASK, _SURE_SHIFT, _KIND_SHIFT, _REVERSE = 511, 9, 10, 16
_KIND_BITS = 5
# Blocks that stay in the processor's cache.
_BLOCK = 1 << 15
# A vote's key holds the read from bit 32 up, then locus + 1 and strand, then the diagonal.
_DIAGONAL_BITS = 32 - _KIND_BITS


class Seeds(NamedTuple):
    locus: Ints
    """Index in LOCI, or -1."""
    reverse: Mask
    core_end: Ints
    """The place just after the cysteine codon, for a read on the forward strand."""

    def take(self, reads: Ints) -> "Seeds":
        return Seeds(self.locus[reads], self.reverse[reads], self.core_end[reads].astype(np.int64))

    def put(self, reads: Ints, seeds: "Seeds") -> None:
        self.locus[reads], self.reverse[reads], self.core_end[reads] = seeds


class SeedIndex:
    """Tries the first receptor's genes alone, so that its reads pay nothing for the others."""

    def __init__(self, alleles: Sequence[Allele]) -> None:
        self._alleles = alleles
        receptor = LOCUS[min((a.locus for a in alleles), key=LOCI.index)].receptor
        self._own = [allele for allele in alleles if LOCUS[allele.locus].receptor == receptor]
        self._has_others = len(self._own) < len(alleles)

    @cached_property
    def _first(self) -> "_Table":
        return _Table(self._own)

    @cached_property
    def _all(self) -> "_Table":
        return _Table(self._alleles) if self._has_others else self._first

    def find(self, sequences: Sequence[str], reads: ReadBuffer, forward: bool = False) -> Seeds:
        """Seed on every fourth k-mer, then on all of them where that was not enough.

        With `forward`, a V on the other strand gets no vote.
        """
        seeds = self._first.vote(reads, forward, 1, _SURE_VOTES if self._has_others else _MIN_VOTES)
        for phases in (1, 4) if self._has_others else (4,):
            if len(missed := np.flatnonzero(seeds.locus < 0)):
                rest = ReadBuffer([sequences[i] for i in missed.tolist()])
                again = self._all.vote(rest, forward, phases, _MIN_VOTES + (phases > 1))
                seeds.put(missed, again)
        return seeds

    def spread(self, sequences: Sequence[str]) -> Ints:
        """How far apart each read's first and last pairs of agreeing k-mers lie."""
        spread = self._first.spread(ReadBuffer(sequences))
        if self._has_others and len(missed := np.flatnonzero(spread < CORE // 4)):
            spread[missed] = self._all.spread(ReadBuffer([sequences[i] for i in missed.tolist()]))
        return spread


class _Table:
    def __init__(self, alleles: Sequence[Allele]) -> None:
        rows, loci = Frame(alleles).rows, np.array([LOCI.index(a.locus) for a in alleles])
        if loci.max() + 1 >= _REVERSE:
            raise ValueError(f"a seed has room for {_REVERSE - 1} loci")
        allele, column = np.nonzero(whole_kmers(rows, _K))
        kmers = kmer_codes(rows, _K)[allele, column].astype(np.int64)
        places = (loci[allele] + 1) << _KIND_SHIFT | column
        pairs, counts = np.unique(kmers << 16 | places, return_counts=True)
        pairs, counts = (x[np.lexsort((-counts, pairs >> 16))] for x in (pairs, counts))
        first = run_starts(pairs >> 16)
        kmers, places = pairs[first] >> 16, pairs[first] & 0xFFFF
        agreed = counts[first] >= 0.95 * np.add.reduceat(counts, first)
        sure = agreed | (places & _COLUMN_MASK >= FR3.start)
        column = places & _COLUMN_MASK
        entries = places - column | sure << _SURE_SHIFT
        flipped = sum((3 - (kmers >> 2 * i & 3)) << 2 * (_K - 1 - i) for i in range(_K))
        self._table = np.zeros(4**_K, np.int16)
        self._table[flipped] = entries | _REVERSE << _KIND_SHIFT | column + TAIL
        self._table[kmers] = entries | CORE - column + TAIL
        self._table[0] = 0  # padding and runs of N

    def spread(self, reads: ReadBuffer) -> Ints:
        places, entries = self._hits(reads, 0)
        kind, diagonal = _diagonals(places, entries)
        paired = places[1:][(np.diff(diagonal) == 0) & (np.diff(kind) == 0)]
        read = np.searchsorted(reads.starts, paired + _K, "right") - 1
        first = run_starts(read)
        spread = np.zeros(len(reads.lengths), np.int64)
        spread[read[first]] = np.maximum.reduceat(paired, first) - paired[first]
        return spread

    def _hits(self, reads: ReadBuffer, phase: int) -> tuple[Ints, Ints]:
        usable = (len(reads.codes) - phase) & ~3
        words = reads.codes[phase : phase + usable].view("<u4")
        entries = np.empty(len(words) - 2, np.int16)
        for i in range(0, len(entries), _BLOCK):
            # One multiplication gathers four two-bit codes in the top byte.
            quads = words[i : i + _BLOCK + 2] & np.uint32(0x03030303)
            quads = quads * np.uint32(0x40100401) >> np.uint32(24)
            kmers = quads[:-2] << 12 | quads[1:-1] << 4 | quads[2:] >> 4
            self._table.take(kmers, out=entries[i : i + _BLOCK], mode="clip")
        where = np.flatnonzero(entries != 0)
        return where.astype(np.int32) * 4 + phase, entries.take(where)

    def vote(self, reads: ReadBuffer, forward: bool, phases: int, least: int) -> Seeds:
        count = len(reads.lengths)
        seeds = Seeds(np.full(count, -1), np.zeros(count, bool), np.zeros(count, np.int64))
        hits = [self._tally(reads, *self._hits(reads, phase)) for phase in range(phases)]
        keys, votes, weights = (np.concatenate(part) for part in zip(*hits, strict=True))
        if not len(keys):
            return seeds
        order = np.argsort(keys, kind="stable")
        first = run_starts(keys[order])
        keys = keys[order[first]]
        votes, weights = (np.add.reduceat(x[order], first) for x in (votes, weights))
        weights[votes < least] = 0
        if forward:
            weights[keys >> _DIAGONAL_BITS & _REVERSE > 0] = 0
        rank = weights << 32 | np.arange(len(keys))
        best = np.maximum.reduceat(rank, run_starts(keys >> 32))
        keys = keys[best[best >> 32 > 0] & 0xFFFFFFFF]
        read, kind = keys >> 32, keys >> _DIAGONAL_BITS & (1 << _KIND_BITS) - 1
        seeds.locus[read] = (kind & ~_REVERSE) - 1
        seeds.reverse[read] = kind >= _REVERSE
        seeds.core_end[read] = (keys & (1 << _DIAGONAL_BITS) - 1) - 1024
        return seeds

    @staticmethod
    def _tally(reads: ReadBuffer, places: Ints, entries: Ints) -> tuple[Ints, Ints, Ints]:
        """Neighbouring hits mostly agree: merge them into (read, kind, diagonal) keys."""
        if not len(places):
            none = np.empty(0, np.int64)
            return none, none, none
        kind, diagonal = _diagonals(places, entries)
        first = np.flatnonzero(np.append(True, (np.diff(diagonal) | np.diff(kind)) != 0))
        votes = np.diff(first, append=len(places))
        sure = np.add.reduceat(entries >> _SURE_SHIFT & 1, first, dtype=np.int16).astype(np.int64)
        read = np.maximum(np.searchsorted(reads.starts, places[first] + _K, "right") - 1, 0)
        offset = diagonal[first] - reads.starts[read] + 1024
        keys = read << 32 | kind[first].astype(np.int64) << _DIAGONAL_BITS | offset
        return keys, votes, votes + (_SURE_WEIGHT - 1) * sure


def _diagonals(places: Ints, entries: Ints) -> tuple[Ints, Ints]:
    """Each hit's locus and strand, and where it puts the cysteine."""
    return entries >> _KIND_SHIFT, places + ((entries & _COLUMN_MASK) - TAIL)

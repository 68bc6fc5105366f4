"""V assignment: one matrix product for most reads, and a gapped alignment for the rest."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gls_airr.alignment.calls import Calls, choose, extend
from gls_airr.alignment.frames import CORE, FR3, TAIL, V_WIDTH, Frame
from gls_airr.alignment.gapped import BAND, GappedAlignment, Gaps
from gls_airr.alignment.places import NO_PATHS, Paths
from gls_airr.alignment.reads import ReadBuffer
from gls_airr.alignment.scoring import ScoreTable, base_scores
from gls_airr.bases import (
    DELETED,
    OUTSIDE,
    UNKNOWN,
    Codes,
    Ints,
    Mask,
    between,
    count_true,
    keep_between,
    kmer_codes,
    ranges,
    whole_kmers,
    windows,
)

# At +1 a match and -2 a mismatch. Unrelated sequence stays well below this.
_MIN_SCORE = 30
# At +1 and -1, for whole reads that are mutated by as much as a third.
_MIN_LENIENT_SCORE = 70
# One mismatch in the core, which a better tail can make up for.
_MISMATCH_COST = 4
# A single matching base after the cysteine may be chance, so it breaks no tie.
_TAIL_TOLERANCE = 1
_SCREEN_K = 8
_DOUBTED_MISMATCHES = 14
_FR1_BASES = 75
_EXCLUDED = -10_000
_INTO_FR3 = FR3.start + 24


@dataclass
class VMatches:
    calls: Calls
    found: Mask
    rows: Codes
    """The reads in the V frame: insertions removed, and clipped ends OUTSIDE."""
    core_end: Ints
    """The place in the read just after the cysteine codon."""
    start: Ints
    """The first aligned column."""
    stop: Ints
    mismatches: Ints
    compared: Ints
    gaps: Gaps
    net_gap: Ints
    """Inserted less deleted bases."""
    paths: Paths
    """Every gapped alignment that was tried."""


def reaches_fr3(lengths: Ints, core_end: Ints) -> Mask:
    """Seeds put a read that ends before FR3 as far from the cysteine as most genes would."""
    return lengths - core_end + CORE >= _INTO_FR3


def match_rows(frame: Frame, rows: Codes, scores: Ints) -> tuple[Calls, Ints]:
    """The best alleles by core scores and tails, and how far each tail runs."""
    top = np.take_along_axis(scores, scores.argmax(axis=1)[:, None], axis=1)
    near = scores >= top - _MISMATCH_COST
    read, allele = np.divmod(np.flatnonzero(near), scores.shape[1])
    width = int(np.clip(frame.stops.max() - CORE, 0, TAIL))
    tails = np.ascontiguousarray(rows[:, CORE : CORE + width].T).take(read, axis=1)
    gain, length = extend(tails, frame.rows[:, CORE : CORE + width].T.take(allele, axis=1))
    total = scores[read, allele].astype(np.int64) + gain
    calls, winners = choose(len(rows), read, allele, total, _TAIL_TOLERANCE)
    return calls, length[winners]


class VMatcher:
    def __init__(self, frame: Frame) -> None:
        self.frame = frame

    def match(self, buffer: ReadBuffer, reads: Ints, core_end: Ints, known: Paths) -> VMatches:
        frame, count = self.frame, len(reads)
        core_end = core_end.copy()
        rows = buffer.window(reads, core_end - CORE, V_WIDTH)
        fr3_scores = frame.fr3_scores(rows)
        scores = frame.core_scores(rows, fr3_scores)
        if len(short := np.flatnonzero(~reaches_fr3(buffer.lengths[reads], core_end))):
            core_end[short] += self._extra_length(rows[short], scores[short].argmax(axis=1))
            rows[short] = buffer.window(reads[short], core_end[short] - CORE, V_WIDTH)
            fr3_scores[short] = frame.fr3_scores(rows[short])
            scores[short] = frame.core_scores(rows[short], fr3_scores[short])
        first_guess = scores.argmax(axis=1)
        start, stop = np.zeros(count, np.int64), np.full(count, CORE)
        gaps, tried = NO_PATHS.found.gaps, NO_PATHS
        needs_gaps, mismatches = _needs_gaps(rows, frame.rows.take(first_guess, axis=0))
        doubted = np.flatnonzero(~needs_gaps & (mismatches >= _DOUBTED_MISMATCHES))
        needs_gaps[doubted] = self._prefers_other_length(rows, fr3_scores, first_guess, doubted)
        odd = np.flatnonzero(needs_gaps)
        if len(odd):
            banded = buffer.window(reads[odd], core_end[odd] - CORE - BAND, CORE + 2 * BAND)
            allele, path, tried = self._realign(banded, first_guess[odd], known)
            core_end[odd] += path.shift
            start[odd], stop[odd] = path.start, path.stop
            rows[odd] = _project(buffer, reads[odd], core_end[odd], path)
            # The gaps hold only for alleles as long as the one that they were found against.
            other_length = frame.starts != frame.starts[allele][:, None]
            aligned = rows[odd]
            keep_between(aligned, 0, path.stop, OUTSIDE)
            scores[odd] = np.where(other_length, _EXCLUDED, frame.core_scores(aligned))
            gaps = path.gaps._replace(read=odd[path.gaps.read])
        calls, tail = match_rows(frame, rows, scores)
        net_gap = np.bincount(gaps.read, gaps.length, count).astype(np.int64)
        start = np.maximum(np.maximum(start, frame.starts[calls.best]), CORE - core_end + net_gap)
        stop = np.where(stop < CORE, stop, CORE + tail)
        stop = np.minimum(stop, buffer.lengths[reads] - core_end + CORE)
        germline = frame.rows.take(calls.best, axis=0)
        both = ((rows | germline) < UNKNOWN) & between(V_WIDTH, start, stop)
        mismatches, compared = count_true((rows != germline) & both), count_true(both)
        lenient = compared - 2 * mismatches - 8 * np.bincount(gaps.read, None, count)
        found = (lenient - mismatches >= _MIN_SCORE) | (lenient >= _MIN_LENIENT_SCORE)
        return VMatches(
            calls, found, rows, core_end, start, stop, mismatches, compared, gaps, net_gap, tried
        )

    def _extra_length(self, rows: Codes, guess: Ints) -> Ints:
        """How much longer than `guess` the allele is that fits best from the start of V."""
        starts = self.frame.starts
        scores = self.frame.start_scores(rows, starts[guess])
        better = scores.max(axis=1) > scores[np.arange(len(rows)), guess]
        extra: Ints = (starts[guess] - starts[scores.argmax(axis=1)]) * better
        return extra

    @cached_property
    def _fr1(self) -> ScoreTable:
        frame = self.frame
        return ScoreTable(base_scores(_fr1(frame.rows, np.arange(len(frame.rows)), frame.starts)))

    def _prefers_other_length(self, rows: Codes, fr3_scores: Ints, guess: Ints, at: Ints) -> Mask:
        """An indel of whole codons can make a read as long as another gene, and pass for it.

        FR1 and FR3 show it, as they line up in genes of any length.
        """
        starts = self.frame.starts[guess[at]]
        scores = self._fr1.scores(_fr1(rows, at, starts))
        scores += fr3_scores.take(at, axis=0)
        reads, best = np.arange(len(at)), scores.argmax(axis=1)
        gain = scores[reads, best] - scores[reads, guess[at]]
        prefers: Mask = (gain >= 2 * _MISMATCH_COST) & (self.frame.starts[best] != starts)
        return prefers

    def _realign(
        self, banded: Codes, first_guess: Ints, known: Paths
    ) -> tuple[Ints, GappedAlignment, Paths]:
        """Align with gaps to the allele that shares most k-mers, and to the first guess."""
        screened, count = self._screen(banded), len(banded)
        twice = np.flatnonzero(self.frame.starts[screened] != self.frame.starts[first_guess])
        alleles = np.concatenate([screened, first_guess[twice]])
        tried = known.align(np.vstack([banded, banded[twice]]), self.frame.rows[alleles, :CORE])
        chosen = np.arange(count)
        better = np.flatnonzero(tried.found.score[count:] > tried.found.score[twice])
        chosen[twice[better]] = count + better
        return alleles[chosen], tried.found.take(chosen), tried

    @cached_property
    def _kmer_table(self) -> tuple[Ints, Codes]:
        allele, column = np.nonzero(whole_kmers(self.frame.rows, _SCREEN_K))
        kmers = kmer_codes(self.frame.rows, _SCREEN_K)[allele, column]
        present: Mask = np.bincount(kmers, minlength=4**_SCREEN_K) > 0
        present[0] = False
        slots: Ints = np.cumsum(present, dtype=np.int64) * present
        holders = np.zeros((slots.max() + 1, len(self.frame.rows)), np.uint8)
        holders[slots[kmers], allele] = 1
        holders[0] = 0
        return slots, holders

    def _screen(self, banded: Codes) -> Ints:
        slots, holders = self._kmer_table
        shared = np.zeros((len(banded), holders.shape[1]), np.uint8)
        # Every second k-mer, so that the counts fit in a byte.
        for kmers in slots[kmer_codes(banded, _SCREEN_K)[:, ::2]].T:
            shared += holders.take(kmers, axis=0)
        best: Ints = shared.argmax(axis=1)
        return best


def _fr1(rows: Codes, at: Ints, starts: Ints) -> Codes:
    return windows(rows, at * V_WIDTH + starts, _FR1_BASES)


def _needs_gaps(rows: Codes, germline: Codes) -> tuple[Mask, Ints]:
    """Whether an end or a stretch fits too badly for point mutation; and the mismatches."""
    compared = (rows | germline) < UNKNOWN
    wrong = (rows != germline) & compared
    blocks = CORE // 8
    right_blocks, wrong_blocks = (
        np.bitwise_count(mask.view(np.uint64)[:, :blocks]).view(np.int8)
        for mask in (compared, wrong)
    )
    running, lowest, peak, fall = np.zeros((4, len(rows)), np.int16)
    for score in (right_blocks - 3 * wrong_blocks).T.astype(np.int16, order="C"):
        running += score
        np.minimum(lowest, running, out=lowest)
        np.maximum(peak, running, out=peak)
        np.maximum(fall, peak - running, out=fall)
    odd: Mask = (lowest <= -4) | (peak - running >= 5) | (fall >= 12)
    return odd, count_true(wrong[:, :CORE])


def _project(buffer: ReadBuffer, reads: Ints, core_end: Ints, path: GappedAlignment) -> Codes:
    """Lay gapped reads in the V frame."""
    gaps = path.gaps
    rows = v_windows(buffer, reads, core_end, gaps)
    deleted = np.maximum(-gaps.length, 0)
    rows[np.repeat(gaps.read, deleted), ranges(gaps.column, gaps.column + deleted)] = DELETED
    keep_between(rows, path.start, V_WIDTH, OUTSIDE)
    return rows


def v_windows(buffer: ReadBuffer, reads: Ints, core_end: Ints, gaps: Gaps) -> Codes:
    """The code of each read at each column of the V frame. Before a gap, it lies further off."""
    rows = buffer.window(reads, core_end - CORE, V_WIDTH)
    offsets = core_end - CORE
    # Each read's last gap first, then the one before it.
    rank = gaps.read.searchsorted(gaps.read, "right") - np.arange(len(gaps.read))
    for step in range(1, rank.max(initial=0) + 1):
        at, column, length = (values[rank == step] for values in gaps)
        offsets[at] -= length
        ahead, rest = buffer.window(reads[at], offsets[at], V_WIDTH), rows[at]
        rows[at] = rest ^ (rest ^ ahead) * between(V_WIDTH, 0, column)
    return rows

"""The best allele for each read, with its ties, and ungapped extension."""

from dataclasses import dataclass

import numpy as np

from gls_airr.bases import Codes, Ints, run_starts, scramble


@dataclass
class Calls:
    best: Ints
    """Index of the allele that the alignment is reported against, or -1."""
    _reads: Ints
    _alleles: Ints
    """With `_reads`, the pairs that fit as well as the read's best, sorted by both."""

    def ties(self) -> tuple[list[tuple[int, ...]], Ints]:
        """Each set of alleles that fit some read equally, the best first; and each read's set."""
        sets: list[tuple[int, ...]] = [()]
        tied = np.zeros(len(self.best), np.int64)
        if not len(first := run_starts(self._reads)):
            return sets, tied
        reads = self._reads[first]
        digests = np.add.reduceat(scramble(self._alleles), first)
        digests += self.best[reads].astype(np.uint64)
        distinct, which = np.unique(digests, return_inverse=True)
        examples = np.empty(len(distinct), np.intp)
        examples[which] = np.arange(len(which))
        tied[reads] = which + 1
        listed, edges = self._alleles.tolist(), [*first.tolist(), len(self._alleles)]
        for i, best in zip(examples.tolist(), self.best[reads[examples]].tolist(), strict=True):
            sets.append(tuple(dict.fromkeys([best, *listed[edges[i] : edges[i + 1]]])))
        return sets, tied


def choose(
    count: int, reads: Ints, alleles: Ints, scores: Ints, tolerance: int = 0
) -> tuple[Calls, Ints]:
    """Pick among scored (read, allele) pairs, sorted by both. Also gives each winning pair."""
    best = np.full(count, -1)
    if not len(reads):
        return Calls(best, reads, alleles), reads
    first = run_starts(reads)
    rank = np.maximum.reduceat((scores.astype(np.int64) << 32) - np.arange(len(reads)), first)
    winners = -rank & 0xFFFFFFFF
    best[reads[first]] = alleles[winners]
    least = np.repeat(scores[winners] - tolerance, np.diff(first, append=len(reads)))
    near = np.flatnonzero(scores >= least)
    return Calls(best, reads[near], alleles[near]), winners


def extend(reads: Codes, germline: Codes) -> tuple[Ints, Ints]:
    """The best score along the first axis, at +1 a match and -2 a mismatch, and its length."""
    # The length rides in the low six bits, where it breaks ties towards the shorter.
    steps = (reads == germline).view(np.uint8).astype(np.int16)
    steps *= np.int16(192)
    steps -= np.int16(129)
    running = np.zeros(steps.shape[1:], np.int16)
    best = running.copy()
    for step in steps:
        running += step
        np.maximum(best, running, out=best)
    return (best + 63) >> 6, -best & 63

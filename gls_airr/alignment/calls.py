"""The best allele for each read, with its ties, and ungapped extension."""

from typing import NamedTuple

import numpy as np

from gls_airr.bases import Codes, Ints, run_starts, scramble


class Calls(NamedTuple):
    best: Ints
    """Index of the allele that the alignment is reported against, or -1."""
    tied: Ints
    """Index in `sets`."""
    sets: list[tuple[int, ...]]
    """Each set of alleles that fit some read equally well, the best first. Set 0 is empty."""


def choose(
    count: int, reads: Ints, alleles: Ints, scores: Ints, tolerance: int = 0
) -> tuple[Calls, Ints]:
    """Pick among scored (read, allele) pairs, sorted by both. Also gives each winning pair."""
    calls = Calls(np.full(count, -1), np.zeros(count, np.int64), [()])
    if not len(reads):
        return calls, reads
    first = run_starts(reads)
    rank = np.maximum.reduceat((scores.astype(np.int64) << 32) - np.arange(len(reads)), first)
    winners = -rank & 0xFFFFFFFF
    calls.best[reads[first]] = alleles[winners]
    near = scores >= np.repeat(scores[winners], np.diff(first, append=len(reads))) - tolerance
    members, bounds = alleles[near], np.append(run_starts(reads[near]), near.sum())
    digests = np.add.reduceat(scramble(members), bounds[:-1]) + alleles[winners].astype(np.uint64)
    _, examples, which = np.unique(digests, return_index=True, return_inverse=True)
    calls.tied[reads[first]] = which + 1
    listed, edges = members.tolist(), bounds.tolist()
    for i, winner in zip(examples.tolist(), alleles[winners[examples]].tolist(), strict=True):
        calls.sets.append(tuple(dict.fromkeys([winner, *listed[edges[i] : edges[i + 1]]])))
    return calls, winners


def extend(reads: Codes, germline: Codes) -> tuple[Ints, Ints]:
    """The best score along the first axis, at +1 a match and -2 a mismatch, and its length."""
    # The length rides in the low six bits, where it breaks ties towards the shorter.
    steps = (reads == germline) * np.int16(192) - np.int16(129)
    running = np.zeros(steps.shape[1:], np.int16)
    best = running.copy()
    for step in steps:
        running += step
        np.maximum(best, running, out=best)
    return (best + 63) >> 6, -best & 63

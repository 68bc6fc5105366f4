"""Pairs of reads that share too many mutations to be unrelated.

A large lineage drifts, and junction similarity then splits it. Its pieces still have the mutations
of their common ancestor. The SNPs of a novel allele are shared too, but by every rearrangement.
"""

import numpy as np

from gls_airr.alignment.frames import CORE, Frame
from gls_airr.bases import Codes, Ints, Mask, count_true, differ, scramble
from gls_airr.inference.repertoire import Repertoire, Words, blocks

_MIN_SHARED = 5
# Of the mean number of two reads' mutations.
_MIN_SHARED_SHARE = 0.4
# A change in this share of an allele's other rearrangements is a SNP or a hot spot.
_COMMON = 0.15
_MOST_SAMPLED = 50_000
# Each round compares the reads that are neighbours in another order of their mutations.
_ROUNDS = 10
_WORDS = CORE // 64


def sharing_mutations(repertoire: Repertoire, chosen: Ints, kind: Words) -> tuple[Ints, Ints]:
    """Pairs among the chosen reads. Only those of one `kind` are compared."""
    reads, germlines = repertoire.reads, Frame(repertoire.known("V")).rows[:, :CORE]
    rare = ~_common_columns(repertoire, chosen[:: len(chosen) // _MOST_SAMPLED + 1], germlines)
    chosen = chosen[(reads.mismatches[chosen] >= _MIN_SHARED) & (reads.shift[chosen] == 0)]
    mutated = np.zeros((len(chosen), _WORDS), np.uint64)
    for piece in blocks(np.arange(len(chosen))):
        nearest = reads.nearest[chosen[piece]]
        wrong = differ(repertoire.v_rows(chosen[piece])[:, :CORE], germlines[nearest])
        mutated[piece] = np.packbits(wrong & rare[nearest], axis=1).view(np.uint64)
    loads, kind = np.bitwise_count(mutated).sum(axis=1, dtype=np.int16), kind[chosen]
    pairs = [np.empty((2, 0), np.int64)]
    for turn in range(_ROUNDS):
        # Reads that have the same first mutations from some place on come to lie together.
        pattern = mutated[:, turn % _WORDS].view(">u8" if turn < _WORDS else "<u8")
        order = np.argsort(kind << np.uint64(44) | pattern >> np.uint64(20), kind="stable")
        for piece in blocks(np.arange(len(order) - 1)):
            first, second = order[piece], order[piece + 1]
            both = mutated[first] & mutated[second]
            needed = np.maximum(_MIN_SHARED_SHARE * (loads[first] + loads[second]) / 2, _MIN_SHARED)
            near = (kind[first] == kind[second]) & (np.bitwise_count(both).sum(axis=1) >= needed)
            pair = chosen[np.array([first[near], second[near]])]
            same = repertoire.v_rows(pair[0])[:, :CORE] == repertoire.v_rows(pair[1])[:, :CORE]
            shared = count_true(same & np.unpackbits(both[near].view(np.uint8), axis=1).view(bool))
            pairs.append(pair[:, shared >= needed[near]])
    first, second = np.concatenate(pairs, axis=1)
    return first, second


def _common_columns(repertoire: Repertoire, chosen: Ints, germlines: Codes) -> Mask:
    """For each allele, where many of its clones differ, even without the junction length and J
    that hold most of them."""
    reads, common = repertoire.reads, np.zeros(germlines.shape, bool)
    chosen = chosen[reads.shift[chosen] == 0]
    kinds = scramble(reads.junction_length[chosen] * 256 + reads.j_call[chosen].astype(np.int64))
    for allele in np.unique(reads.nearest[chosen]):
        own = reads.nearest[chosen] == allele
        wrong = differ(repertoire.v_rows(chosen[own])[:, :CORE], germlines[allele])
        _, index, sizes = np.unique(kinds[own], return_inverse=True, return_counts=True)
        counts = np.add.reduceat(wrong[np.argsort(index)], sizes.cumsum() - sizes, dtype=np.int32)
        elsewhere, others = (
            counts.sum(axis=0) - counts.max(axis=0),
            own.sum() - sizes[counts.argmax(axis=0)],
        )
        common[allele] = elsewhere >= np.maximum(_COMMON * others, 2)
    return common

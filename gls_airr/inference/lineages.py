"""Pairs of reads that share too many mutations to be unrelated.

A large lineage drifts, and junction similarity then splits it. Its pieces still have the mutations
of their common ancestor. The SNPs of a novel allele are shared too, but by every rearrangement.
"""

from functools import partial

import numpy as np

from gls_airr.alignment.frames import CORE
from gls_airr.bases import Floats, Ints, Mask, differ, run_starts, scramble
from gls_airr.inference.grouping import Batch, Links, batches, by_label, high_order
from gls_airr.inference.repertoire import Repertoire, Words, blocks
from gls_airr.workers import threaded_map

_MIN_SHARED = 5
# Of the mean number of two reads' mutations.
_MIN_SHARED_SHARE = 0.4
# A change in this share of an allele's other rearrangements is a SNP or a hot spot.
_COMMON = 0.15
_MOST_SAMPLED = 50_000
# Each round compares the reads that are neighbours in another order of their mutations.
_ROUNDS = 10
_WORDS = CORE // 64


def sharing_mutations(repertoire: Repertoire, chosen: Ints, kind: Words) -> Links:
    """Pairs among the chosen reads. Only those of one `kind` are compared."""
    reads = repertoire.reads
    rare = _bits(~_common_columns(repertoire, chosen[:: len(chosen) // _MOST_SAMPLED + 1]))
    chosen = chosen[(reads.mismatches[chosen] >= _MIN_SHARED) & (reads.shift[chosen] == 0)]
    each = threaded_map(
        partial(_pairs, repertoire, rare), batches(chosen, kind), repertoire.threads
    )
    first, second = np.hstack([np.empty((2, 0), np.int64), *each])
    return first, second


def _bits(columns: Mask) -> Words:
    return np.packbits(columns, axis=1).view(np.uint64)


def _mutated(repertoire: Repertoire, reads: Ints) -> Mask:
    germlines = repertoire.v_frame.rows.take(repertoire.reads.nearest[reads], axis=0)
    return differ(repertoire.v_rows(reads), germlines)[:, :CORE]


def _pairs(repertoire: Repertoire, rare: Words, batch: Batch) -> Ints:
    bits = np.concatenate([_bits(_mutated(repertoire, piece)) for piece in blocks(batch.reads)])
    bits &= rare.take(repertoire.reads.nearest[batch.reads], axis=0)
    words, found = np.ascontiguousarray(bits.T), []
    loads = np.bitwise_count(words).sum(axis=0, dtype=np.int16)
    for turn in range(_ROUNDS):
        # Reads that have the same first mutations from some place on come to lie together.
        order = batch.in_order(words[turn % _WORDS].view(">u8" if turn < _WORDS else "<u8"))
        ordered = words.take(order, axis=1)
        both = np.bitwise_count(ordered[:, 1:] & ordered[:, :-1]).sum(axis=0, dtype=np.int16)
        at = np.flatnonzero((both >= _MIN_SHARED) & batch.alike)
        at = at[both[at] >= _needed(loads[order[at]], loads[order[at + 1]])]
        found.append(order[at] << 32 | order[at + 1])
    pairs: list[Ints] = [np.empty((2, 0), np.int64)]
    for piece in blocks(np.unique(np.concatenate(found))):
        first, second = piece >> 32, piece & 0xFFFFFFFF
        pair = batch.reads[np.array([first, second])]
        same = (repertoire.v_rows(pair[0]) == repertoire.v_rows(pair[1]))[:, :CORE]
        shared = np.bitwise_count(_bits(same) & bits[first] & bits[second]).sum(axis=1)
        pairs.append(pair[:, shared >= _needed(loads[first], loads[second])])
    return np.hstack(pairs)


def _needed(first_loads: Ints, second_loads: Ints) -> Floats:
    return np.maximum(_MIN_SHARED_SHARE * (first_loads + second_loads) / 2, _MIN_SHARED)


def _common_columns(repertoire: Repertoire, chosen: Ints) -> Mask:
    """For each allele, where many of its clones differ, even without the junction length and J
    that hold most of them."""
    reads, common = repertoire.reads, np.zeros((len(repertoire.v_frame.rows), CORE), bool)
    chosen = chosen[reads.shift[chosen] == 0]
    kinds = scramble(reads.junction_length[chosen] * 256 + reads.j_call[chosen].astype(np.int64))
    order = high_order(kinds)
    chosen, kinds = chosen[order], kinds[order]
    for allele, own in enumerate(by_label(reads.nearest[chosen], len(common))):
        if len(starts := run_starts(kinds[own])) < 2:
            continue
        wrong, sizes = _mutated(repertoire, chosen[own]), np.diff(starts, append=len(own))
        totals = wrong.view(np.uint8).sum(axis=0, dtype=np.min_scalar_type(len(own)))
        columns = np.flatnonzero(totals > max(_COMMON * (len(own) - sizes.max()), 2))
        counts = np.add.reduceat(wrong[:, columns], starts, dtype=np.int32)
        elsewhere = totals[columns] - counts.max(axis=0)
        others = len(own) - sizes[counts.argmax(axis=0)]
        common[allele, columns] = elsewhere >= np.maximum(_COMMON * others, 2)
    return common

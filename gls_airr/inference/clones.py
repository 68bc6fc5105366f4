"""Clonal families: reads that come from one rearrangement, and so count as one observation."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE
from gls_airr.bases import DELETED, UNKNOWN, Ints, Mask, hash_rows, run_starts, scramble
from gls_airr.inference.grouping import Batch, Links, batches, first_linked
from gls_airr.inference.lineages import sharing_mutations
from gls_airr.inference.repertoire import Repertoire, Words, blocks
from gls_airr.inference.settings import CloneOptions
from gls_airr.loci import LOCUS
from gls_airr.workers import threaded_map

# A heavy-chain junction with fewer bases than this may recur in unrelated cells.
_PRIVATE_BASES = 18
# So few bases after the cysteine are the V's own.
_CHANCE_BASES = 9
# With more reads than this for each clone, a library is one of copies.
_COPIES = 1.5
# Each sort starts at another base, so that one early mutation does not part two relatives.
_SORT_OFFSETS = (0, 9, 18)
# Shared mutations vouch for junctions that are this many times further apart.
_LINEAGE_DRIFT = 2.5
_LOW_BITS = np.uint64(0x5555555555555555)
# Without mutation, a junction one base from that of this many times more reads is a misreading.
_MISREAD_RATIO = 8
# A rank ends in the index of its read.
_READ_BITS = 0xFFFFFFFF
_ALTERNATE_BASES = np.uint64(0x3333333333333333)


class Clones(NamedTuple):
    label: Ints
    """Each read's clone, numbered from zero."""
    representative: Ints
    """Each clone's most complete, least mutated read; or its commonest, where none mutates."""

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.label)


def find_clones(repertoire: Repertoire, options: CloneOptions) -> Clones:
    if options.junction_distance not in repertoire.clones:
        repertoire.clones[options.junction_distance] = _find_clones(repertoire, options)
    clones: Clones = repertoire.clones[options.junction_distance]
    return clones


def _find_clones(repertoire: Repertoire, options: CloneOptions) -> Clones:
    reads = repertoire.reads
    family = repertoire.v_families[reads.nearest]
    private = (reads.junction_seen >= _PRIVATE_BASES) & LOCUS[repertoire.locus].private_junctions
    kind = scramble(family << 17 | reads.junction_length.astype(np.int64) << 1 | private)
    ids = reads.cell, reads.lineage, _partner_clones(repertoire, options)
    links = []
    for each in ids:
        named = np.flatnonzero(each)
        links.append(_equal(named, each[named] + scramble(family[named])))
    if not LOCUS[repertoire.locus].mutates:
        links += _exact_links(repertoire, kind, private)
        label = _components(len(repertoire), links)
        ranks = _ranks(repertoire, _copies_in_clone(repertoire, label))
        return Clones(label, _lowest(label, ranks) & _READ_BITS)
    by_junction = partial(_junction_links, repertoire, options.junction_distance)
    links += threaded_map(by_junction, batches(np.flatnonzero(private), kind), repertoire.threads)
    links.append(_copy_links(repertoire, np.flatnonzero(~private)))
    piece = _components(len(repertoire), links)
    if len((blind := _blind_links(repertoire, piece))[0]):
        piece = _components(len(repertoire), [*links, blind])
    best = _lowest(piece, _ranks(repertoire))
    first, second = sharing_mutations(repertoire, best & _READ_BITS, kind)
    similar = _similar(repertoire, first, second, _LINEAGE_DRIFT * options.junction_distance)
    clone = _components(len(best), [(piece[first[similar]], piece[second[similar]])])
    return Clones(clone[piece], _lowest(clone, best) & _READ_BITS)


def _lowest(label: Ints, ranks: Ints) -> Ints:
    lowest = np.full(label.max() + 1, np.iinfo(np.int64).max)
    np.minimum.at(lowest, label, ranks)
    return lowest


def _ranks(repertoire: Repertoire, copies: Ints | None = None) -> Ints:
    """The lowest stands for its clone: with `copies` the commonest, and not the least mutated."""
    reads = repertoire.reads
    covered = np.minimum(reads.stop, CORE) - reads.start
    # Whole reads first, then few mutations, then the consensus of more raw reads.
    cost = (CORE - covered.astype(np.int32) + 16 * (reads.shift != 0)) // 48 << 10
    cost = (cost if copies is None else cost | 1023 - np.minimum(copies, 1023)) << 9
    # Poor bases count here, or a clone would show the very read in which a SNP is blanked.
    rank = (cost | reads.mismatches + reads.poor_mismatches) << 8 | 255 - np.minimum(
        reads.support, 255
    )
    ranks: Ints = rank.astype(np.int64) << 32 | np.arange(len(rank))
    return ranks


def _partner_clones(repertoire: Repertoire, options: CloneOptions) -> Words:
    """For each light chain, a digest of the clone of its cell's heavy chain, or zero."""
    cells, partner = repertoire.reads.cell, repertoire.partner
    if partner is None or not cells.any():
        return np.zeros(len(cells), np.uint64)
    known, first = np.unique(partner.reads.cell, return_index=True)
    at = np.searchsorted(known, cells).clip(0, len(known) - 1)
    digests: Words = scramble(find_clones(partner, options).label[first[at]])
    return np.where((known[at] == cells) & (cells != 0), digests, np.uint64(0))


def junction_digests(repertoire: Repertoire, reads: Ints) -> Words:
    """Equal for equal junctions."""
    words = repertoire.reads.junction.take(reads, axis=0)
    return hash_rows(words.view(np.uint8)) + repertoire.reads.junction_seen[reads].astype(np.uint64)


def _equal(reads: Ints, keys: Words) -> Links:
    """`keys` has an item for each of these reads."""
    order = np.argsort(keys)
    same = keys[order[1:]] == keys[order[:-1]]
    return reads[order[:-1][same]], reads[order[1:][same]]


def _differences(repertoire: Repertoire, first: Ints, second: Ints) -> Ints:
    junctions = repertoire.reads.junction
    return _unequal_bases((junctions.take(first, axis=0) ^ junctions.take(second, axis=0)).T)


def _unequal_bases(bits: Words) -> Ints:
    """From the bits in which junctions differ, a column for each pair."""
    counts: Ints = np.bitwise_count((bits | bits >> np.uint64(1)) & _LOW_BITS).sum(0, np.uint8)
    return counts


def _similar(repertoire: Repertoire, first: Ints, second: Ints, distance: float) -> Mask:
    most = distance * repertoire.reads.junction_seen[first]
    similar: Mask = _differences(repertoire, first, second) <= most
    return similar


def _junction_links(repertoire: Repertoire, distance: float, batch: Batch) -> Links:
    """Compare neighbours in sorted order, which takes n log n where all pairs would take n²."""
    words = np.ascontiguousarray(repertoire.reads.junction.take(batch.reads, axis=0).T)
    most, links = distance * repertoire.reads.junction_seen[batch.reads], []
    for offset in _SORT_OFFSETS:
        turn = np.uint64(2 * offset)
        order = batch.in_order(words[0] << turn | words[1] >> np.uint64(63) - turn >> np.uint64(1))
        ordered = words.take(order, axis=1)
        similar = _unequal_bases(ordered[:, 1:] ^ ordered[:, :-1]) <= most.take(order[:-1])
        linked = np.flatnonzero(similar & batch.alike)
        links.append((order[linked], order[linked + 1]))
    # One link for each read is enough, however many copies it has.
    first = first_linked(len(batch.reads), links)
    later = np.flatnonzero(first != np.arange(len(first)))
    return batch.reads[first[later]], batch.reads[later]


def _copy_links(repertoire: Repertoire, public: Ints) -> Links:
    """Where junctions recur, copies of one whole sequence are one clone, unless cells are named."""
    reads = repertoire.reads
    # With no junction at all, equal V sequences are what unrelated naive cells look like too.
    public = public[(reads.cell[public] == 0) & (reads.junction_seen[public] > _CHANCE_BASES)]
    digests, germlines = [np.empty(0, np.uint64)], repertoire.v_frame.rows
    for piece in blocks(public):
        # Copies differ in which of their bases are blanked.
        rows = repertoire.v_rows(piece)
        unknown = (rows >= UNKNOWN) & (rows != DELETED)
        np.copyto(rows, germlines.take(reads.nearest[piece], axis=0), where=unknown)
        digests.append(hash_rows(rows) + junction_digests(repertoire, piece))
    return _equal(public, np.concatenate(digests))


def _blind_links(repertoire: Repertoire, label: Ints) -> Links:
    """Where the reads that have a junction are mostly copies, so are those that lack one.

    Nothing tells whose copies they are, so all that are as far from one allele count once.
    """
    reads = repertoire.reads
    told = (reads.junction_length > 0) | (reads.junction_seen > _CHANCE_BASES)
    copied = told.sum() > _COPIES * np.count_nonzero(np.bincount(label[told]))
    blind = np.flatnonzero(~told & (reads.cell == 0) & (reads.lineage == 0) & copied)
    nearest, mismatches = (a[blind].astype(np.uint64) for a in (reads.nearest, reads.mismatches))
    return _equal(blind, nearest << np.uint64(16) | mismatches)


def _exact_links(repertoire: Repertoire, kind: Words, private: Mask) -> Iterator[Links]:
    """Where nothing mutates, a clone is one junction and the rare misreadings of it."""
    reads = repertoire.reads
    told = (reads.junction_length > 0) | (reads.junction_seen >= _PRIVATE_BASES)
    # Named cells tell a junction that recurs from one that has been copied.
    chosen = np.flatnonzero(told & (private | (reads.cell == 0)))
    keys = kind[chosen] + junction_digests(repertoire, chosen)
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    yield chosen, chosen[first[which]]
    chosen, sizes = chosen[first], np.bincount(which, reads.copies[chosen])
    if not len(chosen):
        return
    # One wrong base leaves either the odd or the even bases as they are.
    for bases in _ALTERNATE_BASES, ~_ALTERNATE_BASES:
        keys = kind[chosen] + hash_rows((reads.junction[chosen] & bases).view(np.uint8))
        order = np.lexsort((-sizes, keys))
        starts = run_starts(keys[order])
        largest = order[np.repeat(starts, np.diff(starts, append=len(order)))]
        rare = _MISREAD_RATIO * sizes[order] <= sizes[largest]
        copy, source = chosen[order[rare]], chosen[largest[rare]]
        misread = _differences(repertoire, copy, source) <= 1
        yield copy[misread], source[misread]


def _copies_in_clone(repertoire: Repertoire, label: Ints) -> Ints:
    """For each read, how many of its clone's have the same V."""
    reads, copies = repertoire.reads, np.ones(len(label), np.int64)
    shared = np.flatnonzero(np.bincount(label)[label] > 1)
    if len(shared):
        keys = label[shared].astype(np.int64) << 32 | repertoire.originals[shared]
        which = np.unique(keys, return_inverse=True)[1]
        copies[shared] = np.bincount(which, reads.copies[shared])[which]
    return copies


def _components(count: int, links: Sequence[Links]) -> Ints:
    """Each item's component, numbered in the order of their first items."""
    first = first_linked(count, links)
    labels: Ints = np.cumsum(first == np.arange(count, dtype=np.int32), dtype=np.int32)[first] - 1
    return labels

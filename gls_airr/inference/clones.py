"""Clonal families: reads that come from one rearrangement, and so count as one observation."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE, Frame
from gls_airr.bases import Ints, Mask, differ, hash_rows, run_starts, scramble
from gls_airr.inference.families import families
from gls_airr.inference.repertoire import Repertoire, Words, blocks
from gls_airr.inference.settings import CloneOptions

# A heavy-chain junction with fewer bases than this may recur in unrelated cells.
_PRIVATE_BASES = 18
# Each sort starts at another base, so that one early mutation does not part two relatives.
_SORT_OFFSETS = (0, 9, 18)
_MIN_SHARED_MUTATIONS = 4
_MIN_SHARED_SHARE = 0.3
_LOW_BITS = np.uint64(0x5555555555555555)

Links = tuple[Ints, Ints]


class Clones(NamedTuple):
    label: Ints
    """Each read's clone, numbered from zero."""
    representative: Ints
    """Each clone's most complete, least mutated read."""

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
    frame = Frame(repertoire.known("V"))
    family = families(frame)[reads.nearest]
    private = (reads.junction_seen >= _PRIVATE_BASES) & (repertoire.locus == "IGH")
    kind = scramble(family << 17 | reads.junction_length.astype(np.int64) << 1 | private)
    links = [
        *_junction_links(repertoire, kind, private, options.junction_distance),
        *_public_links(repertoire, frame, kind, np.flatnonzero(~private), options),
        *(
            _equal(np.flatnonzero(ids), ids + scramble(family))
            for ids in (reads.cell, reads.lineage)
        ),
    ]
    root = _components(len(repertoire), *map(np.concatenate, zip(*links, strict=True)))
    label = (np.cumsum(root == np.arange(len(root))) - 1)[root]
    covered = np.minimum(reads.stop, CORE) - reads.start
    # Whole reads first, then few mutations, then the consensus of more raw reads.
    cost = (CORE - covered + 16 * (reads.shift != 0)) // 48 << 9 | reads.mismatches
    rank = cost.astype(np.int64) << 8 | 255 - np.minimum(reads.support, 255)
    best = np.full(label.max() + 1, np.iinfo(np.int64).max)
    np.minimum.at(best, label, rank << 32 | np.arange(len(label)))
    return Clones(label.astype(np.int32), best & 0xFFFFFFFF)


def junction_digests(repertoire: Repertoire, reads: Ints) -> Words:
    """Equal for equal junctions."""
    words = repertoire.reads.junction[reads]
    return hash_rows(words.view(np.uint8)) + repertoire.reads.junction_seen[reads].astype(np.uint64)


def _equal(reads: Ints, keys: Words) -> Links:
    order = reads[np.argsort(keys[reads], kind="stable")]
    same = keys[order[1:]] == keys[order[:-1]]
    return order[:-1][same], order[1:][same]


def _similar(repertoire: Repertoire, first: Ints, second: Ints, distance: float) -> Mask:
    reads = repertoire.reads
    unequal = reads.junction[first] ^ reads.junction[second]
    differing = np.bitwise_count((unequal | unequal >> np.uint64(1)) & _LOW_BITS).sum(axis=1)
    similar: Mask = differing <= distance * reads.junction_seen[first]
    return similar


def _junction_links(
    repertoire: Repertoire, kind: Words, private: Mask, distance: float
) -> Iterator[Links]:
    """Compare neighbours in sorted order, which takes n log n where all pairs would take n²."""
    reads = np.flatnonzero(private)
    first_word, second_word = repertoire.reads.junction[reads, :2].T
    for offset in _SORT_OFFSETS:
        turn = np.uint64(2 * offset)
        bases = first_word << turn | second_word >> np.uint64(63) - turn >> np.uint64(1)
        keys = kind[reads] << np.uint64(44) | bases >> np.uint64(20)
        order = reads[np.argsort(keys, kind="stable")]
        for piece in blocks(np.arange(len(order) - 1)):
            first, second = order[piece], order[piece + 1]
            linked = (kind[first] == kind[second]) & _similar(repertoire, first, second, distance)
            yield first[linked], second[linked]


def _public_links(
    repertoire: Repertoire, frame: Frame, kind: Words, public: Ints, options: CloneOptions
) -> Iterator[Links]:
    """Where junctions recur, only copies of one sequence or shared mutations show kinship."""
    if not len(public):
        return
    reads = repertoire.reads
    mutated = np.zeros((len(repertoire), CORE // 64), np.uint64)
    digests = np.zeros(len(repertoire), np.uint64)
    for piece in blocks(public):
        rows = repertoire.v_rows(piece)[:, :CORE]
        wrong = differ(rows, frame.rows[reads.nearest[piece], :CORE])
        mutated[piece] = np.packbits(wrong, axis=1).view(np.uint64) * (
            reads.shift[piece, None] == 0
        )
        digests[piece] = hash_rows(reads.v[piece]) + junction_digests(repertoire, piece)
    # With no junction at all, equal V sequences are what unrelated naive cells look like too.
    yield _equal(public[(reads.cell[public] == 0) & (reads.junction_seen[public] > 9)], digests)
    public = public[reads.mismatches[public] >= _MIN_SHARED_MUTATIONS]
    for word in range(1, CORE // 64):
        for pattern in (mutated[public, word], mutated[public, word].byteswap()):
            keys = kind[public] << np.uint64(48) | pattern >> np.uint64(16)
            order = public[np.argsort(keys, kind="stable")]
            yield _sharing(repertoire, order, kind, mutated, options.junction_distance)
    order = public[np.lexsort((reads.nearest[public], reads.junction[public, 0], kind[public]))]
    yield _sharing(repertoire, order, kind, mutated, options.junction_distance)


def _sharing(
    repertoire: Repertoire, order: Ints, kind: Words, mutated: Words, distance: float
) -> Links:
    first, second = order[:-1], order[1:]
    shared = np.zeros(len(first), np.int16)
    for word in mutated.T:
        shared += np.bitwise_count(word[first] & word[second])
    loads = repertoire.reads.mismatches
    needed = np.maximum(_MIN_SHARED_SHARE * (loads[first] + loads[second]), _MIN_SHARED_MUTATIONS)
    linked = (kind[first] == kind[second]) & (shared >= needed)
    first, second = first[linked], second[linked]
    similar = _similar(repertoire, first, second, distance)
    return first[similar], second[similar]


def _components(count: int, first: Ints, second: Ints) -> Ints:
    """The lowest read that each read is connected to."""
    root = np.arange(count)
    while len(first):
        low, high = np.minimum(root[first], root[second]), np.maximum(root[first], root[second])
        first, second = low[low != high], high[low != high]
        np.minimum.at(root, second, first)
        while not np.array_equal(hopped := root[root], root):
            root = hopped
    return root


def distinct_by_group(groups: Ints, values: Words, count: int) -> Ints:
    """How many different values each group holds."""
    keys = np.sort(groups.astype(np.uint64) << np.uint64(48) | scramble(values) >> np.uint64(16))
    return np.bincount((keys[run_starts(keys)] >> np.uint64(48)).astype(np.int64), minlength=count)

"""Clonal families: reads that come from one rearrangement, and so count as one observation."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from gls_airr.alignment.frames import CORE, Frame
from gls_airr.bases import DELETED, UNKNOWN, Ints, Mask, hash_rows, run_starts, scramble
from gls_airr.inference.families import families
from gls_airr.inference.lineages import sharing_mutations
from gls_airr.inference.repertoire import Repertoire, Words, blocks
from gls_airr.inference.settings import CloneOptions
from gls_airr.loci import LOCUS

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
_ALTERNATE_BASES = np.uint64(0x3333333333333333)

Links = tuple[Ints, Ints]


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
    family = families(Frame(repertoire.known("V")))[reads.nearest]
    private = (reads.junction_seen >= _PRIVATE_BASES) & LOCUS[repertoire.locus].private_junctions
    kind = scramble(family << 17 | reads.junction_length.astype(np.int64) << 1 | private)
    ids = reads.cell, reads.lineage, _partner_clones(repertoire, options)
    links = [_equal(np.flatnonzero(each), each + scramble(family)) for each in ids]
    if not LOCUS[repertoire.locus].mutates:
        links += _exact_links(repertoire, kind, private)
        label = _components(len(repertoire), links)
        return _represented(repertoire, label, _copies_in_clone(repertoire, label))
    links += [
        *_junction_links(repertoire, kind, private, options.junction_distance),
        _copy_links(repertoire, np.flatnonzero(~private)),
    ]
    label = _components(len(repertoire), links)
    if len((blind := _blind_links(repertoire, label))[0]):
        label = _components(len(repertoire), [*links, blind])
    pieces = _represented(repertoire, label)
    first, second = sharing_mutations(repertoire, pieces.representative, kind)
    similar = _similar(repertoire, first, second, _LINEAGE_DRIFT * options.junction_distance)
    links = [(pieces.label[first[similar]], pieces.label[second[similar]])]
    return _represented(repertoire, _components(len(pieces.representative), links)[pieces.label])


def _represented(repertoire: Repertoire, label: Ints, copies: Ints | None = None) -> Clones:
    """With `copies`, a clone's commonest sequence stands for it, and not its least mutated."""
    reads = repertoire.reads
    covered = np.minimum(reads.stop, CORE) - reads.start
    # Whole reads first, then few mutations, then the consensus of more raw reads.
    cost = (CORE - covered.astype(np.int64) + 16 * (reads.shift != 0)) // 48 << 10
    cost = (cost if copies is None else cost | 1023 - np.minimum(copies, 1023)) << 9
    # Poor bases count here, or a clone would show the very read in which a SNP is blanked.
    rank = (cost | reads.mismatches + reads.poor_mismatches) << 8 | 255 - np.minimum(
        reads.support, 255
    )
    best = np.full(label.max() + 1, np.iinfo(np.int64).max)
    np.minimum.at(best, label, rank << 32 | np.arange(len(label)))
    return Clones(label.astype(np.int32), best & 0xFFFFFFFF)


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
    words = repertoire.reads.junction[reads]
    return hash_rows(words.view(np.uint8)) + repertoire.reads.junction_seen[reads].astype(np.uint64)


def _equal(reads: Ints, keys: Words) -> Links:
    order = reads[np.argsort(keys[reads], kind="stable")]
    same = keys[order[1:]] == keys[order[:-1]]
    return order[:-1][same], order[1:][same]


def _differences(repertoire: Repertoire, first: Ints, second: Ints) -> Ints:
    unequal = repertoire.reads.junction[first] ^ repertoire.reads.junction[second]
    counts: Ints = np.bitwise_count((unequal | unequal >> np.uint64(1)) & _LOW_BITS).sum(axis=1)
    return counts


def _similar(repertoire: Repertoire, first: Ints, second: Ints, distance: float) -> Mask:
    most = distance * repertoire.reads.junction_seen[first]
    similar: Mask = _differences(repertoire, first, second) <= most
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


def _copy_links(repertoire: Repertoire, public: Ints) -> Links:
    """Where junctions recur, copies of one whole sequence are one clone, unless cells are named."""
    reads = repertoire.reads
    # With no junction at all, equal V sequences are what unrelated naive cells look like too.
    public = public[(reads.cell[public] == 0) & (reads.junction_seen[public] > _CHANCE_BASES)]
    digests = np.zeros(len(repertoire), np.uint64)
    germlines = Frame(repertoire.known("V")).rows
    for piece in blocks(public):
        # Copies differ in which of their bases are blanked.
        rows = repertoire.v_rows(piece)
        unknown = (rows >= UNKNOWN) & (rows != DELETED)
        rows = np.where(unknown, germlines[reads.nearest[piece]], rows)
        digests[piece] = hash_rows(rows) + junction_digests(repertoire, piece)
    return _equal(public, digests)


def _blind_links(repertoire: Repertoire, label: Ints) -> Links:
    """Where the reads that have a junction are mostly copies, so are those that lack one.

    Nothing tells whose copies they are, so all that are as far from one allele count once.
    """
    reads = repertoire.reads
    told = (reads.junction_length > 0) | (reads.junction_seen > _CHANCE_BASES)
    copied = told.sum() > _COPIES * np.count_nonzero(np.bincount(label[told]))
    blind = np.flatnonzero(~told & (reads.cell == 0) & (reads.lineage == 0) & copied)
    return _equal(blind, reads.nearest.astype(np.uint64) << 16 | reads.mismatches.astype(np.uint64))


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
        keys = np.concatenate([hash_rows(reads.v[piece]) for piece in blocks(shared)])
        which = np.unique(keys + scramble(label[shared]), return_inverse=True)[1]
        copies[shared] = np.bincount(which, reads.copies[shared])[which]
    return copies


def _components(count: int, links: Sequence[Links]) -> Ints:
    """Each item's component, numbered in the order of their first items."""
    first, second = map(np.concatenate, zip(*links, strict=True))
    graph = coo_array((np.ones(len(first), bool), (first, second)), (count, count))
    labels: Ints = connected_components(graph, directed=False)[1]
    return labels


def distinct_by_group(groups: Ints, values: Words, count: int) -> Ints:
    """How many different values each group holds."""
    keys = np.sort(groups.astype(np.uint64) << np.uint64(48) | scramble(values) >> np.uint64(16))
    return np.bincount((keys[run_starts(keys)] >> np.uint64(48)).astype(np.int64), minlength=count)

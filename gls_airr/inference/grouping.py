"""Items sorted into groups, by their labels or by links between them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gls_airr.bases import Ints, Mask, run_starts

Links = tuple[Ints, Ints]

_BATCH = 8192
# Neighbours are sorted by this many of their keys' highest bits, which are 22 bases.
_SORTED_BITS = 44


def by_label(labels: Ints, count: int) -> list[Ints]:
    """For each label below `count`, its items in order. Those with a negative one are left out."""
    order = np.argsort(labels, kind="stable")
    bounds = np.searchsorted(labels[order], np.arange(count + 1, dtype=labels.dtype)).tolist()
    return [order[bounds[i] : bounds[i + 1]] for i in range(count)]


def high_order(keys: NDArray[np.uint64]) -> Ints:
    """A stable order by all but the lowest bits, in whose place each key carries its index.

    A plain sort is several times as fast as a stable `argsort`.
    """
    low = np.uint64((1 << len(keys).bit_length()) - 1)
    packed = keys & ~low
    packed |= np.arange(len(keys), dtype=np.uint64)
    packed.sort()
    packed &= low
    return packed.view(np.int64)


class Batch(NamedTuple):
    """All the reads of a few kinds."""

    reads: Ints
    kind: Ints

    def in_order(self, keys: NDArray[np.uint64]) -> Ints:
        """Places in `reads`, by kind and then by key."""
        spare = np.uint64(64 - _SORTED_BITS)
        order = high_order(keys >> spare << spare)
        return order.take(np.argsort(self.kind.take(order), kind="stable"))

    @property
    def alike(self) -> Mask:
        """In any such order, whether each read is of the next one's kind."""
        same: Mask = self.kind[1:] == self.kind[:-1]
        return same


def batches(reads: Ints, kind: NDArray[np.uint64]) -> list[Batch]:
    """Pieces that mostly fit the processor's cache. `kind` has a digest for every read."""
    reads = reads[high_order(kind[reads])]
    starts = run_starts(kind[reads])
    ranks = np.repeat(np.arange(len(starts), dtype=np.int32), np.diff(starts, append=len(reads)))
    cuts = [*starts[run_starts(starts // _BATCH)].tolist(), len(reads)]
    return [
        Batch(reads[start:stop], (ranks[start:stop] - ranks[start]).astype(np.uint16))
        for start, stop in pairwise(cuts)
    ]


def first_linked(count: int, links: Sequence[Links]) -> Ints:
    """For each item, the first item that a chain of links joins it to."""
    first, second = (np.concatenate(ends, dtype=np.int32) for ends in zip(*links, strict=True))
    label = np.arange(count, dtype=np.int32)
    while len(first):
        np.minimum.at(label, np.maximum(first, second), np.minimum(first, second))
        while not np.array_equal(further := label.take(label), label):
            label = further
        first, second = label.take(first), label.take(second)
        apart = first != second
        first, second = first[apart], second[apart]
    return label

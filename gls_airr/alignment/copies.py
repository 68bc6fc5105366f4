"""Reads that are the same, so that the work on one serves them all."""

from collections.abc import Collection, Hashable

import numpy as np
from numpy.typing import NDArray

from gls_airr.bases import Ints, Mask

Digests = NDArray[np.uint64]


def digests_of(items: Collection[Hashable]) -> Digests:
    """Equal for equal items, within one process."""
    return np.fromiter(map(hash, items), np.int64, len(items)).view(np.uint64)


def recurring(digests: Digests) -> Mask:
    """Which items have a copy further on."""
    recurs = np.zeros(len(digests), bool)
    ordered = np.sort(digests)
    if (same := ordered[1:] == ordered[:-1]).any():
        recurs[np.argsort(digests, kind="stable")[:-1][same]] = True
    return recurs


class Originals:
    """Finds the first of each item's copies in a stream. It keeps 12 bytes a distinct item."""

    def __init__(self) -> None:
        self._count = 0
        # Sorted digests with their places, each run under half as long as the one before.
        self._runs: list[tuple[Digests, Ints]] = []

    def of(self, digests: Digests) -> Ints:
        """For each of the next items, the place in the stream of the first like it."""
        distinct, first, which = np.unique(digests, return_index=True, return_inverse=True)
        places = (first + self._count).astype(np.uint32)
        new = np.arange(len(distinct))
        for known, known_places in self._runs:
            at = np.minimum(np.searchsorted(known, distinct[new]), len(known) - 1)
            seen = known[at] == distinct[new]
            places[new[seen]] = known_places[at[seen]]
            new = new[~seen]
        if len(new):
            self._add(distinct[new], places[new])
        self._count += len(digests)
        return places[which]

    def _add(self, digests: Digests, places: Ints) -> None:
        while self._runs and len(self._runs[-1][0]) <= 2 * len(digests):
            older, older_places = self._runs.pop()
            digests, places = np.append(older, digests), np.append(older_places, places)
            order = np.argsort(digests, kind="stable")
            digests, places = digests[order], places[order]
        self._runs.append((digests, places))

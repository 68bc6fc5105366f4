"""Reads that are the same, so that the work on one serves them all."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from gls_airr.bases import Ints, Mask

Digests = NDArray[np.uint64]
V = TypeVar("V", bound=tuple[Any, ...])

# Of the text that is kept for copies still to come. Beyond it, their work is done again.
_KEPT_CHARACTERS = 1 << 27
# So much is kept in case copies come, where no earlier pass has told which will.
_HOPEFUL_CHARACTERS = _KEPT_CHARACTERS // 2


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
        self.count = 0
        # Sorted digests with their places, each run under half as long as the one before.
        self._runs: list[tuple[Digests, Ints]] = []

    def of(self, digests: Digests) -> Ints:
        """For each of the next items, the place in the stream of the first like it."""
        distinct, first, which = np.unique(digests, return_index=True, return_inverse=True)
        places = (first + self.count).astype(np.uint32)
        new = np.arange(len(distinct))
        for known, known_places in self._runs:
            at = np.minimum(np.searchsorted(known, distinct[new]), len(known) - 1)
            seen = known[at] == distinct[new]
            places[new[seen]] = known_places[at[seen]]
            new = new[~seen]
        if len(new):
            self._add(distinct[new], places[new])
        self.count += len(digests)
        return places[which]

    def copies(self, digests: Digests) -> Mask:
        """Which of the next items are not the first like them."""
        places = self.count + np.arange(len(digests))
        return self.of(digests) < places

    def _add(self, digests: Digests, places: Ints) -> None:
        while self._runs and len(self._runs[-1][0]) <= 2 * len(digests):
            older, older_places = self._runs.pop()
            digests, places = np.append(older, digests), np.append(older_places, places)
            order = np.argsort(digests, kind="stable")
            digests, places = digests[order], places[order]
        self._runs.append((digests, places))


class Kept(Generic[V]):
    """Results that copies can use, in bounded memory. The first item of each is its text."""

    def __init__(self) -> None:
        self._results: dict[int, V] = {}
        self._characters = 0

    def known(self, digests: Digests) -> dict[int, V]:
        keys = digests.tolist() if self._results else []
        results = zip(keys, map(self._results.get, keys), strict=True)
        return {key: result for key, result in results if result}

    def wanted(self, recurs: Mask, hopeful: bool = False) -> Mask:
        """Of the next items, those that there is room for. With `hopeful`, any may recur."""
        if hopeful and self._characters < _HOPEFUL_CHARACTERS:
            return np.ones_like(recurs)
        return recurs & (self._characters < _KEPT_CHARACTERS)

    def add(self, results: Mapping[int, V]) -> None:
        for key, result in results.items():
            if self._results.setdefault(key, result) is result:
                self._characters += len(result[0])

    def forget(self, digests: Digests) -> None:
        for key in digests.tolist():
            if result := self._results.pop(key, None):
                self._characters -= len(result[0])


@dataclass
class Shared(Generic[V]):
    """What a worker is told of a chunk's copies."""

    digests: Digests
    known: dict[int, V]
    wanted: Mask
    """The items whose results are to be kept."""

    def results(self, work: Callable[[Ints], Iterable[V]]) -> tuple[list[V], dict[int, V]]:
        """Every item's, and the new ones to keep. `work` is given one row for each new digest."""
        distinct, rows, which = np.unique(self.digests, return_index=True, return_inverse=True)
        keys = distinct.tolist()
        found: list[Any] = list(map(self.known.get, keys))
        new = np.flatnonzero([result is None for result in found])
        if len(new := new[np.argsort(rows[new])]):
            for at, result in zip(new.tolist(), work(rows[new]), strict=True):
                found[at] = result
        kept = np.intersect1d(new, which[self.wanted]).tolist()
        return list(map(found.__getitem__, which.tolist())), {keys[at]: found[at] for at in kept}

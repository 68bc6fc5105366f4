"""The alleles that a group is thought to hold, and each clone's nearest among them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gls_airr.bases import OUTSIDE, UNKNOWN, Codes, Ints, Mask, count_true
from gls_airr.germline import Allele
from gls_airr.inference.refine.groups import FAR, Group
from gls_airr.inference.refine.likelihood import Counts, Likelihood


class Nearest(NamedTuple):
    allele: Ints
    """Index in the set, or -1."""
    distance: Ints


class AlleleSet:
    def __init__(self, group: Group, alleles: Iterable[Allele]) -> None:
        self.group = group
        self.alleles: list[Allele] = []
        self.keys: list[bytes] = []
        self._matches: list[Ints] = []
        self._distances: list[Ints] = []
        self._ranked: tuple[Nearest, Nearest] | None = None
        self._sizes: Ints = np.zeros(0, np.int64)
        self._clones: dict[int, Ints] = {}
        self._tallies: dict[bytes, tuple[Ints, Counts]] = {}
        self.rows: Codes = np.empty((0, group.width), np.uint8)
        for allele in alleles:
            if self.index(allele) < 0:
                self.add(allele)

    def index(self, allele: Allele) -> int:
        """The member that the clones cannot tell from this allele, or -1."""
        key = self.group.key(allele)
        return self.keys.index(key) if key in self.keys else -1

    def apart(self, row: Codes) -> Ints:
        """The columns in which each member differs from a row."""
        return count_true(self.rows != row)

    def add(self, allele: Allele) -> None:
        row = self.group.row(allele)
        self._matches.append(self._matches_of(row))
        self._distances.append(self.group.distance(self._matches[-1]))
        self.alleles.append(allele)
        self.keys.append(row.tobytes())
        self.rows = np.vstack([self.rows, row])
        self._ranked = None

    def remove(self, index: int) -> None:
        del self.alleles[index], self.keys[index], self._matches[index], self._distances[index]
        self.rows = np.delete(self.rows, index, axis=0)
        self._ranked = None

    def _matches_of(self, row: Codes) -> Ints:
        if not self.alleles:
            return self.group.matches(row)
        near = int(self.apart(row).argmin())
        return self.group.matches(row, (self.rows[near], self._matches[near]))

    def distance_to(self, row: Codes) -> Ints:
        return self.group.distance(self._matches_of(row))

    def distance(self, index: int) -> Ints:
        return self._distances[index]

    def nearest(self, without: int = -1) -> Nearest:
        """A tie goes to the member that has more clones to itself."""
        if self._ranked is None:
            first, second = self._rank(range(len(self.alleles)))
            own = first.allele[first.distance < second.distance]
            sizes = np.bincount(own, minlength=len(self.alleles))
            self._ranked = self._rank(np.argsort(-sizes, kind="stable").tolist())
            self._sizes = np.bincount(self._ranked[0].allele + 1, minlength=len(sizes) + 1)[1:]
            self._clones = {}
        first, second = self._ranked
        if without < 0:
            return first
        taken, rest = np.flatnonzero(first.allele == without), Nearest._make(map(np.copy, first))
        rest.allele[taken], rest.distance[taken] = second.allele[taken], second.distance[taken]
        return rest

    def clones(self, index: int) -> Ints:
        """An even draw of a member's clones, without those of genes that the set lacks."""
        group, nearest = self.group, self.nearest()
        if index not in self._clones:
            strays = nearest.distance > group.call_distance + group.parameters.stray_distance
            clones = np.flatnonzero((nearest.allele == index) & ~strays)
            self._clones[index] = clones[:: len(clones) // group.parameters.max_tallied + 1]
        return self._clones[index]

    def loads(self) -> Ints:
        """Mutations in each clone, not counting the SNPs of a known allele that the set lacks."""
        distance = np.minimum(self.nearest().distance, self.group.call_distance)
        return (distance + self.group.other_load)[distance < FAR]

    def tally(self, index: int, likelihood: Likelihood) -> Counts:
        """A member's clones by column, new base and load. `others` have the member's own base."""
        clones, key = self.clones(index), self.keys[index]
        if key not in self._tallies:
            self._tallies[key] = clones, self._count(index, clones, likelihood)
        before, counts = self._tallies[key]
        if not np.array_equal(clones, before):
            # A change in the set moves few of a member's clones.
            gained, lost = (
                self._count(index, a[np.isin(a, b, invert=True, kind="table")], likelihood)
                for a, b in ((clones, before), (before, clones))
            )
            counts = Counts._make(n + g - s for n, g, s in zip(counts, gained, lost, strict=True))
            self._tallies[key] = clones, counts
        return counts

    def _count(self, index: int, clones: Ints, likelihood: Likelihood) -> Counts:
        row, rows, size = self.rows[index], self.group.rows(clones), len(likelihood.loads)
        loads = self._distances[index][clones] + self.group.other_load[clones]
        # Few cells lack the member's base, so only those are counted.
        unlike = np.flatnonzero(rows != np.minimum(row, OUTSIDE))
        clone = unlike // len(row)
        column = unlike - clone * len(row)
        base = np.minimum(rows[clone, column], UNKNOWN)

        def counted(cells: Ints, load: Ints, kinds: int) -> Ints:
            cells = cells * size + likelihood.bins(load).take(clone)
            return np.bincount(cells, minlength=len(row) * kinds * size).reshape(-1, kinds, size)

        has_base = (row < UNKNOWN)[:, None, None].astype(float)
        carriers = counted(column * 5 + base, loads - 1, 5)[:, :UNKNOWN]
        others = likelihood.by_load(loads) - counted(column, loads, 1)
        return Counts(carriers * has_base, others * has_base)

    def unshared(self, index: int) -> Mask:
        """The columns in which one mutation cannot hand a member's clone to another member."""
        row = self.rows[index]
        unshared: Mask = (self.rows[self.apart(row) <= 2] == row).all(axis=0)
        return unshared

    def sizes(self) -> Ints:
        self.nearest()
        return self._sizes

    def _rank(self, order: Iterable[int]) -> tuple[Nearest, Nearest]:
        # Distance and rank share one integer, so that minima track both.
        order = list(order)
        first, second = np.full((2, len(self.group)), FAR << 16, np.int32)
        for rank, index in enumerate(order, 1):
            key = self._distances[index].astype(np.int32) << 16 | rank
            np.minimum(second, np.maximum(first, key), out=second)
            np.minimum(first, key, out=first)
        members = np.array([-1, *order], np.int16)
        ranked = [Nearest(members[k & 0xFFFF], (k >> 16).astype(np.int16)) for k in (first, second)]
        return ranked[0], ranked[1]

"""A candidate set against the other alleles of a set: its parents, carriers and their counts."""

import numpy as np

from gls_airr.bases import UNKNOWN, Codes, Floats, Ints, Mask
from gls_airr.germline import Allele
from gls_airr.inference.refine.allele_set import AlleleSet
from gls_airr.inference.refine.chimeras import Templates
from gls_airr.inference.refine.hypermutation import Hypermutation
from gls_airr.inference.refine.likelihood import Counts
from gls_airr.inference.refine.parameters import Parameters
from gls_airr.inference.refine.site_prior import Level

_NO_MUTATION = Level(
    np.zeros(()), np.full((), 1e-6), np.zeros(()), np.zeros(()), np.zeros((), np.int64)
)


def carries(saved: Ints, cells: Codes, p: Parameters) -> Mask:
    """Which clones have enough of some changes. `cells` are their bases there, a row a change."""
    enough: Mask = saved > (2 * p.carrier_share - 1) * (cells < UNKNOWN).sum(axis=0)
    return enough


class Candidate:
    def __init__(
        self, allele: Allele, members: AlleleSet, mutation: Hypermutation, templates: Templates
    ) -> None:
        """A member of the set is set against the rest of it."""
        self.allele, self.members, self.mutation = allele, members, mutation
        self.group, self.templates = members.group, templates
        self.row, self.index = self.group.row(allele), members.index(allele)
        known = self.group.known_as(allele)
        self.novel = known is None or known in self.group.repertoire.reference.drafts
        self.distance = (
            members.distance(self.index) if self.index >= 0 else members.distance_to(self.row)
        )
        self.nearest = members.nearest(self.index)
        self.clones = np.flatnonzero(self.distance < self.nearest.distance)
        """Those that fit it better than any other allele."""
        losers = self.nearest.allele[self.clones] + 1
        self._taken = np.bincount(losers, minlength=len(members.alleles) + 1)[1:].tolist()
        self.carriers: Ints = self.clones
        self.parent: Allele | None = None
        """The parent that is most like it."""
        self.columns = np.empty(0, np.int64)
        """Where it differs from that parent."""
        self.parent_clones = np.empty(0, np.int64)
        self.level = _NO_MUTATION
        # With no parent in its family, it is set against all the clones of the locus.
        others = mutation.likelihood.clones
        if parents := self._parents():
            others = self._pool(parents)
        self.counts = Counts(self.by_load(self.carriers, self.distance), others)
        if self.level.odds < self.group.parameters.least_odds:
            # Loads then say nothing of mutation, and genes may well differ in them.
            self.counts = Counts(*(np.eye(len(n))[0] * n.sum() for n in self.counts))
        self.other_clones = max(float(others.sum()), 1)
        gene = allele.gene
        kin = [
            np.count_nonzero(self.nearest.allele == i) - self._taken[i]
            for i, other in enumerate(members.alleles)
            if other.gene == gene and i != self.index
        ]
        self.kin = len(kin)
        """How many other alleles of its gene the set has."""
        self.gene_ratio = (max(kin) + 0.5) / self.other_clones if kin else 1.0
        """The clones of the commonest of those, over the parents' clones."""

    def by_load(self, clones: Ints, distance: Ints) -> Floats:
        return self.mutation.likelihood.by_load(distance[clones] + self.group.other_load[clones])

    def carrying(self, clones: Ints, advantage: Ints, changed: Ints) -> Ints:
        """Those with enough of the changes. `advantage` is their mismatches saved."""
        cells = self.group.columns[changed].take(clones, axis=1)
        carriers: Ints = clones[carries(advantage[clones], cells, self.group.parameters)]
        return carriers

    def level_of(self, parent: Allele, row: Codes) -> Level:
        """The level at which mutation turns the clones of `parent` into carriers of `row`."""
        columns = np.flatnonzero(self.group.row(parent) != row)
        if len(columns) > 1 and len(self.clones):
            # A base that the clones do not show need not mutate.
            some = self.group.rows(self.clones[: self.group.parameters.max_inspected])
            shown = (some[:, columns] < UNKNOWN).sum(axis=0)
            columns = columns[2 * shown >= shown.max()]
        return self.mutation.joint(parent, self.group.width, columns, row[columns] & 3)

    def _parents(self) -> list[int]:
        """The members most like it, and any that most of its clones would go to."""
        apart, sizes = self.members.apart(self.row), self.members.sizes()
        order = [i for i in np.lexsort((-sizes, apart)).tolist() if i != self.index]
        near = (apart <= apart[order[:1]] + 1).tolist() if order else []
        return [i for i in order if near[i] or 3 * self._taken[i] > len(self.clones)]

    def _pool(self, parents: list[int]) -> Floats:
        """Mutation of any parent can make a carrier, so their clones and their odds are added."""
        members, counts, levels = self.members, [], []
        for index in parents:
            distance = members.distance(index)
            changed = np.flatnonzero(members.rows[index] != self.row)
            self.carriers = self.carrying(self.carriers, distance - self.distance, changed)
            own = np.flatnonzero((self.nearest.allele == index) & (distance < self.distance))
            self.parent_clones = np.concatenate([self.parent_clones, own])
            counts.append(self.by_load(own, distance))
            levels.append(self.level_of(members.alleles[index], self.row))
        sizes = np.sum(counts, axis=1) + 0.5
        odds = sizes / sizes.sum() * [level.odds for level in levels]
        self.level = levels[odds.argmax()]._replace(odds=odds.sum())
        self.parent = members.alleles[parents[0]]
        self.columns = np.flatnonzero(members.rows[parents[0]] != self.row)
        others: Floats = np.sum(counts, axis=0)
        return others

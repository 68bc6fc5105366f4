"""Add, swap and drop alleles until the set agrees with the evidence."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from gls_airr.bases import Codes
from gls_airr.germline import Allele
from gls_airr.inference.refine import proposals
from gls_airr.inference.refine.names import named
from gls_airr.inference.refine.posterior import Posterior, Verdict

Weighed = tuple[Allele, Verdict]


class Search:
    def __init__(self, posterior: Posterior) -> None:
        self.posterior, self.members, self.group = posterior, posterior.members, posterior.group
        self.unsettled: list[Allele] = []
        """Those that the search would still have added when it stopped."""
        self._verdicts: dict[bytes, tuple[frozenset[bytes], bool, Verdict]] = {}
        self._proposals: dict[bytes, tuple[frozenset[bytes], list[Allele], list[Weighed]]] = {}
        self._exits: Counter[bytes] = Counter()
        self._removed: list[Allele] = []

    def run(self) -> list[Weighed]:
        """The members of the final set, and then the candidates that stayed out."""
        for allele in list(self.members.alleles):
            if (mended := proposals.with_known_ends(self.members, allele)) != allele:
                self.members.remove(self.members.index(allele))
                self._removed.append(mended)
        for _ in range(self.group.parameters.rounds):
            if not any([self._add(self._candidates()), self.drop(), self._swap()]):
                break
        outsiders = [
            (allele, self._weigh(allele, with_rivals=True)) for allele in self._candidates()
        ]
        standing = self.standing()
        self.unsettled = [allele for allele, v in outsiders if v.probability > 0.5]
        weighed = {self.group.key(allele) for allele, _ in standing + outsiders}
        hopeless = [pair for i in range(len(standing)) for pair in self._changes(i)[1]]
        return standing + outsiders + [h for h in hopeless if self.group.key(h[0]) not in weighed]

    def add_plain(self) -> None:
        """One quick round with known alleles, and one with V alleles of several SNPs.

        Each SNP of those adds to the load of the others, so they would pass for selected sites.
        """
        members, mutation = self.members, self.posterior.mutation
        self._add(proposals.known_proposals(members))
        if self.group.segment.measures_load and self.group.parameters.linked_first:
            found = (
                proposals.early_changes(members, i, mutation) for i in range(len(members.rows))
            )
            self._add(
                [a for each in found for a in each if members.apart(self.group.row(a)).min() > 1]
            )

    def standing(self) -> list[Weighed]:
        return [(allele, self._weigh(allele, with_rivals=True)) for allele in self.members.alleles]

    def _neighbours(self, row: Codes) -> frozenset[bytes]:
        """The members that bear on a sequence, and the rough size of the nearest."""
        apart = self.members.apart(row)
        reach = apart[apart > 0].min(initial=len(row)) + self.group.parameters.gene_radius
        near = [member.tobytes() for member in self.members.rows[(apart > 0) & (apart <= reach)]]
        # A distant member that comes or goes can still take or leave many clones.
        size = self.members.sizes()[apart.argmin()] if len(apart) else 0
        return frozenset([*near, bytes([int(3 * np.log1p(size))])])

    def _weigh(self, allele: Allele, with_rivals: bool = False) -> Verdict:
        """Rivals take most of the time, and adding or dropping an allele does not ask for them."""
        key, neighbours = self.group.key(allele), self._neighbours(self.group.row(allele))
        earlier = self._verdicts.get(key)
        if not earlier or earlier[0] != neighbours or with_rivals > earlier[1]:
            verdict = self.posterior.weigh(allele, with_rivals)
            complete = with_rivals or verdict.probability < self.group.parameters.possible
            self._verdicts[key] = neighbours, complete, verdict
        return self._verdicts[key][2]

    def _candidates(self) -> list[Allele]:
        members = self.members
        proposed = [*proposals.known_proposals(members), *proposals.indel_proposals(members)]
        proposed += [a for index in range(len(members.alleles)) for a in self._changes(index)[0]]
        present = {row.tobytes() for row in members.rows}
        distinct = {
            self.group.key(a): self.group.known_as(a) or a for a in proposed + self._removed
        }
        return [allele for key, allele in distinct.items() if key not in present]

    def _changes(self, index: int) -> tuple[list[Allele], list[Weighed]]:
        """A member's variants that need weighing, and those whose verdict is already plain."""
        members, group = self.members, self.group
        key, neighbours = members.rows[index].tobytes(), self._neighbours(members.rows[index])
        if key not in self._proposals or self._proposals[key][0] != neighbours:
            found = list(proposals.early_changes(members, index, self.posterior.mutation))
            hopeless = []
            for allele, verdict in self.posterior.common_changes(index):
                if verdict.log_odds > group.parameters.hopeless_log_odds or group.known_as(allele):
                    found.append(allele)
                else:
                    hopeless.append((allele, verdict))
            found = [proposals.with_known_ends(members, allele) for allele in found]
            self._proposals[key] = neighbours, found, hopeless
        return self._proposals[key][1:]

    def _may_enter(self, allele: Allele) -> bool:
        """An allele that has left too often stays out, which ends any cycle."""
        exits = self._exits[self.group.key(allele)]
        return exits < self.group.parameters.returns and self.members.index(allele) < 0

    def _add(self, candidates: Iterable[Allele]) -> bool:
        likely = [a for a in candidates if self._weigh(a).log_odds > 0 and self._may_enter(a)]
        for allele in sorted(likely, key=lambda each: -self._weigh(each).gain):
            # An earlier addition may have taken its clones.
            if self._may_enter(allele) and self._weigh(allele).log_odds > 0:
                self.members.add(named(self.group, allele))
        return bool(likely)

    def _swap(self) -> bool:
        before = len(self._removed)
        pending = list(self.members.alleles)
        while pending:
            rivals = self._weigh(allele := pending.pop(), with_rivals=True).rivals
            if rivals and rivals[0][0] > 0 and self._may_enter(rival := rivals[0][1]):
                self._remove(allele)
                self.members.add(rival := named(self.group, rival))
                pending.append(rival)
        return len(self._removed) > before

    def drop(self) -> bool:
        before = len(self._removed)
        while self.members.alleles:
            worst = min(self.members.alleles, key=lambda each: self._weigh(each).log_odds)
            if self._weigh(worst).log_odds > 0:
                break
            self._remove(worst)
        return len(self._removed) > before

    def _remove(self, allele: Allele) -> None:
        self._removed.append(allele)
        self._exits[self.group.key(allele)] += 1
        self.members.remove(self.members.index(allele))

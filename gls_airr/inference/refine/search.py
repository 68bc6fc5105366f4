"""Add, swap and drop alleles until the set agrees with the evidence."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gls_airr.bases import Codes
from gls_airr.germline import Allele
from gls_airr.inference.naming import substituted
from gls_airr.inference.refine import proposals
from gls_airr.inference.refine.hypotheses import MUTATION
from gls_airr.inference.refine.names import named
from gls_airr.inference.refine.posterior import Posterior, Verdict
from gls_airr.inference.refine.proposals import Changes

Weighed = tuple[Allele, Verdict]


@dataclass
class _Judged:
    """A verdict, which holds while the sequence has the same neighbours."""

    neighbours: frozenset[bytes]
    members: bytes
    """The rows of the whole set at the time."""
    verdict: Verdict
    complete: bool
    """Whether it has its rivals, or is so unlikely that it needs none."""


class _Variants(NamedTuple):
    """Those of one member, which hold while it has the same neighbours."""

    neighbours: frozenset[bytes]
    promising: list[Allele]
    hopeless: list[tuple[Allele, Changes, float]]
    """Its common changes that hypermutation explains, with their log odds."""


class Search:
    def __init__(self, posterior: Posterior, hopeless: float | None = None) -> None:
        self.posterior, self.members, self.group = posterior, posterior.members, posterior.group
        self._hopeless = self.group.parameters.hopeless_log_odds if hopeless is None else hopeless
        self.unsettled: list[Allele] = []
        """Those that the search would still have added when it stopped."""
        self._verdicts: dict[bytes, _Judged] = {}
        self._variants: dict[bytes, _Variants] = {}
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
        hopeless = [pair for i in range(len(standing)) for pair in self._explained(i)]
        return standing + outsiders + [h for h in hopeless if self.group.key(h[0]) not in weighed]

    def add_plain(self) -> None:
        """One quick round with known alleles, and one with V alleles of several SNPs.

        Each SNP of those adds to the load of the others, so they would pass for selected sites.
        """
        members, mutation = self.members, self.posterior.mutation
        self._add(proposals.known_proposals(members))
        if self.group.segment.measures_load and self.group.parameters.linked_first:
            found = []
            for i in range(len(members.rows)):
                linked = [c for c in proposals.early_changes(members, i, mutation) if len(c) > 1]
                found += self._screened(i, linked)[0]
            self._add([a for a in found if members.apart(self.group.row(a)).min() > 1])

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
        key, neighbours = self.group.key(allele), self._neighbours(self.group.row(allele))
        judged, now = self._verdicts.get(key), self.members.rows.tobytes()
        # Far members can move a verdict a little, so the one that is completed is a fresh one.
        completing = judged and with_rivals and not judged.complete
        if not judged or judged.neighbours != neighbours or (completing and judged.members != now):
            verdict = self.posterior.weigh(allele, self._hopeless)
            hopeless = verdict.probability < self.group.parameters.possible
            judged = self._verdicts[key] = _Judged(neighbours, now, verdict, complete=hopeless)
        if with_rivals and not judged.complete:
            judged.verdict = self.posterior.with_rivals(allele, judged.verdict)
            judged.complete = True
        return judged.verdict

    def _candidates(self) -> list[Allele]:
        members = self.members
        proposed = [*proposals.known_proposals(members), *proposals.indel_proposals(members)]
        proposed += [
            a for index in range(len(members.alleles)) for a in self._variants_of(index).promising
        ]
        distinct = {
            self.group.key(a): self.group.known_as(a) or a for a in proposed + self._removed
        }
        return [allele for key, allele in distinct.items() if key not in members.keys]

    def _variants_of(self, index: int) -> _Variants:
        members, mutation = self.members, self.posterior.mutation
        key, neighbours = members.keys[index], self._neighbours(members.rows[index])
        if key not in self._variants or self._variants[key].neighbours != neighbours:
            common = proposals.common_changes(members, index, mutation)
            early = list(proposals.early_changes(members, index, mutation))
            found, hopeless = self._screened(index, early + [c for c in common if c not in early])
            self._variants[key] = _Variants(
                neighbours,
                [proposals.with_known_ends(members, allele) for allele in found],
                [each for each in hopeless if each[1] in common],
            )
        return self._variants[key]

    def _screened(
        self, index: int, variants: list[Changes]
    ) -> tuple[list[Allele], list[tuple[Allele, Changes, float]]]:
        """A member's variants that need weighing, and those whose verdict is already plain."""
        promising, hopeless = [], []
        all_odds = self.posterior.against_mutation(index, variants).tolist()
        for changes, log_odds in zip(variants, all_odds, strict=True):
            allele = substituted(self.members.alleles[index], changes)
            if log_odds > self._hopeless or self.group.known_as(allele):
                promising.append(allele)
            else:
                hopeless.append((allele, changes, log_odds))
        return promising, hopeless

    def _explained(self, index: int) -> Iterator[Weighed]:
        parent = self.members.alleles[index]
        own = np.flatnonzero(self.members.nearest().allele == index)
        for allele, changes, log_odds in self._variants_of(index).hopeless:
            ((column, base),) = changes.items()
            carriers = own[self.group.columns[column].take(own) == base]
            mutations = self.members.distance(index)[carriers] - 1
            yield allele, Verdict(carriers, mutations, len(carriers), parent, log_odds, MUTATION)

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

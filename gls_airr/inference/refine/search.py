"""Add, drop and so swap alleles until the set agrees with the evidence."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from gls_airr.bases import Codes
from gls_airr.germline import Allele
from gls_airr.inference.refine.distant import polished
from gls_airr.inference.refine.proposals import (
    indel_proposals,
    known_proposals,
    snp_proposals,
    with_known_ends,
)
from gls_airr.inference.refine.weighing import Scales, Verdict

_ROUNDS = 12
# An allele that has been dropped this often is not added again, which ends any cycle.
_MAX_DROPS = 2
# Members further than this beyond its nearest have no bearing on a candidate.
_NEIGHBOURHOOD = 8


class Weighed(NamedTuple):
    allele: Allele
    verdict: Verdict
    member: bool


class Search:
    def __init__(self, scales: Scales) -> None:
        self.scales, self.members, self.group = scales, scales.members, scales.group
        self._verdicts: dict[bytes, tuple[frozenset[bytes], Verdict]] = {}
        self._proposals: dict[bytes, tuple[frozenset[bytes], list[Allele]]] = {}
        self._drops: Counter[bytes] = Counter()
        self._dropped: list[Allele] = []

    def run(self) -> list[Weighed]:
        """The members of the final set, and the candidates that stayed out."""
        for allele in list(self.members.alleles):
            if (mended := with_known_ends(self.members, allele)) != allele:
                self.members.remove(self.members.index(allele))
                self._dropped.append(mended)
        for _ in range(_ROUNDS):
            added = self._add(self._candidates())
            if not self._drop() and not added:
                break
        return self.standing(self._candidates())

    def add_known(self) -> None:
        """One quick round, with known alleles alone."""
        self._add([a for a in known_proposals(self.members) if self.members.index(a) < 0])
        if self.group.segment == "J":
            self._drop()

    def standing(self, candidates: Iterable[Allele]) -> list[Weighed]:
        members = [Weighed(a, self.scales.weigh(a), True) for a in self.members.alleles]
        return members + [Weighed(a, self._weigh(a), False) for a in candidates]

    def _neighbours(self, row: Codes) -> frozenset[bytes]:
        """The members that bear on a sequence, and the rough size of the nearest."""
        apart = self.members.apart(row)
        reach = apart[apart > 0].min(initial=len(row)) + _NEIGHBOURHOOD
        near = [member.tobytes() for member in self.members.rows[(apart > 0) & (apart <= reach)]]
        # A distant member that comes or goes can still take or leave many clones.
        size = self.members.sizes()[apart.argmin()] if len(apart) else 0
        return frozenset([*near, bytes([int(3 * np.log1p(size))])])

    def _weigh(self, allele: Allele) -> Verdict:
        key, neighbours = self.group.key(allele), self._neighbours(self.group.row(allele))
        if key not in self._verdicts or self._verdicts[key][0] != neighbours:
            self._verdicts[key] = neighbours, self.scales.weigh(allele)
        return self._verdicts[key][1]

    def _candidates(self) -> list[Allele]:
        members = self.members
        proposed = [*known_proposals(members), *self._dropped, *indel_proposals(members)]
        for index, row in enumerate(members.rows):
            key, neighbours = row.tobytes(), self._neighbours(row)
            if key not in self._proposals or self._proposals[key][0] != neighbours:
                found = [
                    polished(members, with_known_ends(members, a))
                    for a in snp_proposals(members, index, self.scales.model)
                ]
                self._proposals[key] = neighbours, found
            proposed += self._proposals[key][1]
        present = {row.tobytes() for row in members.rows}
        distinct = {self.group.key(a): self.group.known_as(a) or a for a in proposed}
        return [allele for key, allele in distinct.items() if key not in present]

    def _add(self, candidates: list[Allele]) -> bool:
        allowed = [a for a in candidates if self._drops[self.group.key(a)] < _MAX_DROPS]
        likely = [allele for allele in allowed if self._weigh(allele).stays]
        likely.sort(key=lambda a: (self._weigh(a).log_odds <= 0, -self._weigh(a).gain))
        for allele in likely:
            # An earlier addition may have taken its clones.
            if self.members.index(allele) < 0 and self._weigh(allele).stays:
                self.members.add(allele)
        return bool(likely)

    def _drop(self) -> bool:
        before = len(self._dropped)
        while self.members.alleles:
            verdicts = [self._weigh(allele) for allele in self.members.alleles]
            worst = int(np.argmin([np.inf if v.stays else v.log_odds for v in verdicts]))
            if verdicts[worst].stays:
                break
            self._dropped.append(self.members.alleles[worst])
            self._drops[self.group.key(self._dropped[-1])] += 1
            self.members.remove(worst)
        return len(self._dropped) > before

"""The odds that a candidate is an allele, against the best other account of its clones."""

from collections.abc import Iterator
from math import exp, log
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import first_column
from gls_airr.bases import Codes, Floats, Ints
from gls_airr.germline import Allele
from gls_airr.inference.refine import intercept, reasons
from gls_airr.inference.refine.chimeras import (
    LARGE_CLONE,
    Parents,
    echoes_a_clone,
    find_parents,
    joined,
    near_large_clone,
    set_parents,
)
from gls_airr.inference.refine.contest import Case, Rival, contest
from gls_airr.inference.refine.groups import FAR
from gls_airr.inference.refine.indels import one_gap_distances
from gls_airr.inference.refine.mutation_model import MutationModel
from gls_airr.inference.refine.working_set import WorkingSet

# Log prior odds. A subject has a few novel SNPs among some 50,000 possible ones, and a novel
# allele's further SNP is one of some 900.
NOVEL_PRIOR, _FURTHER_SNP_PRIOR = -10.0, -7.0
# With nothing else in its family, each clone is this much evidence that some allele is there.
_LONE_CLONE = 4.0
# Below these odds a candidate is out, and further tests would only cost time.
_HOPELESS = -6.0
_SURE = 3.0
_MAX_TESTED_SNPS = 30
_RELATED = 6
_DOMINANT_REARRANGEMENT = 0.35
_DOMINANT_PARENT = 4
# Mismatches that a gap must save to explain the reads of a known allele, and of a novel one.
_GAP_COST = 3, 1
# Indels make no more clones than this of any one sequence, nor a larger share of its source.
_INDEL_CLONES, _INDEL_SHARE = 60, 0.02


class Verdict(NamedTuple):
    log_odds: float
    reason: str
    """The best account of its clones if it is no allele."""
    host: str
    """The allele that they would then come from."""
    clones: Ints
    """The clones that fit it better than any other member."""
    gain: int
    """The mismatches that it explains."""
    stands_in: bool = False
    """Whether its clones are surely no member's, though one of its own SNPs is in doubt."""

    @property
    def stays(self) -> bool:
        """A stand-in stays too, or its clones would pass for SNPs of their nearest member."""
        return self.log_odds > 0 or self.stands_in

    @property
    def probability(self) -> float:
        return 1 / (1 + exp(-max(min(self.log_odds, 50), -50)))


class _Account(NamedTuple):
    log_odds: float
    reason: str
    host: str = ""


class Scales:
    """Weighs candidates against a working set as it stands."""

    def __init__(self, members: WorkingSet, model: MutationModel, parents: Parents) -> None:
        self.members, self.group, self.model, self.parents = members, members.group, model, parents

    def weigh(self, allele: Allele) -> Verdict:
        """A member is weighed against the rest of the set."""
        members, row = self.members, self.group.row(allele)
        index = members.index(allele)
        distance = members.distance(index) if index >= 0 else members.distance_to(row)
        others = members.nearest(index)
        clones = np.flatnonzero(distance < others.distance)
        if not len(clones):
            return Verdict(-50.0, reasons.NO_CLONES, "", clones, 0)
        novel = self.group.known_as(allele) is None
        lent = novel and self.group.segment == "V"
        lent = lent and near_large_clone(row, first_column(allele), len(clones), self.parents)
        case = Case(allele, novel, row, distance, others, clones, self._weights(clones), lent)
        prior = NOVEL_PRIOR if novel else self._known_prior(row)
        alone = _Account(_LONE_CLONE * case.weights.sum() + prior, reasons.FEW_CLONES)
        accounts = [self._of_member(case, host, prior) for host in self._hosts(case, index)]
        best = nearest = min(accounts, default=alone)
        if best.log_odds > _HOPELESS and self.group.segment == "V":
            best = min([best, *self._of_chimera(case, index, prior)])
        if best.log_odds > _HOPELESS and self.group.segment == "V":
            best = min([best, *self._of_indels(case, index, prior)])
        distinct = best.log_odds > _SURE
        if best.log_odds > _HOPELESS and novel:
            best = min([best, *self._of_fewer_snps(case)])
        reason = reasons.CLONAL if case.weights.sum() < len(clones) / 2 else best.reason
        gain = np.minimum(others.distance[clones] - distance[clones], 20).sum()
        stands_in = bool(distinct and best.log_odds > _HOPELESS and gain >= 3 * len(clones))
        return Verdict(
            best.log_odds, reason, best.host or nearest.host, clones, int(gain), stands_in
        )

    def _known_prior(self, row: Codes) -> float:
        """A subject has one or two of a gene's alleles, however many are known."""
        return -log(2 + ((self.group.known_rows != row).sum(axis=1) <= _RELATED).sum())

    def _weights(self, clones: Ints) -> Floats:
        """A clone that was split in pieces must not count many times."""
        weights = np.ones(len(clones))
        if self.group.segment == "V" and len(clones) > 1:
            sample = self.group.rearrangements[clones[:: len(clones) // 500 + 1]]
            labels, counts = np.unique(sample, return_counts=True)
            for i in np.flatnonzero(counts > _DOMINANT_REARRANGEMENT * len(sample)):
                usual = 2 * np.median(counts) if len(counts) > 2 else 1
                weights[self.group.rearrangements[clones] == labels[i]] = min(usual / counts[i], 1)
        return weights

    def _hosts(self, case: Case, index: int) -> list[int]:
        """The members that its clones would go to, and those most like it."""
        apart = self.members.apart(case.row)
        if case.has_indel:
            apart = self.members.apart(self.group.usual_row(case.clones))
        order = [int(i) for i in np.argsort(apart, kind="stable") if i != index]
        votes = np.bincount(case.others.allele[case.clones] + 1, minlength=len(apart) + 1)[1:]
        popular = [int(i) for i in np.argsort(-votes)[:2] if votes[i] > len(case.clones) / 5]
        return list(dict.fromkeys([*popular, *order[:1], *(i for i in order if apart[i] == 1)]))

    def _of_member(self, case: Case, host: int, prior: float) -> _Account:
        own = np.flatnonzero((case.others.allele == host) & (case.distance >= case.others.distance))
        members, allele = self.members, self.members.alleles[host]
        same_gene = allele.gene == case.allele.gene
        rival = Rival(members.rows[host], members.distance(host), own, same_gene)
        odds, reason = contest(self.group, self.model, case, rival)
        return _Account(odds + prior, reason, allele.name)

    def _of_fewer_snps(self, case: Case) -> Iterator[_Account]:
        """Each SNP of a novel allele must stand by itself."""
        group = self.group
        apart = (group.known_rows != case.row).sum(axis=1)
        template = int(apart.argmin())
        same_length = group.known.starts[template] == first_column(case.allele)
        if apart[template] > _MAX_TESTED_SNPS or not same_length:
            return
        prior = NOVEL_PRIOR + 1 if apart[template] == 1 else _FURTHER_SNP_PRIOR
        tied = (case.distance == case.others.distance) & (case.distance < FAR)
        for column in np.flatnonzero(group.known_rows[template] != case.row):
            row, bases = case.row.copy(), group.columns[column]
            row[column] = group.known_rows[template, column]
            if not (self.members.apart(row) == 0).any():
                distance = case.distance + (bases == case.row[column]) - (bases == row[column])
                own = np.flatnonzero(tied & (bases == row[column]))
                odds, reason = contest(group, self.model, case, Rival(row, distance, own, True))
                yield _Account(odds + prior, reason)

    def _of_chimera(self, case: Case, index: int, prior: float) -> Iterator[_Account]:
        group, start = self.group, first_column(case.allele)
        parents = joined([self.parents, set_parents(self.members, index)])
        if join := find_parents(case.row, start, parents):
            # If one parent dominates the tube, it is in nearly every chimera of the other.
            dominant = join.larger > _DOMINANT_PARENT * join.smaller
            floor = intercept.HIGH_FLOOR if dominant else intercept.CHIMERA_FLOOR
            test = intercept.share_test(case.weights.sum(), join.smaller, floor)
            # Few sequences are such a join, so being one makes a novel allele less of a surprise.
            odds = test.log_bayes_factor + max(prior, _FURTHER_SNP_PRIOR)
            if test.floor_matters or odds > 0:
                yield _Account(odds, reasons.CHIMERA.format(join.names))
        rest = np.flatnonzero(case.distance > case.others.distance)
        if case.novel and len(rest) and LARGE_CLONE in parents.names:
            rows = (group.rows[some[:: len(some) // 500 + 1]] for some in (case.clones, rest))
            if echoes_a_clone(case.row, start, next(rows), next(rows), parents):
                yield _Account(_HOPELESS, reasons.CHIMERA.format(f"{LARGE_CLONE} and other reads"))

    def _of_indels(self, case: Case, index: int, prior: float) -> Iterator[_Account]:
        """A read with an SHM indel can pass for an allele of another length."""
        members, clones = self.members, case.clones[:: len(case.clones) // 30 + 1]
        shifts = np.array([len(case.allele.core) - len(other.core) for other in members.alleles])
        isolated = np.delete(members.apart(case.row), [index] * (index >= 0)).min(initial=FAR) > 3
        if isolated and np.sort(case.distance[clones])[len(clones) // 4] > 2:
            gapped = one_gap_distances(self.group.rows[clones], members.rows, shifts)
            if (gapped + _GAP_COST[case.novel] <= case.distance[clones]).mean() >= 0.5:
                yield _Account(_HOPELESS, reasons.SHM_INDEL)
        count, sizes = case.weights.sum(), members.sizes()
        for i in np.flatnonzero((count < _INDEL_SHARE * sizes) & (count <= _INDEL_CLONES)):
            if one_gap_distances(case.row[None], members.rows[[i]], shifts[[i]])[0] <= _RELATED:
                odds = intercept.share_test(count, sizes[i], intercept.ERROR_FLOOR).log_bayes_factor
                yield _Account(odds + prior, reasons.SHM_INDEL, members.alleles[i].name)

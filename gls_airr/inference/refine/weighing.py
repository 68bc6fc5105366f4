"""The odds that a candidate is an allele, against the best other account of its clones."""

from collections.abc import Iterator
from math import comb, exp, log
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE, first_column
from gls_airr.bases import UNKNOWN, Codes, Floats, Ints
from gls_airr.germline import Allele
from gls_airr.inference.refine import intercept
from gls_airr.inference.refine.chimeras import Parents, find_parents, set_parents
from gls_airr.inference.refine.groups import FAR
from gls_airr.inference.refine.indels import one_gap_distances, slipped
from gls_airr.inference.refine.intercept import by_load, load_bins
from gls_airr.inference.refine.mutation_model import MutationModel
from gls_airr.inference.refine.working_set import Nearest, WorkingSet

# Log prior odds. A subject has a few novel SNPs among some 50,000 possible ones.
NOVEL_PRIOR = -10.0
_FURTHER_SNP_PRIOR = -7.0
# Mutations in one lineage are not independent, so each further one costs less than its rate.
_LINKAGE = 3.0
_TANDEM_LINKAGE = 10.0
# Error and stray reads seldom make several given changes at once: for a known and a novel allele.
_FLOOR_PER_SNP = -2.0, -4.0
_TRICKLE = 0.004, 0.01
_SIMILAR = 12
# A candidate with more clones than this is too common to be a by-product of indels.
_INDEL_CLONES, _BY_PRODUCT = 60, 0.02
_BEYOND_MUTATION = 1e-10
_INDEL_RATE = 2e-5
_MAX_TESTED_SNPS = 30
# Below these odds a candidate is out, and further tests would only cost time.
_HOPELESS = -6.0
_DOMINANT_REARRANGEMENT = 0.35
_RELATED = 6
_FORCED_SNPS = 4
# Mismatches that a gap must save, against a known allele and against a novel one.
_GAP_COST = 3, 1

NO_CLONES = "no clone fits it better than the other alleles"
FEW_CLONES = "too few clones"
MUTATION = "hot or selected site: its share rises with the mutation load"
FEW_LIGHT_CLONES = "too few lightly mutated clones to rule out a hot or selected site"
ERROR = "sequencing error: a rare neighbour of a common allele"
TRIMMING = "3' trimming: the change is in the last bases"
SHM_INDEL = "its reads are those of another gene, with an indel from hypermutation"
SLIPPAGE = "sequencing error: one lost or extra base makes these changes"
POOR_BASES = "poor bases: the change is in a window that has many errors"
CLONAL = "clonal expansion: most of its reads share one rearrangement"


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

    @property
    def probability(self) -> float:
        return 1 / (1 + exp(-max(min(self.log_odds, 50), -50)))


class _Case(NamedTuple):
    gene: str
    novel: bool
    row: Codes
    distance: Ints
    others: Nearest
    clones: Ints
    weights: Floats
    """For each of `clones`."""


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
            return Verdict(-50.0, NO_CLONES, "", clones, 0)
        novel = self.group.known_as(allele) is None
        case = _Case(allele.gene, novel, row, distance, others, clones, self._weights(clones))
        prior = NOVEL_PRIOR if novel else self._known_prior(row)
        hosts = self._hosts(case, index)
        # With nothing else in the family, each clone is evidence that some allele is there.
        worst = (4.0 * case.weights.sum() + prior, FEW_CLONES, "")
        worst = min([self._against_host(case, host, prior) for host in hosts] or [worst])
        if novel and worst[0] > _HOPELESS:
            worst = min([worst, *self._against_fewer_snps(case, allele, worst[2])])
        if self.group.segment == "V" and worst[0] > _HOPELESS:
            worst = min(worst, self._against_chimera(case, allele, index, prior, worst[2]))
        if worst[0] > _HOPELESS:
            worst = min([worst, *self._against_indel(case, allele, index)])
        if self.group.segment == "V" and worst[0] > _HOPELESS and len(clones) <= _INDEL_CLONES:
            worst = min([worst, *self._against_other_length(case, allele, prior)])
        odds, reason, host = worst
        reason = CLONAL if case.weights.sum() < len(clones) / 2 else reason
        gain = np.minimum(others.distance[clones] - distance[clones], 20).sum()
        return Verdict(odds, reason, host, clones, int(gain))

    def _known_prior(self, row: Codes) -> float:
        """A subject has one or two of a gene's alleles, however many are known."""
        relatives = ((self.group.known_rows != row).sum(axis=1) <= _RELATED).sum()
        return -log(2 + relatives)

    def _against_indel(
        self, case: _Case, allele: Allele, index: int
    ) -> list[tuple[float, str, str]]:
        """A read with an SHM indel can be forced onto an allele of another length."""
        members = self.members
        if (
            self.group.segment != "V"
            or members.apart(case.row)[np.arange(len(members.rows)) != index].min(initial=99)
            < _FORCED_SNPS
        ):
            return []
        clones = case.clones[:: len(case.clones) // 30 + 1]
        if np.quantile(case.distance[clones], 0.25) <= 2:
            return []
        shifts = np.array([len(allele.core) - len(member.core) for member in members.alleles])
        gapped = one_gap_distances(self.group.rows[clones], members.rows, shifts)
        forced = (gapped + _GAP_COST[case.novel] <= case.distance[clones]).mean() >= 0.5
        return [(_HOPELESS, SHM_INDEL, "")] if forced else []

    def _against_other_length(
        self, case: _Case, allele: Allele, prior: float
    ) -> Iterator[tuple[float, str, str]]:
        """A few reads of a member that is one indel away may have gained that indel."""
        members, sizes = self.members, self.members.sizes()
        for i, member in enumerate(members.alleles):
            shift = np.array([len(allele.core) - len(member.core)])
            if one_gap_distances(case.row[None], members.rows[i : i + 1], shift)[0] <= _RELATED:
                test = intercept.share_test(case.weights.sum(), sizes[i], intercept.ERROR_FLOOR)
                if case.weights.sum() < _BY_PRODUCT * sizes[i]:
                    yield test.log_bayes_factor + prior, SHM_INDEL, member.name

    def _weights(self, clones: Ints) -> Floats:
        """A clone that was split in pieces must not count many times."""
        weights = np.ones(len(clones))
        if self.group.segment == "V" and len(clones) > 1:
            sample = self.group.rearrangements[clones[:: len(clones) // 500 + 1]]
            labels, counts = np.unique(sample, return_counts=True)
            usual = 2 * np.median(counts) if len(counts) > 2 else 1
            large = (counts > _DOMINANT_REARRANGEMENT * len(sample)) & (counts > usual)
            for label, count in zip(labels[large], counts[large], strict=True):
                weights[self.group.rearrangements[clones] == label] = usual / count
        return weights

    def _hosts(self, case: _Case, index: int) -> list[int]:
        """The members that its clones would go to, and the one most like it."""
        members = self.members
        apart = members.apart(case.row)
        if self._has_indel(case):
            usual = np.bincount(self.group.calls[case.clones]).argmax()
            apart = members.apart(self.group.known_rows[usual])
        order = [int(i) for i in np.argsort(apart, kind="stable") if i != index]
        votes = np.bincount(case.others.allele[case.clones] + 1, minlength=len(apart) + 1)[1:]
        popular = [int(i) for i in np.argsort(-votes)[:2] if votes[i] > len(case.clones) / 5]
        return list(dict.fromkeys([*popular, *order[:1]]))

    def _has_indel(self, case: _Case) -> bool:
        return bool(2 * (case.others.distance[case.clones] == FAR).sum() > len(case.clones))

    def _against_host(self, case: _Case, host: int, prior: float) -> tuple[float, str, str]:
        distance = self.members.distance(host)
        own = np.flatnonzero((case.others.allele == host) & (case.distance >= case.others.distance))
        other = self.members.alleles[host]
        shares = intercept.ALLELE_SHARES if other.gene == case.gene else intercept.GENE_SHARES
        odds, reason = self._against(case, self.members.rows[host], distance, own, shares)
        return odds + prior, reason, other.name

    def _against_fewer_snps(
        self, case: _Case, allele: Allele, host: str
    ) -> list[tuple[float, str, str]]:
        """Each SNP of a novel allele must stand by itself."""
        group = self.group
        apart = (group.known_rows != case.row).sum(axis=1)
        template = group.known_rows[apart.argmin()]
        if apart.min() > _MAX_TESTED_SNPS or group.known.starts[apart.argmin()] != first_column(
            allele
        ):
            return []
        results = []
        for column in np.flatnonzero(template != case.row):
            row = case.row.copy()
            row[column] = template[column]
            if (self.members.apart(row) == 0).any():
                continue
            bases = group.columns[column]
            distance = case.distance + (bases == case.row[column]) - (bases == row[column])
            own = np.flatnonzero(
                (distance < case.others.distance) & (case.distance >= case.others.distance)
            )
            own = own[case.distance[own] < FAR]
            odds, reason = self._against(
                case, row, distance, own[(bases[own] == row[column])], intercept.ALLELE_SHARES
            )
            prior = NOVEL_PRIOR + 1 if apart.min() == 1 else _FURTHER_SNP_PRIOR
            results.append((odds + prior, reason, host))
        return results

    def _against_chimera(
        self, case: _Case, allele: Allele, index: int, prior: float, host: str
    ) -> tuple[float, str, str]:
        parents = self.parents.plus(set_parents(self.members, index))
        found = find_parents(case.row, first_column(allele), parents)
        if found is None:
            return np.inf, "", host
        test = intercept.share_test(case.weights.sum(), found[1], intercept.CHIMERA_FLOOR)
        # Each allele of the set has many chimeras, but only so many novel neighbours.
        odds = test.log_bayes_factor + max(prior, _FURTHER_SNP_PRIOR)
        return (
            odds if test.floor_matters or odds > 0 else np.inf,
            f"PCR chimera of {found[0]}",
            host,
        )

    def _against(
        self, case: _Case, row: Codes, distance: Ints, own: Ints, shares: Floats
    ) -> tuple[float, str]:
        """The log Bayes factor against one other allele, whose clones are `own`."""
        group, clones = self.group, case.clones
        changed = case.row != row
        seen = np.concatenate([[0], np.cumsum(changed)])
        covered = seen[group.stop[clones]] - seen[group.start[clones]]
        carries = 2 * (distance[clones] - case.distance[clones]) > covered
        carriers = clones[carries]
        if not len(carriers):
            return -10.0, NO_CLONES
        own = np.concatenate([own, clones[~carries]])
        own = own[seen[group.stop[own]] > seen[group.start[own]]]
        bins = load_bins(case.distance[carriers] + group.other_load[carriers])
        counts = np.bincount(bins, case.weights[carries], len(intercept.LOAD_EDGES))
        others = by_load(np.minimum(distance[own], case.distance[own]) + group.other_load[own])
        columns = np.flatnonzero(changed)
        if len(columns) > 1:
            shown = group.rows[carriers[:50]][:, columns] < UNKNOWN
            columns = columns[shown.mean(axis=0) >= min(0.5, shown.mean(axis=0).max())]
        load = float(counts @ self.model.test.loads / counts.sum())
        indel = self._has_indel(case) and len(columns) > 1
        rate = _INDEL_RATE if indel else self._joint_rate(case.row, row, columns, load)
        floor, floor_reason = self._floor(case, row, columns)
        if rate < _BEYOND_MUTATION:
            test = intercept.share_test(counts.sum(), others.sum(), floor)
        else:
            test = self.model.test(counts, others.astype(float), rate, floor, shares)
        reason = floor_reason if test.floor_matters else MUTATION
        if not test.floor_matters and test.log_bayes_factor > 2:
            reason = FEW_LIGHT_CLONES
        return test.log_bayes_factor, FEW_CLONES if len(carriers) < 5 else reason

    def _joint_rate(self, new: Codes, old: Codes, columns: Ints, load: float) -> float:
        """The rate at which mutation makes enough of the changes for a clone to count."""
        rates = self.model.rates(self.group, old)[columns, new[columns] & 3]
        if len(columns) == 1:
            return float(rates[0])
        needed = 3 * len(columns) // 4 + 1
        linkage = np.where(np.diff(columns, prepend=-9) == 1, _TANDEM_LINKAGE, _LINKAGE)
        chances = np.sort(np.minimum(rates * load * linkage, 0.8))[::-1][:needed]
        ways = comb(len(columns), needed) ** 0.5
        return max(float(chances.prod()) * ways / load / _LINKAGE, 1e-14)

    def _floor(self, case: _Case, row: Codes, columns: Ints) -> tuple[Floats, str]:
        if self.group.segment == "V" and columns[0] >= min(self.group.width - 3, CORE):
            return intercept.HIGH_FLOOR, TRIMMING
        if self.group.poor[columns].all():
            return intercept.HIGH_FLOOR, POOR_BASES
        if case.novel and 1 < len(columns) < _MAX_TESTED_SNPS and slipped(case.row, row):
            return intercept.HIGH_FLOOR, SLIPPAGE
        floor = intercept.ERROR_FLOOR.copy()
        # A trickle of reads can have any one sequence: chimeras of a mutated clone do.
        trickle = _TRICKLE[case.novel] if case.novel or len(columns) <= _SIMILAR else 0
        unlikely = intercept.INTERCEPTS > trickle
        floor[unlikely] *= exp(_FLOOR_PER_SNP[case.novel] * min(len(columns) - 1, 5))
        return floor, ERROR

"""One candidate against one other allele: could its clones be mutants or misreads of that one?"""

from math import comb, exp
from typing import NamedTuple

import numpy as np

from gls_airr.alignment.frames import CORE
from gls_airr.bases import UNKNOWN, Codes, Floats, Ints
from gls_airr.germline import Allele
from gls_airr.inference.refine import intercept, reasons
from gls_airr.inference.refine.chimeras import LARGE_CLONE
from gls_airr.inference.refine.groups import FAR, Group
from gls_airr.inference.refine.indels import slipped
from gls_airr.inference.refine.mutation_model import MutationModel
from gls_airr.inference.refine.working_set import Nearest

# Mutations in one lineage are not independent, so each further one costs less than its rate.
_LINKAGE, _TANDEM_LINKAGE = 3.0, 10.0
_INDEL_RATE = 2e-5
# At this rate mutation plays no part, and only the candidate's share matters.
_BEYOND_MUTATION = 1e-10
# Error seldom makes several given changes at once, so each lowers the floor's log weight. But a
# trickle of reads can have any one sequence: strays from another subject, or chimeras of a
# mutated clone. Both are given for a known allele, then for a novel one.
_FLOOR_PER_SNP = -2.0, -4.0
_TRICKLE = 0.004, 0.01
# A known allele further than this from its neighbour is another gene, and may be very rare.
_SIMILAR = 12
_MAX_SLIPPED = 30
_FEW_CLONES = 5


class Case(NamedTuple):
    """A candidate, set against the members of a working set."""

    allele: Allele
    novel: bool
    row: Codes
    distance: Ints
    others: Nearest
    clones: Ints
    """Those that fit it better than any member."""
    weights: Floats
    """For each of `clones`."""
    near_large_clone: bool

    @property
    def has_indel(self) -> bool:
        return bool(2 * (self.others.distance[self.clones] == FAR).sum() > len(self.clones))


class Rival(NamedTuple):
    row: Codes
    distance: Ints
    clones: Ints
    """Its clones, apart from the candidate's."""
    same_gene: bool


def contest(group: Group, model: MutationModel, case: Case, rival: Rival) -> tuple[float, str]:
    """The log Bayes factor for the candidate, and the best account of its clones without it."""
    changed = case.row != rival.row
    seen = np.concatenate([[0], np.cumsum(changed)])
    covered = seen[group.stop[case.clones]] - seen[group.start[case.clones]]
    carries = 2 * (rival.distance[case.clones] - case.distance[case.clones]) > covered
    carriers = case.clones[carries]
    if not len(carriers):
        return -10.0, reasons.NO_CLONES
    rest = np.concatenate([rival.clones, case.clones[~carries]])
    rest = rest[seen[group.stop[rest]] > seen[group.start[rest]]]
    bins = intercept.load_bins(case.distance[carriers] + group.other_load[carriers])
    counts = np.bincount(bins, case.weights[carries], len(intercept.LOAD_EDGES)).astype(float)
    loads = np.minimum(rival.distance[rest], case.distance[rest]) + group.other_load[rest]
    others = intercept.by_load(loads).astype(float)
    columns = np.flatnonzero(changed)
    if len(columns) > 1:
        shown = (group.rows[carriers[:50]][:, columns] < UNKNOWN).mean(axis=0)
        columns = columns[shown >= min(0.5, shown.max())]
    rate = _INDEL_RATE
    if len(columns) == 1 or not case.has_indel:
        rates = model.rates(group, rival.row)[columns, case.row[columns] & 3]
        rate = _joint_rate(rates, columns, float(counts @ model.test.loads / counts.sum()))
    elif (group.usual_row(case.clones) != rival.row).sum() > _SIMILAR:
        rate = 0.0
    floor, floor_reason = _floor(group, case, rival.row, columns)
    if rate < _BEYOND_MUTATION:
        test = intercept.share_test(counts.sum(), others.sum(), floor)
    else:
        shares = intercept.ALLELE_SHARES if rival.same_gene else intercept.GENE_SHARES
        test = model.test(counts, others, rate, floor, shares, not case.novel)
    reason = reasons.FEW_LIGHT_CLONES if test.log_bayes_factor > 2 else reasons.MUTATION
    reason = floor_reason if test.floor_matters else reason
    return test.log_bayes_factor, reasons.FEW_CLONES if len(carriers) < _FEW_CLONES else reason


def _joint_rate(rates: Floats, columns: Ints, load: float) -> float:
    """The rate at which mutation makes enough of the changes for a clone to count."""
    if len(columns) == 1:
        return float(rates[0])
    needed = 3 * len(columns) // 4 + 1
    linkage = np.where(np.diff(columns, prepend=-9) == 1, _TANDEM_LINKAGE, _LINKAGE)
    chances = np.sort(np.minimum(rates * load * linkage, 0.8))[::-1][:needed]
    # The likeliest changes stand for all choices of that many, so not every choice counts fully.
    ways = comb(len(columns), needed) ** 0.5
    return float(chances.prod() * ways / load / _LINKAGE)


def _floor(group: Group, case: Case, row: Codes, columns: Ints) -> tuple[Floats, str]:
    if group.segment == "V" and columns[0] >= min(group.width - 3, CORE):
        return intercept.HIGH_FLOOR, reasons.TRIMMING
    if group.poor[columns].all():
        return intercept.HIGH_FLOOR, reasons.WINDOW
    if case.novel and 1 < len(columns) < _MAX_SLIPPED and slipped(case.row, row):
        return intercept.HIGH_FLOOR, reasons.SLIPPAGE
    if case.near_large_clone and len(columns) > 1:
        return intercept.CHIMERA_FLOOR, reasons.CHIMERA.format(f"{LARGE_CLONE} and other reads")
    floor = intercept.ERROR_FLOOR.copy()
    trickle = _TRICKLE[case.novel] if case.novel or len(columns) <= _SIMILAR else 0
    lowered = exp(_FLOOR_PER_SNP[case.novel] * min(len(columns) - 1, 5))
    floor[trickle < intercept.INTERCEPTS] *= lowered
    return floor, reasons.ERROR

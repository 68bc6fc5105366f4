"""Candidates worth weighing: known alleles that reads prefer, and changes that come too early."""

from collections.abc import Iterator

import numpy as np

from gls_airr.alignment.frames import CORE, first_column
from gls_airr.bases import UNKNOWN, Codes, Floats, Ints
from gls_airr.germline import Allele
from gls_airr.inference.consensus import base_counts, consensus, from_row
from gls_airr.inference.naming import substituted
from gls_airr.inference.refine.intercept import LOAD_EDGES, load_bins
from gls_airr.inference.refine.mutation_model import MutationModel
from gls_airr.inference.refine.working_set import WorkingSet

_SITES = 8
_MIN_CARRIERS = 3
_MIN_EXCESS = 5.0
_MIN_INDEL_CLONES = 5
# A change this common is weighed in any case, so that users find it among the candidates.
_COMMON = 0.3


def known_proposals(members: WorkingSet) -> list[Allele]:
    """Reference alleles that are the best call of some clone, and fit it better than the set."""
    group = members.group
    better = group.call_distance < members.nearest().distance
    return [group.known.alleles[i] for i in np.unique(group.calls[better])]


def snp_proposals(members: WorkingSet, index: int, model: MutationModel) -> Iterator[Allele]:
    """Changes that a member's clones hold more often than mutation predicts, alone and linked."""
    group, host, row = members.group, members.alleles[index], members.rows[index]
    changes = members.changes(index)
    rows, bins = changes.rows, load_bins(changes.loads - 1)
    if len(rows) < _MIN_CARRIERS:
        return
    counts = changes.counts.cumsum(axis=0)
    exposure = np.cumsum(changes.by_load * model.test.loads)
    predicted = np.outer(exposure + 1, model.rates(group, row).ravel())
    # Past a few carriers only the ratio counts: a site's true rate is known only roughly.
    excess = np.minimum(counts, 15) * (np.log(np.maximum(counts, 1) / predicted) - 1)
    excess[counts < _MIN_CARRIERS] = 0
    best = excess.max(axis=0)
    totals = np.bincount(bins, minlength=len(LOAD_EDGES)).cumsum()
    shares = counts[-1].reshape(-1, 4) / len(rows)
    for site in np.argsort(-best, kind="stable")[:_SITES]:
        if best[site] < _MIN_EXCESS:
            break
        place, base = divmod(int(site), 4)
        if _comes_early(counts[:, site], totals):
            yield substituted(host, {place: base})
        carriers = rows[(rows[:, place] == base) & (bins <= excess[:, site].argmax())]
        if len(linked := _linked(carriers[:300], row, place, shares)) > 1:
            yield substituted(host, linked)


def _comes_early(carriers: Ints, totals: Ints) -> bool:
    """A quick screen, on cumulative counts by load: most changes are plainly mutation."""
    share = carriers[-1] / totals[-1]
    early = min(int(np.searchsorted(totals * share, 10)), len(totals) - 1)
    return bool(share >= _COMMON or carriers[early] >= 0.5 * share * totals[early])


def _linked(carriers: Codes, row: Codes, place: int, shares: Floats) -> dict[int, int]:
    """The changes that go with one. Its carriers may be a mix of an allele and mutants."""
    counts = base_counts(carriers)
    partners = counts * (row < UNKNOWN)[:, None] * (row[:, None] != np.arange(4))
    partners[place] = 0
    partners[partners < len(carriers) * np.minimum(0.15 + 2 * shares, 0.7)] = 0
    if partners.max() < _MIN_CARRIERS:
        return {}
    column, base = divmod(int(partners.argmax()), 4)
    counts = base_counts(carriers[carriers[:, column] == base])
    usual = counts.argmax(axis=1)
    sure = (counts.max(axis=1) > 0.6 * counts.sum(axis=1)) & (counts.max(axis=1) >= _MIN_CARRIERS)
    return {int(c): int(usual[c]) for c in np.flatnonzero(sure & (usual != row) & (row < UNKNOWN))}


def with_known_ends(members: WorkingSet, allele: Allele) -> Allele:
    """Where a candidate's clones show nothing, it takes the nearest known allele's bases."""
    group, row = members.group, members.group.row(allele)
    if not group.partial or group.known_as(allele):
        return allele
    distance = members.distance_to(row)
    clones = np.flatnonzero(distance < members.nearest(members.index(allele)).distance)[:400]
    shown = (group.rows[clones] < UNKNOWN).sum(axis=0) >= max(min(2, len(clones)), len(clones) / 20)
    differing = (group.known_rows != row) & shown
    best = np.lexsort((-group.call_counts, differing.sum(axis=1)))[0]
    if not len(clones) or np.isin(clones, group.shifted).mean() > 0.5:
        return allele
    changed = np.flatnonzero(differing[best] & (row < UNKNOWN))
    return substituted(group.known.alleles[best], {int(c): int(row[c]) for c in changed})


def indel_proposals(members: WorkingSet) -> Iterator[Allele]:
    """The consensus of clones that have an indel of one length against one allele."""
    group = members.group
    clones = group.shifted[members.nearest().allele[group.shifted] < 0]
    reads = group.repertoire.reads
    clones = clones[reads.shift[group.reads[clones]] % 3 == 0]
    kinds: Ints = group.calls[clones] * 256 + reads.shift[group.reads[clones]] + 128
    labels, counts = np.unique(kinds, return_counts=True)
    # Hypermutation gives a few percent of clones an indel, in many places.
    needed = np.maximum(_MIN_INDEL_CLONES, 0.03 * group.call_counts[labels // 256])
    for label in labels[counts >= needed]:
        template, own = group.known.alleles[label // 256], clones[kinds == label]
        own = own[np.argsort(reads.mismatches[group.reads[own]], kind="stable")]
        rows = group.rows[own[: max(len(own) // 2, _MIN_INDEL_CLONES)], :CORE]
        start = first_column(template) - int(label % 256 - 128)
        if allele := from_row(consensus(rows), start, template):
            yield allele

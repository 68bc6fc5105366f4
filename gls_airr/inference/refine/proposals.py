"""Candidates worth weighing: known alleles that reads prefer, and changes that come too early."""

from collections.abc import Iterator

import numpy as np

from gls_airr.alignment.frames import CORE, first_column
from gls_airr.bases import UNKNOWN, Codes, Ints, differ
from gls_airr.germline import Allele
from gls_airr.inference.consensus import base_counts, consensus, from_row
from gls_airr.inference.naming import substituted
from gls_airr.inference.refine.groups import FAR
from gls_airr.inference.refine.intercept import LOAD_EDGES, load_bins
from gls_airr.inference.refine.mutation_model import MutationModel
from gls_airr.inference.refine.working_set import WorkingSet

_MAX_CLONES = 12_000
_SITES = 8
_MIN_CARRIERS = 3
_MIN_EXCESS = 5.0
_MIN_INDEL_CLONES = 5


def known_proposals(members: WorkingSet) -> list[Allele]:
    """Reference alleles that are the best call of some clone, and fit it better than the set."""
    group = members.group
    own = differ(group.rows, group.known_rows[group.calls]).sum(axis=1, dtype=np.int16)
    better = (own < members.nearest().distance) & (members.nearest().distance < FAR)
    better |= members.nearest().allele < 0
    return [group.known.alleles[i] for i in np.unique(group.calls[better])]


def snp_proposals(members: WorkingSet, index: int, model: MutationModel) -> Iterator[Allele]:
    """Changes that a member's clones hold more often than mutation predicts, alone and linked."""
    group, host, row = members.group, members.alleles[index], members.rows[index]
    clones = np.flatnonzero(members.nearest().allele == index)
    clones = clones[:: len(clones) // _MAX_CLONES + 1]
    if len(clones) < _MIN_CARRIERS:
        return
    rows = group.rows[clones]
    loads = members.distance(index)[clones] + group.other_load[clones]
    clone, column = np.divmod(np.flatnonzero(differ(rows, row)), group.width)
    bins = load_bins(np.maximum(loads - 1, 0))
    cells = (bins[clone] * group.width + column) * 4 + rows[clone, column]
    counts = np.bincount(cells, minlength=len(LOAD_EDGES) * group.width * 4)
    counts = counts.reshape(len(LOAD_EDGES), -1).cumsum(axis=0)
    exposure = np.cumsum(
        np.bincount(load_bins(loads), minlength=len(LOAD_EDGES)) * model.test.loads
    )
    predicted = np.outer(exposure + 1, model.rates(group, row).ravel())
    # Past a few carriers only the ratio counts: a site's true rate is known only roughly.
    excess = np.minimum(counts, 15) * (np.log(np.maximum(counts, 1) / predicted) - 1)
    excess[counts < _MIN_CARRIERS] = 0
    best = excess.max(axis=0)
    for site in np.argsort(-best, kind="stable")[:_SITES]:
        if best[site] < _MIN_EXCESS:
            break
        place, base = divmod(int(site), 4)
        yield substituted(host, {place: base})
        carriers = rows[(rows[:, place] == base) & (bins <= excess[:, site].argmax())]
        yield substituted(host, _linked(carriers[:400], row, place))


def _linked(carriers: Codes, row: Codes, place: int) -> dict[int, int]:
    """The changes that go with one. Its carriers may be a mix of an allele and mutants."""
    counts = base_counts(carriers) * (row < UNKNOWN)[:, None] * (row[:, None] != np.arange(4))
    counts[place] = 0
    column, base = divmod(int(counts.argmax()), 4)
    if counts.max() >= max(len(carriers) / 5, _MIN_CARRIERS):
        carriers = carriers[carriers[:, column] == base]
    counts = base_counts(carriers)
    usual = counts.argmax(axis=1)
    sure = (counts.max(axis=1) > 0.6 * counts.sum(axis=1)) & (counts.max(axis=1) >= _MIN_CARRIERS)
    return {int(c): int(usual[c]) for c in np.flatnonzero(sure & (usual != row) & (row < UNKNOWN))}


def indel_proposals(members: WorkingSet) -> Iterator[Allele]:
    """The consensus of clones that have an indel of one length against one allele."""
    group = members.group
    clones = group.shifted[members.nearest().allele[group.shifted] < 0]
    reads = group.repertoire.reads
    kinds: Ints = group.calls[clones] * 256 + reads.shift[group.reads[clones]] + 128
    labels, counts = np.unique(kinds, return_counts=True)
    for label in labels[counts >= _MIN_INDEL_CLONES]:
        template, own = group.known.alleles[label // 256], clones[kinds == label]
        own = own[np.argsort(reads.mismatches[group.reads[own]], kind="stable")]
        rows = group.rows[own[: max(len(own) // 2, _MIN_INDEL_CLONES)], :CORE]
        start = first_column(template) - int(label % 256 - 128)
        if allele := from_row(consensus(rows), start, template):
            yield allele

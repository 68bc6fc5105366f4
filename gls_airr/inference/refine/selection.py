"""How many selected sites a gene has in this sample: changes that climb and level off."""

from collections.abc import Sequence

import numpy as np

from gls_airr.bases import Floats
from gls_airr.inference.refine.intercept import MIN_SELECTED_SITES
from gls_airr.inference.refine.mutation_model import MutationModel
from gls_airr.inference.refine.working_set import WorkingSet
from gls_airr.workers import threaded_map

_MIN_CLONES = 100
_MIN_SHARE = 0.03
_SITES = 12
_ITERATIONS = 30


def selected_sites(sets: Sequence[WorkingSet], model: MutationModel, threads: int) -> Floats:
    """Slow and fast sites a gene, by expectation maximisation over the commonest changes."""
    common = [
        (members, int(index))
        for members in sets
        for index in np.flatnonzero(members.sizes() >= _MIN_CLONES)
    ]
    odds = threaded_map(lambda allele: _odds_of_selection(*allele, model), common, threads)
    estimate = np.ones(2)
    if not odds:
        return np.array(MIN_SELECTED_SITES)
    for _ in range(_ITERATIONS):
        weighted = np.array(odds) * estimate
        by_allele = (weighted / (1 + weighted.sum(axis=2, keepdims=True))).sum(axis=1)
        # The alleles with the most may be stand-ins for novel ones, so they are left out.
        usual = np.argsort(by_allele[:, 1], kind="stable")[: len(odds) * 17 // 20]
        estimate = by_allele[usual].sum(axis=0) / (len(usual) + 1) + MIN_SELECTED_SITES
    return estimate


def _odds_of_selection(members: WorkingSet, index: int, model: MutationModel) -> Floats:
    """For each common change, the odds of slow and of fast selection, at one site a gene."""
    changes = members.changes(index)
    totals = changes.counts.sum(axis=0)
    sites = np.argsort(-totals, kind="stable")[:_SITES]
    carriers = changes.counts[:, sites].T.astype(float)
    rates = model.rates(members.group, members.rows[index]).ravel()[sites]
    others = np.maximum(changes.by_load - changes.carriers_by_load(sites), 0)
    kinds = model.test.kinds_of_site(carriers, others, rates)
    common = totals[sites] >= _MIN_SHARE * len(changes.loads)
    odds: Floats = kinds[:, 1:] / (kinds[:, :1] + 1e-30) * (rates * common)[:, None]
    return odds
